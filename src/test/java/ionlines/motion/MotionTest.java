package ionlines.motion;

import static ionlines.motion.MovingScene.STILL;
import static ionlines.motion.MovingScenes.nearest;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.motion.MovingScenes.Score;
import java.util.DoubleSummaryStatistics;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MotionTest {
    @ParameterizedTest
    @CsvSource({
        "mixed,15,wander,3",
        "mixed,15,fast,3",
        "mixed,15,ramp,100",
        "mixed,15,cooling,150",
        "tones,25,wander,3",
        "daughter,15,cooling,30"
    })
    void movingLinesAreCountedAndHaveHonestErrors(String lines, double db, String motion, double bins) {
        Score score = MovingScenes.score(lines, db, motion, bins, 40);
        assertThat(score.right()).isGreaterThanOrEqualTo(0.9);
        assertThat(score.frequencyPull()).isBetween(0.8, 1.25);
        assertThat(score.areaPull()).isBetween(0.8, 1.25);
    }

    @ParameterizedTest
    @CsvSource({
        "tone,35,wander,3",
        "band,15,ramp,20",
        "many,5,ramp,8",
        "spur,15,ramp,40",
        "tone and spur,15,ramp,10",
        "tones,45,fast,2"
    })
    void oneStrongLineOrManyWeakOnesWillDoAndSpursStaySingle(String lines, double db, String motion, double bins) {
        Score score = MovingScenes.score(lines, db, motion, bins, 8);
        assertThat(score.right()).isGreaterThan(0.8);
        assertThat(score.aligned()).isGreaterThan(0.8);
    }

    @Test
    void theMotionIsReportedAndWidthsAreTheLinesOwn() {
        MovingLines found = MovingScenes.of("spur", 20, "ramp", 40, 1).find();
        assertThat(found.commonBins()).isCloseTo(40, within(0.3));
        assertThat(nearest(found, 330).line().fwhmBins()).isCloseTo(2.355 * 2.5, within(0.6));
        assertThat(nearest(found, 420).line().fwhmBins()).isZero();
        Slope slope = nearest(found, 420).slope().orElseThrow();
        assertThat(slope.value()).isCloseTo(40.0 / 32, within(4 * slope.sigma()));
        assertThat(nearest(found, 530).slope()).isEmpty();
        assertThat(MovingScenes.of("spur", 20, "ramp", 40, 1)
                        .find(0.01, false)
                        .lines()
                        .size())
                .isNotEqualTo(6);
    }

    @Test
    void aLineThatMovesAloneHasItsOwnSlope() {
        MovingLines found = MovingScenes.of("daughter", 15, "ramp", -12, 2).find();
        assertThat(found.commonBins()).isZero();
        assertThat(found.lines())
                .hasSize(6)
                .filteredOn(line -> line.slope().isPresent())
                .hasSize(1);
        Slope slope = nearest(found, 530).slope().orElseThrow();
        assertThat(slope.value()).isCloseTo(-12.0 / 32, within(4 * slope.sigma()));
    }

    @Test
    void aStillBeamGivesTheSameLines() {
        for (int seed = 0; seed < 20; seed++) {
            MovingScene scene = MovingScenes.of("mixed", 15, "still", 0, seed);
            assertThat(scene.find().lines()).isEqualTo(scene.find(0.01, false).lines());
        }
    }

    @Test
    void aligningMakesNoLinesOfNoise() {
        // At a rate of 0.3, so that there are false lines to align on.
        int[] counts = new int[2];
        for (int seed = 0; seed < 400; seed++) {
            MovingScene scene = new MovingScene(256, 16, seed);
            counts[0] += scene.find(0.3, false).lines().size();
            counts[1] += scene.find(0.3, true).lines().size();
        }
        assertThat(counts[1]).isBetween(counts[0] - 3, counts[0] + 3).isBetween(10, 120);
    }

    @ParameterizedTest
    @CsvSource({"1.03", "0.96", "2.04"})
    void twoTonesThatBeatAreNoMotion(double apartBins) {
        MovingLines found = new MovingScene(256, 64, 1)
                .toneAt(100.3, 30, STILL)
                .toneAt(100.3 + apartBins, 24, STILL)
                .find();
        assertThat(found.commonBins()).isZero();
        assertThat(found.lines()).hasSize(2).allMatch(line -> line.slope().isEmpty());
    }

    @Test
    void aLoneLineThatLeapsIsTwoAndAStepOfAllIsMarked() {
        DoubleUnaryOperator leap = time -> time < 13.4 ? 0 : 30;
        assertThat(IntStream.range(0, 4)
                        .mapToObj(seed -> new MovingScene(512, 32, seed)
                                .tone(200, 15, leap)
                                .find()))
                .allMatch(found -> found.commonBins() == 0 && found.lines().size() == 2);
        MovingLines stepped = MovingScenes.of("mixed", 12, "step", 20, 0).find();
        assertThat(stepped.commonBins()).isGreaterThan(19);
        assertThat(stepped.result().misfit()).isTrue();
    }

    @Test
    void aStepOfAllLinesLeavesNoFalseOnes() {
        Score score = MovingScenes.score("mixed", 20, "step", 20, 20);
        assertThat(score.right()).isGreaterThanOrEqualTo(0.85);
        assertThat(score.frequencyPull()).isLessThan(1.6);
    }

    @ParameterizedTest
    @CsvSource({"18,tone,40,30", "20,band,35,60", "25,tone,50,40"})
    void aWeakLineIsFollowedAcrossAStrongStillOne(double db, String still, double stillDb, double bins) {
        assertThat(MovingScenes.shareRight(15, seed -> MovingScenes.crossing(db, still, stillDb, bins, seed)))
                .isGreaterThanOrEqualTo(0.8);
    }

    @ParameterizedTest
    @CsvSource({"0.1", "0.5"})
    void harmonicsMoveInProportionToTheirFrequency(double firstBins) {
        double firstBin = 23.37;
        double zeroBin = -3;
        DoubleSummaryStatistics squares = new DoubleSummaryStatistics();
        int frames = 12;
        for (int seed = 0; seed < frames; seed++) {
            MovingScene scene = new MovingScene(512, 32, seed).from(zeroBin);
            for (int harmonic = 1; harmonic <= 20; harmonic++) {
                double bins = harmonic * firstBins;
                scene.toneAt(zeroBin + harmonic * firstBin, 20, time -> bins * (time / 32 - 0.5));
            }
            MovingLines found = scene.find();
            for (int harmonic = 1; harmonic <= 20; harmonic++) {
                Slope slope =
                        nearest(found, zeroBin + harmonic * firstBin).slope().orElseThrow();
                squares.accept(Math.pow((slope.value() - harmonic * firstBins / 32) / slope.sigma(), 2));
            }
        }
        // The lines of a frame share one error, so there are only as many values as frames.
        assertThat(Math.sqrt(squares.getAverage())).isBetween(0.3, 2.0);
    }
}
