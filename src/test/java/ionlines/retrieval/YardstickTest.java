package ionlines.retrieval;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assertions.assertAll;

import ionlines.Rate;
import ionlines.model.Line;
import ionlines.retrieval.Scene.Truth;
import ionlines.retrieval.Score.Judged;
import ionlines.retrieval.Score.Verdict;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A quick share of the yardstick. The limits are those of the true rates; {@link Rate} allows for the sampling. */
class YardstickTest {
    private static final int FRAMES = 150;
    private static final double MOST_WRONG = 0.01;
    private static final double MOST_FALSE_PER_FRAME = 0.035;
    private static final double LEAST_FOUND = 0.995;
    private static final double LEAST_PLAIN = 0.85;
    private static final double PULL_TOLERANCE = 0.2;

    @Test
    @Tag("long")
    @Tag("statistics")
    void linesAreRightOrFlaggedAndClearOnesAreSeldomLostOrFlagged() {
        Yardstick rates = Yardstick.run(FRAMES);
        assertAll(
                () -> assertThat(rates.frames().stream().filter(Score::failed).map(Score::factors))
                        .isEmpty(),
                () -> rates.wrong().assertAtMost("unflagged and wrong", MOST_WRONG),
                () -> rates.falsePerFrame().assertAtMost("false per frame", MOST_FALSE_PER_FRAME),
                () -> rates.found().assertAtLeast("found", LEAST_FOUND),
                () -> rates.plain().assertAtLeast("right with no flag", LEAST_PLAIN),
                () -> rates.pull(Judged::frequencyPull).assertNear("frequency pull", 1, PULL_TOLERANCE),
                () -> rates.pull(Judged::powerPull).assertNear("power pull", 1, PULL_TOLERANCE));
    }

    @ParameterizedTest
    @CsvSource({"500.1, 30, RIGHT", "501, 40, RIGHT", "500, 40, WRONG", "502, 30, WRONG", "600, 30, FALSE"})
    void aLineIsJudgedAgainstEachNeighbourAndTheirSum(double bin, double power, Verdict verdict) {
        List<Truth> truths = List.of(new Truth(500, 30, 2, k -> 0), new Truth(504, 10, 2, k -> 0));
        double hz = Draw.CENTRE_HZ + bin - Draw.LENGTH / 2.0;
        Line line = new Line(hz, 0.1, OptionalDouble.empty(), power, 1, 10, "shape", Map.of());
        assertThat(Score.judged(line, false, truths).verdict()).isEqualTo(verdict);
    }

    @Test
    void linesThatFailTogetherCountAsOneCase() {
        List<Integer> frames = IntStream.range(0, 100).boxed().toList();
        for (int lines : new int[] {1, 30}) {
            Rate rate = Rate.share(frames, frame -> frame < 10 ? lines : 0, frame -> lines);
            // Wilson's 99% interval for 10 of 100.
            assertThat(new double[] {rate.low(), rate.high()})
                    .containsExactly(new double[] {0.046, 0.204}, within(0.001));
        }
    }
}
