package ionlines.retrieval;

import ionlines.retrieval.Trials.Match;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The lines of a frame teach the search their shape and width, and the floor takes neither a beam nor makes one. */
class RingTest {
    private static Scene eightLines(long seed) {
        Scene scene = new Scene(1024, 32, seed);
        IntStream.range(0, 8).forEach(i -> scene.gaussian(160 + 100 * i, 3, 30));
        return scene;
    }

    @Test
    void anIsomerTwoDeviationsFromItsGroundStateIsALine() {
        Trials trials = Trials.run(
                40, 2.5, seed -> eightLines(seed).gaussian(154, 3, 20).gaussian(566, 3, 20));
        trials.exact().assertAtLeast("ten lines", 0.9);
        trials.share(Match::flagged).assertAtMost("flagged", 0.02);
        trials.assertHonest(match -> !match.flagged());
    }

    @Test
    void linesWithoutAnIsomerGetNone() {
        Trials.run(60, 2.5, RingTest::eightLines).extra().assertAtMost("false per frame", 0.03);
    }

    @ParameterizedTest
    @ValueSource(strings = {"parabola", "triangle", "two slopes"})
    void aShapeThatAllShareIsOneLineAtAnyLevel(String kind) {
        DoubleUnaryOperator profile =
                switch (kind) {
                    case "parabola" -> x -> Math.max(0, 1 - x * x / 125);
                    case "triangle" -> x -> Math.max(0, 1 - Math.abs(x) / 12);
                    default -> x -> Scene.bell(x, x < 0 ? 2.5 : 7);
                };
        Trials trials = Trials.run(20, 5, seed -> {
            Scene scene = new Scene(1024, 64, seed);
            IntStream.range(0, 8).forEach(i -> scene.shaped(160 + 100 * i, 10 + 5 * i, 60, profile));
            return scene;
        });
        trials.exact().assertAtLeast("eight lines", 0.9);
        trials.share(Match::flagged).assertAtMost("flagged", 0.05);
        trials.assertHonest(match -> !match.flagged());
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 30})
    void aTailIsOneLineHoweverManyGaussiansLieElsewhere(int others) {
        Trials trials = Trials.run(20, 3, seed -> {
            Scene scene = new Scene(4096, 64, seed).shaped(3600, 15, 300, RealScenes.profile("cooled", 15));
            IntStream.range(0, others).forEach(i -> scene.gaussian(150 + 100 * i, 3, 30));
            return scene;
        });
        trials.exact().assertAtLeast("as many lines as there are", 0.9);
        trials.assertHonest(match -> !match.flagged());
    }

    @ParameterizedTest
    @CsvSource({"42, 15", "42, 6", "20, 20"})
    void aHotBeamIsNoResonance(double sigmaBins, double db) {
        Trials trials = Trials.run(20, sigmaBins, seed -> {
            Scene scene = new Scene(1024, 32, seed);
            IntStream.range(0, 3).forEach(i -> scene.gaussian(230 + 300 * i, sigmaBins, db));
            return scene;
        });
        trials.found().assertAtLeast("found", 0.95);
        trials.extra().assertAtMost("false per frame", 0.1);
        trials.assertHonest(match -> !match.flagged());
    }

    @ParameterizedTest
    @CsvSource({"8, 80", "64, 10", "64, 80"})
    void flickerNoiseMakesNoLineAndHidesNone(int averages, double cornerBins) {
        Trials trials = Trials.run(
                30,
                2,
                seed -> new Scene(4096, averages, seed)
                        .floor(bin -> 1 + cornerBins / Math.hypot(bin - 2048, 1))
                        .gaussian(2088, 1.5, 10));
        trials.found().assertAtLeast("found", 0.99);
        trials.extra().assertAtMost("false per frame", 0.1);
    }
}
