package ionlines.motion;

import static ionlines.motion.MovingScene.STILL;
import static org.assertj.core.api.Assertions.assertThat;

import ionlines.Rate;
import ionlines.dsp.Segments;
import ionlines.model.LineFlag;
import ionlines.retrieval.BinRange;
import ionlines.retrieval.FoundLine;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Modulated carriers, and lines that only look like them. */
class SidebandsTest {
    private static final int LENGTH = 512;
    private static final int SEGMENTS = 32;
    private static final int FRAMES = 30;
    private static final double CARRIER_BIN = 250.3;

    private static long frames(Function<MovingScene, MovingScene> lines, Predicate<MovingScene> test) {
        return scenes(lines).stream().filter(test).count();
    }

    private static Rate rate(Function<MovingScene, MovingScene> lines, Predicate<MovingScene> test) {
        return Rate.share(scenes(lines), test);
    }

    private static List<MovingScene> scenes(Function<MovingScene, MovingScene> lines) {
        return LongStream.range(0, FRAMES)
                .mapToObj(seed -> lines.apply(new MovingScene(LENGTH, SEGMENTS, seed)))
                .toList();
    }

    private static DoubleUnaryOperator ripple(double index, double bins) {
        return time -> index * bins * Math.cos(2 * Math.PI * bins * time + 1);
    }

    private static List<FoundLine> ions(MovingLines found) {
        return found.lines().stream()
                .map(MovingLines.Moving::line)
                .filter(line -> !line.flags().contains(LineFlag.SIDEBAND))
                .toList();
    }

    /** Tells whether the lines that are no side bands are the true ones, within five errors. */
    private static boolean isRight(MovingScene scene) {
        List<FoundLine> ions = ions(scene.find());
        return ions.size() == scene.truth.size()
                && scene.truth.stream()
                        .allMatch(truth -> ions.stream()
                                .anyMatch(line -> Math.abs(line.bin() - truth.bin()) < 5 * line.binSigma()
                                        && Math.abs(line.power() - truth.power()) < 5 * line.powerSigma()));
    }

    private static boolean hasSidebands(MovingScene scene) {
        return scene.find().lines().stream().anyMatch(line -> line.parent().isPresent());
    }

    @ParameterizedTest
    @CsvSource({"0.2,6.25", "0.8,6.25", "0.8,2.75", "0.8,31", "1.5,6.25", "2.4,6.25"})
    void aToneOwnsTheSideBandsOfARippleEvenIfNothingIsLeftOfIt(double index, double bins) {
        assertThat(frames(scene -> scene.toneAt(CARRIER_BIN, 30, ripple(index, bins)), SidebandsTest::isRight))
                .isGreaterThan(FRAMES * 3 / 4);
    }

    @Test
    void soDoesABandOfNoise() {
        assertThat(frames(scene -> scene.band(CARRIER_BIN, 0.7, 28, ripple(0.8, 9.5)), SidebandsTest::isRight))
                .isGreaterThan(FRAMES * 3 / 4);
    }

    @Test
    void linesThatShareARippleKeepTheirOwnSideBands() {
        DoubleUnaryOperator ripple = ripple(0.8, 6);
        assertThat(frames(
                        scene -> scene.toneAt(150.3, 30, ripple)
                                .toneAt(250.3, 30, ripple)
                                .toneAt(350.3, 30, ripple),
                        SidebandsTest::isRight))
                .isGreaterThan(FRAMES * 2 / 3);
    }

    @Test
    void aHumOfTheAmplitudeMakesSideBandsToo() {
        DoubleUnaryOperator hum = time -> Math.pow(1 + 0.4 * Math.cos(2 * Math.PI * 7.25 * time), 2);
        assertThat(frames(scene -> scene.lasting(hum).toneAt(CARRIER_BIN, 30, STILL), SidebandsTest::isRight))
                .isGreaterThan(FRAMES * 3 / 4);
    }

    @Test
    void aToneWithPhaseNoiseIsOneLineAndLeavesItsNeighbourAlone() {
        SplittableRandom random = new SplittableRandom(7);
        Function<MovingScene, MovingScene> lines = scene -> {
            double[] jitter = random.doubles(64 * SEGMENTS + 1, -0.6, 0.6).toArray();
            return scene.toneAt(CARRIER_BIN, 50, time -> jitter[(int) (64 * time)])
                    .tone(CARRIER_BIN + 40, 15, STILL);
        };
        assertThat(frames(lines, SidebandsTest::isRight)).isGreaterThan(FRAMES * 2 / 3);
    }

    @Test
    void aStepOfTheGainMakesNoIons() {
        assertThat(frames(
                        scene -> scene.lasting(time -> time > 13.4 ? 2 : 1).toneAt(CARRIER_BIN, 45, STILL),
                        SidebandsTest::isRight))
                .isGreaterThan(FRAMES * 3 / 4);
    }

    @ParameterizedTest
    @CsvSource({"2,38,0.97", "2,45,0.97", "0.5,45,0.97", "4,45,0.85", "2,55,0.97"})
    void norDoesOneAtAnyMomentThatTakesTheFloorAlong(double gain, double db, double share) {
        SplittableRandom random = new SplittableRandom(3);
        Function<MovingScene, MovingScene> lines = scene -> {
            // A step in the middle of a segment splatters most.
            double moment = random.nextInt(6, 26) + random.nextDouble(0.3, 0.7);
            return scene.tone(CARRIER_BIN, db, STILL).amplified(time -> time > moment ? gain : 1);
        };
        rate(lines, SidebandsTest::isRight).assertAtLeast("right", share);
    }

    @ParameterizedTest
    @CsvSource({"5", "7", "32"})
    void theFloorTellsWhetherTheGainHasChanged(int segments) {
        Function<Double, Rate> changed = gain -> Rate.share(
                LongStream.range(0, 200).boxed().toList(),
                seed -> Gain.changeNats(
                                new Segments(new MovingScene(LENGTH, segments, seed)
                                        .between(0, segments / 2.0)
                                        .tone(CARRIER_BIN, 40, STILL)
                                        .amplified(time -> time > 0.5 * segments ? gain : 1)
                                        .frame()),
                                new BinRange(0, LENGTH))
                        > Beats.MODULATION_NATS);
        changed.apply(1.0).assertAtMost("changed", 0.01);
        changed.apply(2.0).assertAtLeast("changed", 0.98);
    }

    @Test
    void aFaintRippleThatOneLineShowsHoldsForAll() {
        DoubleUnaryOperator ripple = ripple(0.11, 6);
        Function<MovingScene, MovingScene> lines = scene -> {
            for (int bin = 70; bin < LENGTH - 50; bin += 75) {
                scene.tone(bin, 30, ripple);
            }
            return scene;
        };
        rate(lines, SidebandsTest::isRight).assertAtLeast("right", 0.95);
    }

    @Test
    void aRippleMayBeSoDeepThatTheStrongestLineIsFarFromTheCarrier() {
        rate(scene -> scene.toneAt(CARRIER_BIN, 30, ripple(4, 9.25)), SidebandsTest::isRight)
                .assertAtLeast("right", 0.9);
    }

    @ParameterizedTest
    @CsvSource({"1.5,10", "6,5", "6,20"})
    void aNeighbourIsNoSideBand(double bins, double db) {
        assertThat(frames(
                        scene -> scene.toneAt(CARRIER_BIN, 30, STILL).toneAt(CARRIER_BIN + bins, db, STILL),
                        SidebandsTest::isRight))
                .isGreaterThan(FRAMES * 3 / 4);
    }

    @Test
    void aNeighbourAmongSideBandsIsNone() {
        assertThat(frames(
                        scene -> scene.toneAt(CARRIER_BIN, 30, ripple(0.8, 10.25))
                                .toneAt(CARRIER_BIN + 15.4, 12, STILL),
                        SidebandsTest::isRight))
                .isGreaterThan(FRAMES * 3 / 4);
    }

    @Test
    void aSymmetricTripletOfBandsIsThreeLines() {
        assertThat(frames(
                        scene -> scene.band(240, 1, 18, STILL)
                                .band(250, 1, 28, STILL)
                                .band(260, 1, 18, STILL),
                        SidebandsTest::hasSidebands))
                .isLessThanOrEqualTo(1);
    }

    @Test
    void evenlySpacedTonesAreSideBandsOnlyIfTheirPhasesHappenToFit() {
        assertThat(frames(
                        scene -> scene.toneAt(244, 20, STILL)
                                .toneAt(250, 30, STILL)
                                .toneAt(256, 20, STILL),
                        SidebandsTest::hasSidebands))
                .isLessThan(FRAMES / 4);
    }

    @Test
    void aDaughterIsNoSideBandThoughItNeverBeatsWithItsParent() {
        assertThat(frames(
                        scene -> scene.between(0, 20)
                                .toneAt(250, 30, STILL)
                                .between(20, 32)
                                .toneAt(252, 24, STILL),
                        scene -> ions(scene.find()).size() == 2))
                .isGreaterThan(FRAMES * 3 / 4);
    }
}
