package ionlines.decay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import ionlines.Rate;
import ionlines.Seeds;
import ionlines.decay.Ions.Ion;
import ionlines.model.LineFlag;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Ions that are no exponentials, and noise that is not white. */
class RealIonsTest {
    private static final double BIN = 400.3;
    private static final double AMPLITUDE = 30;
    private static final int PULL_SHOTS = 100;
    private static final int SHOTS = 30;

    /** The search is set to one false line in a hundred shots. */
    private static final double MOST_SPOILT = 0.03;

    private static <T> void assertNearlyAll(List<T> shots, Consumer<T> check) {
        List<Optional<Throwable>> faults = shots.stream()
                .map(shot -> Optional.ofNullable(catchThrowable(() -> check.accept(shot))))
                .toList();
        Rate.share(faults, Optional::isPresent)
                .assertAtMost(
                        "faults such as "
                                + faults.stream().flatMap(Optional::stream).findFirst(),
                        MOST_SPOILT);
    }

    private static List<DampedLine> singleLines(Ion ion) {
        List<DampedLine> lines = Ions.shots(PULL_SHOTS, ion).stream()
                .filter(shot -> shot.size() == 1 && shot.get(0).flags().isEmpty())
                .map(shot -> shot.get(0))
                .toList();
        assertThat(lines).hasSizeGreaterThanOrEqualTo(PULL_SHOTS - 5);
        assertHonest(lines, line -> (line.bin() - BIN) / line.binSigma());
        assertHonest(lines, line -> (line.amplitude() - AMPLITUDE / 2) / line.amplitudeSigma());
        return lines;
    }

    private static void assertHonest(List<DampedLine> lines, ToDoubleFunction<DampedLine> pull) {
        Rate.mean(lines, line -> Math.pow(pull.applyAsDouble(line), 2), line -> 1)
                .root()
                .assertNear("pull", 1, 0.1);
    }

    private static double[] bins(List<DampedLine> lines) {
        return lines.stream().mapToDouble(DampedLine::bin).toArray();
    }

    @Test
    void aDriftingIonHasItsStartAndItsSlope() {
        assertHonest(
                singleLines(Ion.drifting(BIN, AMPLITUDE, 1, 3)),
                line -> (line.course().drift() - 3) / line.course().driftSigma());
    }

    @Test
    void aDephasingIonHasItsStartAndItsWidth() {
        assertNearlyAll(
                singleLines(Ion.dephasing(BIN, AMPLITUDE, 0.4)),
                line -> assertThat(line.fwhmBins()).isCloseTo(0.53 / 0.4, withinPercentage(3)));
    }

    @Test
    void aLostIonHasItsStartAndItsEnd() {
        assertNearlyAll(
                singleLines(Ion.lost(BIN, AMPLITUDE, 0.5)),
                line -> assertThat(line.course().end()).isCloseTo(0.5, within(0.002)));
    }

    @Test
    void aSteadyIonIsGivenNoCourse() {
        Rate.share(
                        singleLines(Ion.steady(BIN, AMPLITUDE, 0)),
                        line -> line.course().equals(DampedLine.Course.STEADY))
                .assertAtLeast("steady", 0.99);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.1, 0.05, 0.03, 0.02, 0.01})
    void noWidthFallsBetweenThePasses(double time) {
        for (Ion ion : List.of(Ion.dephasing(BIN, 100, time), Ion.lost(BIN, 100, 2 * time))) {
            assertNearlyAll(Ions.shots(SHOTS, ion), shot -> {
                assertThat(shot).hasSize(1);
                assertThat(shot.get(0).amplitude()).isCloseTo(50, withinPercentage(4));
            });
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {-8, 20, 45})
    void aFarDriftIsOneLine(double driftBins) {
        assertNearlyAll(Ions.shots(SHOTS, Ion.drifting(BIN, 10, 0.5, driftBins)), shot -> {
            assertThat(bins(shot)).containsExactly(new double[] {BIN}, within(0.1));
            assertThat(shot.get(0).course().drift()).isCloseTo(driftBins, within(0.1));
        });
    }

    @Test
    void theTailOfALostIonNeitherMakesNorHidesLines() {
        assertNearlyAll(
                Ions.shots(
                        SHOTS,
                        Ion.lost(BIN, 300, 0.5),
                        Ion.lost(BIN + 10, 30, 0.3),
                        Ion.steady(BIN + 50, 1, 1),
                        Ion.lost(BIN + 90, 5, 0.7)),
                shot -> assertThat(bins(shot))
                        .containsExactly(new double[] {BIN, BIN + 10, BIN + 50, BIN + 90}, within(0.3)));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.01, 0.015, 0.04})
    void aStrongIonThatIsLostEarlyIsOneLine(double end) {
        List<List<DampedLine>> shots = Ions.shots(SHOTS, Ion.lost(BIN, 200, end));
        // Beside so short an ion, the search lets more false lines pass than it is set to.
        Rate.share(shots, shot -> shot.size() > 1).assertAtMost("with a further line", 0.1);
        assertNearlyAll(shots, all -> {
            List<DampedLine> shot = all.stream()
                    .filter(line -> Math.abs(line.bin() - BIN) < 1 / end)
                    .toList();
            assertThat(shot).hasSize(1);
            assertThat(shot.get(0).bin()).isCloseTo(BIN, within(4 * shot.get(0).binSigma()));
            assertThat(shot.get(0).amplitude()).isCloseTo(100, withinPercentage(2));
        });
    }

    @Test
    void overlappingGaussianLinesStayOneEach() {
        assertNearlyAll(
                Ions.shots(SHOTS, Ion.dephasing(BIN, 30, 0.2), Ion.dephasing(BIN + 6, 24, 0.2)),
                shot -> assertThat(bins(shot)).containsExactly(new double[] {BIN, BIN + 6}, within(0.1)));
    }

    @ParameterizedTest
    @CsvSource({"2, 4", "1, 4", "1.5, 8"})
    void trueNeighboursOfUnlikeWidthStayTwoLines(double apartBins, double decay) {
        assertNearlyAll(
                Ions.shots(SHOTS, Ion.steady(BIN, 20, 1), Ion.steady(BIN + apartBins, 6, decay)),
                shot -> assertThat(bins(shot)).containsExactly(new double[] {BIN, BIN + apartBins}, within(0.4)));
    }

    @Test
    void amongDriftingIonsACloseUnlikePairIsOneBlendedLine() {
        List<List<DampedLine>> shots = Ions.shots(
                SHOTS,
                Ion.steady(BIN, 20, 1),
                Ion.steady(BIN + 1, 6, 4),
                Ion.drifting(600, 20, 1, 2),
                Ion.drifting(800, 20, 1, 2));
        assertNearlyAll(shots, lines -> {
            assertThat(bins(lines)).containsExactly(new double[] {BIN, 600, 800}, within(0.5));
            assertThat(lines.get(0).flags()).containsExactly(LineFlag.BLEND);
        });
    }

    @Test
    void aFrequencyThatSettlesIsOneFlaggedLine() {
        Ion settling = new Ion(t -> 100 * Math.exp(-t), t -> BIN * t + 0.5 * Math.exp(-4 * t));
        assertNearlyAll(Ions.shots(SHOTS, settling), shot -> {
            assertThat(shot).hasSize(1);
            assertThat(shot.get(0).flags()).containsExactly(LineFlag.MISFIT);
            assertThat(shot.get(0).amplitude()).isCloseTo(50, withinPercentage(5));
        });
    }

    @Test
    void anIonWhosePhaseWandersIsFlagged() {
        SplittableRandom random = Seeds.random(1);
        assertNearlyAll(IntStream.range(0, 12).boxed().toList(), seed -> {
            double[] walk = new double[Ions.LENGTH];
            for (int n = 1; n < walk.length; n++) {
                walk[n] = walk[n - 1] + 0.01 * random.nextGaussian();
            }
            TransientFinder.Result result =
                    Ions.found(seed, new Ion(t -> AMPLITUDE, t -> BIN * t + walk[(int) (t * Ions.LENGTH)]));
            assertThat(result.unexplained() || !result.lines().isEmpty()).isTrue();
            assertThat(result.lines()).allMatch(line -> line.misfit() || Math.abs(line.bin() - BIN) > 48);
        });
    }

    private static DoubleUnaryOperator tank(double widthBins) {
        return bin -> 10 / Math.hypot(1, 2 * (bin - BIN) / widthBins);
    }

    @Test
    void colouredNoiseKeepsToTheFalseAlarmRate() {
        List<DoubleUnaryOperator> colours = List.of(tank(5), tank(20), tank(100), bin -> Math.sqrt(300 / bin));
        List<Integer> counts = IntStream.range(0, 240)
                .parallel()
                .mapToObj(
                        seed -> Ions.found(seed, colours.get(seed % 4)).lines().size())
                .toList();
        Rate.mean(counts, count -> count, count -> 1).assertAtMost("false per shot", 0.015);
    }

    @Test
    void anIonOnATankCircuitHasTheErrorsOfThatNoise() {
        List<DampedLine> lines = IntStream.range(0, PULL_SHOTS)
                .parallel()
                .mapToObj(seed ->
                        Ions.found(seed, tank(20), Ion.steady(BIN + 2, 20, 1)).lines())
                .filter(shot -> shot.size() == 1)
                .map(shot -> shot.get(0))
                .toList();
        assertThat(lines).hasSizeGreaterThanOrEqualTo(PULL_SHOTS - 5);
        assertHonest(lines, line -> (line.bin() - BIN - 2) / line.binSigma());
    }
}
