package ionlines.stack;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.Rate;
import ionlines.Seeds;
import ionlines.model.Line;
import ionlines.model.LineFlag;
import ionlines.model.LineList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.LongFunction;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The places of a stack's lines and their errors, from a few ions up to many. */
class FewIonsTest {
    /** The manual's figures come from a run with more. */
    private static final int TRIALS = Integer.getInteger("ionlines.trials", 8);

    private static final double[] PLACES_HZ = {8000, -12_600, -5330, 5090, 14_140, 12_215};
    private static final double[] MEANS = {2.5, 0.5, 0.7, 1.5, 0.5, 1};
    private static final double RARE_HZ = 1500;
    private static final double NEAR_HZ = 500;

    private static List<LineList> lists(LongFunction<LineList> scene) {
        return LongStream.range(0, TRIALS).mapToObj(scene).toList();
    }

    private static IonBeam ring(long seed, double height, double scale, double jitterHz) {
        IonBeam beam = new IonBeam(seed, height, jitterHz);
        for (int i = 0; i < PLACES_HZ.length; i++) {
            beam.poisson(PLACES_HZ[i], scale * MEANS[i]);
        }
        return beam;
    }

    private static boolean isNear(Line line, double hz) {
        return Math.abs(line.frequencyHz() - Beam.CENTER_HZ - hz) < NEAR_HZ;
    }

    /** Returns the line at a place, if it is the only one there and has no flag. */
    private static Optional<Line> sure(LineList list, double hz) {
        List<Line> near = list.lines().stream().filter(line -> isNear(line, hz)).toList();
        return near.stream()
                .filter(line -> near.size() == 1 && line.flags().isEmpty())
                .findAny();
    }

    /** All lines share the mean shift, so it is their distances that are judged: of the first two, the next two, and so on. */
    private static double[] pulls(LineList list, double... placesHz) {
        DoubleStream.Builder pulls = DoubleStream.builder();
        for (int i = 0; i + 1 < placesHz.length; i += 2) {
            double apartHz = placesHz[i] - placesHz[i + 1];
            Optional<Line> other = sure(list, placesHz[i + 1]);
            sure(list, placesHz[i])
                    .ifPresent(a -> other.ifPresent(b -> pulls.add((a.frequencyHz() - b.frequencyHz() - apartHz)
                            / Math.hypot(a.frequencySigmaHz(), b.frequencySigmaHz()))));
        }
        return pulls.build().toArray();
    }

    private static void assertHonest(String scene, List<LineList> lists, double... placesHz) {
        List<Double> pulls = lists.stream()
                .flatMapToDouble(list -> Arrays.stream(pulls(list, placesHz)))
                .boxed()
                .toList();
        Rate rms = Rate.mean(pulls, pull -> pull * pull, pull -> 1).root();
        System.out.printf(Locale.ROOT, "%s: rms pull %s of %d distances%n", scene, rms, pulls.size());
        Rate.share(lists, list -> pulls(list, placesHz).length, list -> placesHz.length / 2.0)
                .assertAtLeast("pairs of single, unflagged lines", 0.95);
        rms.assertAtLeast("rms pull", 0.8);
        rms.assertAtMost("rms pull", 1.25);
    }

    @ParameterizedTest
    @CsvSource({"6, 1, 365", "1000, 1, 365", "20, 0.4, 365", "30, 1, 1500", "30, 5, 365"})
    void singleIonsGiveHonestErrorsAndNoGhost(double height, double scale, double jitterHz) {
        List<LineList> lists = lists(seed -> ring(seed, height, scale, jitterHz)
                .with(RARE_HZ, injection -> injection % 40 == 7 ? 1 : 0)
                .list(200));

        assertHonest("height " + height + ", " + scale + " times the ions, jitter " + jitterHz, lists, PLACES_HZ);
        Rate.mean(lists, FewIonsTest::ghosts, list -> 1).assertAtMost("ghosts a stack", 0.02);
    }

    private static double ghosts(LineList list) {
        return (double) list.lines().stream()
                .filter(line -> line.flags().isEmpty() && !isNear(line, RARE_HZ))
                .filter(line -> Arrays.stream(PLACES_HZ).noneMatch(hz -> isNear(line, hz)))
                .count();
    }

    @Test
    void aLineOfFiveIonsHasTheErrorOfFiveAndOneOfOneIonIsFlagged() {
        List<LineList> lists = lists(seed -> ring(seed, 60, 1, 365)
                .with(RARE_HZ, injection -> injection % 40 == 7 ? 1 : 0)
                .with(-RARE_HZ, injection -> injection == 150 ? 1 : 0)
                .list(200));

        assertHonest("five ions", lists, RARE_HZ, PLACES_HZ[0]);
        double leastHz = IonBeam.SPREAD_HZ / Math.sqrt(5);
        Rate.share(
                        lists,
                        list -> sure(list, RARE_HZ)
                                .filter(line -> line.frequencySigmaHz() > 0.8 * leastHz
                                        && line.frequencySigmaHz() < 2 * leastHz)
                                .isPresent())
                .assertAtLeast("errors of five ions", 0.9);
        assertThat(lists.stream().flatMap(list -> list.lines().stream()).filter(line -> isNear(line, -RARE_HZ)))
                .isNotEmpty()
                .allMatch(line -> line.flags().contains(LineFlag.MISFIT));
    }

    @ParameterizedTest
    @CsvSource({"92, 0", "92, 0.5", "40, 0"})
    void manyIonsGiveHonestErrors(double sigmaHz, double flicker) {
        double[] placesHz = {-2900, 700, -1100, 2600};
        List<LineList> lists = lists(seed -> {
            Beam beam = new Beam(Seeds.of(seed));
            beam.flicker = flicker;
            for (double hz : placesHz) {
                beam.with(Beam.bell(hz, sigmaHz, hz < 0 ? 30 : 5), Double.POSITIVE_INFINITY, 0);
            }
            return beam.list(48);
        });

        assertHonest("bands of " + sigmaHz + " Hz, flicker " + flicker, lists, placesHz);
    }
}
