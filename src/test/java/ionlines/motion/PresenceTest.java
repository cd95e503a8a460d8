package ionlines.motion;

import static ionlines.motion.MovingScene.STILL;
import static ionlines.motion.MovingScenes.shareRight;
import static org.assertj.core.api.Assertions.assertThat;

import ionlines.model.LineFlag;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Lines that begin, end or decay within a frame. */
class PresenceTest {
    private static long disagreements(int frames) {
        return LongStream.range(0, frames)
                .mapToObj(PartTimeScenes::drawn)
                .filter(scene -> !PartTimeScenes.agree(scene.find(), scene.find(0.01, false)))
                .count();
    }

    @Test
    void stillBeamsThatComeAndGoGetNoPath() {
        assertThat(disagreements(50)).isLessThanOrEqualTo(2);
    }

    @Test
    @Tag("long")
    @Tag("statistics")
    void thatHoldsInNinetyNineOfAHundred() {
        assertThat(disagreements(1000)).isLessThanOrEqualTo(10);
    }

    @ParameterizedTest
    @CsvSource({"tone,14", "tone,30", "tone,55", "band,14", "band,35"})
    void aLineSaysWhenItBeganAndEndedWithHonestErrors(String kind, double db) {
        List<Double> pulls = new ArrayList<>();
        int frames = 60;
        for (int seed = 0; seed < frames; seed++) {
            SplittableRandom random = new SplittableRandom(~seed);
            double start = random.nextDouble(2, 12);
            double end = random.nextDouble(20, 30);
            MovingScene scene = new MovingScene(256, 32, seed).between(start, end);
            MovingLines found =
                    (kind.equals("tone") ? scene.tone(100, db, STILL) : scene.band(100, 2, db, STILL)).find();
            if (MovingScenes.isRight(scene, found)
                    && !found.lines().get(0).line().flags().contains(LineFlag.SPECKLE)) {
                Presence presence = found.lines().get(0).presence();
                presence.start().ifPresent(edge -> pulls.add((edge.time() - start) / edge.sigma()));
                presence.end().ifPresent(edge -> pulls.add((edge.time() - end) / edge.sigma()));
            }
        }
        assertThat(pulls).hasSizeGreaterThan((int) (0.85 * 2 * frames));
        assertThat(Math.sqrt(pulls.stream().mapToDouble(z -> z * z).average().orElseThrow()))
                .isBetween(0.6, db > 50 ? 1.7 : 1.3);
    }

    @Test
    void steadyLinesHaveNoEdges() {
        long edges = LongStream.range(0, 60)
                .mapToObj(seed -> MovingScenes.of("mixed", 15, "still", 0, seed).find(0.01, false))
                .flatMap(found -> found.lines().stream())
                .filter(line -> line.presence().hasEdge())
                .count();
        assertThat(edges).isLessThanOrEqualTo(3);
    }

    @Test
    void aMovingLineStandsAtItsMeanWhileItIsThere() {
        DoubleUnaryOperator ramp = time -> time / 4;
        assertThat(shareRight(
                        20,
                        seed -> new MovingScene(512, 32, seed)
                                .between(6.3, 32)
                                .band(100, 1.5, 20, ramp)
                                .tone(200, 25, ramp)
                                .between(6.3, 17.8)
                                .tone(300, 25, ramp)
                                .lasting(time -> time < 6.3 ? 0 : Math.exp(-(time - 6.3) / 8))
                                .tone(400, 25, ramp)))
                .isGreaterThanOrEqualTo(0.8);
    }

    @Test
    void soDoesOneThatMovesAlone() {
        assertThat(shareRight(
                        20,
                        seed -> new MovingScene(512, 32, seed)
                                .band(100, 1.5, 20, STILL)
                                .tone(200, 20, STILL)
                                .tone(420, 20, STILL)
                                .between(11.6, 32)
                                .tone(300, 20, time -> -time / 2)))
                .isGreaterThanOrEqualTo(0.8);
    }
}
