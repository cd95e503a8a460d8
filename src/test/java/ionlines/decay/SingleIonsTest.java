package ionlines.decay;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.Rate;
import ionlines.Seeds;
import ionlines.decay.Ions.Ion;
import ionlines.model.LineFlag;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Ions that do not decay, but drift, jump, get lost and have overtones. */
class SingleIonsTest {
    private static final double BIN = 400.3;
    private static final int SHOTS = 30;

    /** The error of a lasting cosine's amplitude. */
    private static final double SIGMA = Math.sqrt(2.0 / Ions.LENGTH);

    private static Ion ion(double sigmas, DoubleUnaryOperator cycles) {
        return new Ion(t -> sigmas * SIGMA, t -> BIN * t + cycles.applyAsDouble(t));
    }

    private static double after(double time, double t) {
        return Math.max(0, t - time);
    }

    private static boolean isAt(DampedLine line, Ion ion) {
        double bin = (ion.cycles().applyAsDouble(1e-6) - ion.cycles().applyAsDouble(0)) / 1e-6;
        return line.flags().isEmpty()
                && Math.abs(line.bin() - bin) < Math.max(0.3, 4 * line.binSigma())
                && Math.abs(2 * line.amplitude() - ion.envelope().applyAsDouble(0)) < 8 * line.amplitudeSigma();
    }

    static Stream<Arguments> scenes() {
        return Stream.of(
                scene("weak, and 40 bins up", ion(10, t -> 20 * t * t)),
                scene("weak, and 200 bins down", ion(10, t -> -100 * t * t)),
                scene("strong, and 200 bins up", ion(3000, t -> 100 * t * t)),
                scene("weak, with a jump", ion(14, t -> -12 * after(0.41, t))),
                scene("a jump of one bin", ion(300, t -> after(0.41, t))),
                scene("a jump of 200 bins", ion(20, t -> 200 * after(0.41, t))),
                scene("a jump in a fast drift", ion(30, t -> 50 * t * t - 20 * after(0.6, t))),
                scene("two jumps", ion(100, t -> 2 * t * t + 9 * after(0.3, t) + 6 * after(0.7, t))),
                scene("a bent path", ion(100, t -> 20 * t * t + 4 * t * t * t)),
                scene("a jump and a loss", new Ion(t -> t < 0.7 ? 1 : 0, t -> BIN * t + 10 * after(0.35, t))),
                scene(
                        "a loss that takes some samples",
                        new Ion(t -> 2 / (1 + Math.exp(1500 * (t - 0.5))), t -> BIN * t)),
                scene("a decay in a fast drift", Ion.drifting(BIN, 30, 4, 60)),
                scene("a slight decay, which two tones could imitate", Ion.drifting(BIN, 30, 0.3, 20)),
                scene("paths that cross", ion(30, t -> 20 * t * t), ion(30, t -> 20 * t - 5 * t * t)),
                scene("a close pair that drifts", ion(30, t -> 5 * t * t), ion(30, t -> 1.2 * t + 5 * t * t)),
                scene("beside a cloud", ion(30, t -> 6 * after(0.5, t)), Ion.steady(415, 10, 3)),
                scene("beside a strong tone", ion(10, t -> 20 * t * t), Ion.steady(500, 100, 0)));
    }

    private static Arguments scene(String name, Ion... ions) {
        return Arguments.of(Named.of(name, List.of(ions)));
    }

    @ParameterizedTest
    @MethodSource("scenes")
    void eachIonIsOneLine(List<Ion> ions) {
        Rate.share(
                        Ions.shots(SHOTS, ions.toArray(Ion[]::new)),
                        lines -> lines.size() == ions.size()
                                && IntStream.range(0, ions.size()).allMatch(i -> isAt(lines.get(i), ions.get(i))))
                .assertAtLeast("right", 0.95);
    }

    @Test
    void anOffsetBesideMainsHumLeavesTheSearchItsWork() {
        Ion ion = ion(30, t -> 3 * t * t + 9 * after(0.5, t));
        Rate.share(
                        Ions.shots(SHOTS, ion, Ion.steady(5, 20, 0), Ion.steady(0, 200, 0)),
                        lines -> lines.size() == 2 && isAt(lines.get(1), ion))
                .assertAtLeast("right", 0.95);
    }

    @Test
    void aJumpHasItsSizeAndItsTime() {
        List<DampedLine.Jump> jumps = Ions.shots(100, ion(80, t -> 3 * after(0.6, t))).stream()
                .filter(lines ->
                        lines.size() == 1 && lines.get(0).course().jumps().size() == 1)
                .map(lines -> lines.get(0).course().jumps().get(0))
                .toList();
        assertThat(jumps).hasSizeGreaterThan(90);
        assertHonest("size", jumps, jump -> (jump.bins() - 3) / jump.binsSigma());
        assertHonest("time", jumps, jump -> (jump.time() - 0.6) / jump.timeSigma());
    }

    private static <T> void assertHonest(String what, List<T> found, ToDoubleFunction<T> pull) {
        Rate.mean(found, one -> Math.pow(pull.applyAsDouble(one), 2), one -> 1)
                .root()
                .assertNear(what, 1, 0.15);
    }

    @Test
    void anIonThatDoesNotDecayPaysForNoDecay() {
        List<DampedLine> lines = Ions.shots(100, ion(30, t -> 0)).stream()
                .filter(shot -> shot.size() == 1)
                .map(shot -> shot.get(0))
                .toList();
        assertHonest("amplitude over its bound", lines, line -> 2 * line.amplitude() / SIGMA - 30);
    }

    @Test
    void amongLinesThatDecayAWeakOneDoesToo() {
        Ion weak = Ion.steady(BIN, 0.5, 0.5);
        Rate.share(
                        Ions.shots(SHOTS, weak, Ion.steady(600, 10, 1), Ion.steady(700, 10, 1)),
                        lines -> lines.get(0).amplitudeSigma() > 0.7 * SIGMA)
                .assertAtLeast("with the error of a free decay", 0.8);
    }

    /** The third lies beyond half the rate, and is folded. */
    @ParameterizedTest
    @ValueSource(doubles = {0.3, 2})
    void overtonesAreFlaggedAndSharpenTheFrequency(double second) {
        DoubleUnaryOperator cycles = t -> BIN * t + 2 * t * t + 5 * after(0.6, t);
        Ion[] harmonics = {
            new Ion(t -> 1, cycles),
            new Ion(t -> second, t -> 2 * cycles.applyAsDouble(t)),
            new Ion(t -> 0.4, t -> 3 * cycles.applyAsDouble(t))
        };
        double aloneSigma = Ions.shots(1, harmonics[0]).get(0).get(0).binSigma();
        Rate.share(
                        Ions.shots(SHOTS, harmonics),
                        lines -> lines.size() == 3
                                && isAt(lines.get(0), harmonics[0])
                                && lines.get(0).binSigma() < 0.7 * aloneSigma
                                && Math.abs(lines.get(2).bin() - (Ions.LENGTH - 3 * BIN)) < 1
                                && lines.stream().skip(1).allMatch(line -> isOvertoneOf(line, lines.get(0))))
                .assertAtLeast("right", 0.95);
    }

    private static boolean isOvertoneOf(DampedLine line, DampedLine parent) {
        return line.flags().equals(Set.of(LineFlag.OVERTONE))
                && line.parentBin().orElseThrow() == parent.bin();
    }

    @Test
    void anIonNearTwiceTheFrequencyOfAnotherIsNoOvertone() {
        Ion near = new Ion(t -> 1, t -> (2 * BIN + 1.5) * t + t * t);
        Rate.share(
                        Ions.shots(SHOTS, ion(40, t -> 2 * t * t), near),
                        lines -> lines.size() == 2 && isAt(lines.get(1), near))
                .assertAtLeast("two ions", 0.95);
    }

    @Test
    void aCloudHasOvertonesOnlyIfSeveralFit() {
        Ion cloud = Ion.steady(200.3, 20, 2);
        Ion second = Ion.steady(400.6, 4, 3);
        Rate.share(
                        Ions.shots(SHOTS, cloud, second),
                        lines -> lines.stream().allMatch(line -> line.flags().isEmpty()))
                .assertAtLeast("two species", 0.95);
        Rate.share(
                        Ions.shots(SHOTS, cloud, second, Ion.steady(600.9, 3, 4)),
                        lines -> lines.stream()
                                        .filter(line -> isOvertoneOf(line, lines.get(0)))
                                        .count()
                                == 2)
                .assertAtLeast("one species", 0.95);
    }

    @Test
    void aPathThatNoFormFollowsIsOneFlaggedLine() {
        Rate.share(
                        Ions.shots(10, ion(1000, t -> 5 * t * t + 0.05 * Math.sin(30 * t))),
                        lines -> !lines.isEmpty() && lines.stream().allMatch(DampedLine::misfit))
                .assertAtLeast("flagged", 0.95);
    }

    @Test
    void interferenceThatSweepsByGivesNoIonsAndIsMarked() {
        int length = 1 << 16;
        SplittableRandom random = Seeds.random(1);
        double[] samples = new double[length];
        Arrays.setAll(samples, n -> 30 * Math.cos(2 * Math.PI * (0.05 + 0.2 * n / length) * n) + random.nextGaussian());
        TransientFinder.Result result = new TransientFinder(
                        List.of(new TransientFinder.Range(0.001, 0.499)), 0.01, true, IntStream::parallel)
                .find(samples, new double[0]);
        assertThat(result.unexplained()).isTrue();
        assertThat(result.lines()).hasSizeLessThan(20);
    }

    /** An unflagged line, and the ion that it is nearest to, if there is any. */
    private record Found(DampedLine line, ChargeShots.Ion ion) {
        boolean isRight() {
            return ion != null
                    && Math.abs(line.bin() - ion.bin()) < 1
                    && Math.abs(amplitudeError()) < 0.09 * ion.amplitude();
        }

        double amplitudeError() {
            return 2 * line.amplitude() - ion.amplitude();
        }
    }

    private record Scored(int ions, List<Found> found) {}

    private static Scored scored(int seed) {
        ChargeShots.Shot shot = ChargeShots.drawn(Seeds.random(seed).split(), 84, 3);
        List<Found> found = new ArrayList<>();
        for (DampedLine line : ChargeShots.found(shot.samples()).lines()) {
            Comparator<ChargeShots.Ion> nearness = Comparator.comparingDouble(ion -> Math.abs(ion.bin() - line.bin())
                    + Math.abs(ion.drift() - line.course().drift()) / 4);
            if (line.flags().isEmpty()) {
                found.add(new Found(line, shot.ions().stream().min(nearness).orElse(null)));
            }
        }
        return new Scored(shot.ions().size(), found);
    }

    @Test
    @Tag("long")
    @Tag("statistics")
    void chargesAreAtTheBoundAndAllErrorsAreHonest() {
        List<Scored> shots = IntStream.range(0, 400)
                .parallel()
                .mapToObj(SingleIonsTest::scored)
                .toList();
        ToDoubleFunction<Scored> rightCount =
                shot -> shot.found().stream().filter(Found::isRight).count();
        Rate.share(shots, rightCount, Scored::ions).assertAtLeast("right", 0.95);
        Rate.mean(shots, shot -> shot.found().size() - rightCount.applyAsDouble(shot), Scored::ions)
                .assertAtMost("wrong and unflagged", 0.025);
        List<Found> right = shots.stream()
                .flatMap(shot -> shot.found().stream())
                .filter(Found::isRight)
                .toList();
        assertHonest(
                "frequency",
                right,
                one -> (one.line().bin() - one.ion().bin()) / one.line().binSigma());
        assertHonest(
                "charge", right, one -> one.amplitudeError() / (2 * one.line().amplitudeSigma()));
        Rate.mean(right, one -> Math.pow(one.amplitudeError() / one.ion().bound(), 2), one -> 1)
                .root()
                .assertAtMost("charge over its bound", 1.15);
    }
}
