package ionlines.comb;

import static ionlines.comb.Bunches.THREE_PICKUPS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Comb mode behind real cables and amplifiers. Frequencies are in cycles per sample. */
class CalibrationTest {
    private final Trap trap = new Trap();

    private Calibration calibrationWithAllLines() {
        CombFinder.Result result = trap.find(1);
        assertThat(result.lines()).as("%s", result.calibration()).hasSize(trap.frequencies.length);
        for (int i = 0; i < trap.frequencies.length; i++) {
            CombLine line = result.lines().get(i);
            assertThat(line.frequency()).isCloseTo(trap.frequencies[i], within(4 * line.frequencySigma()));
            assertThat(line.frequencySigma() * Trap.SAMPLES).isLessThan(0.004);
            assertThat(line.amplitude() / result.lines().get(0).amplitude()).isCloseTo(trap.heights[i], within(0.08));
        }
        return result.calibration().orElseThrow();
    }

    @Test
    void gammaDelaysAndPolaritiesAreFound() {
        trap.gamma = 0.31;
        trap.delays = new double[] {8, 12, 17};
        trap.gains = new double[] {1, -0.7, 1};
        Calibration found = calibrationWithAllLines();
        assertThat(found.gamma()).isCloseTo(0.31, within(4 * found.gammaSigma()));
        assertThat(found.delays().stream().mapToDouble(d -> d).toArray()).containsExactly(trap.delays, within(0.7));
        assertThat(found.polarities()).containsExactly(1, -1, 1);
        assertThat(found.amplifier()).isEqualTo(Amplifier.FLAT);
        assertThat(found.misfit()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.004, 0.06})
    void acCouplingIsUndone(double corner) {
        trap.amplifier = new Amplifier(corner, Double.POSITIVE_INFINITY, 1);
        trap.noise = 0.03;
        assertThat(calibrationWithAllLines().amplifier().highPass()).isCloseTo(corner, withinPercentage(25));
    }

    @Test
    void ringingIsUndone() {
        trap.amplifier = new Amplifier(0, 0.016, 5);
        trap.noise = 0.05;
        Amplifier found = calibrationWithAllLines().amplifier();
        assertThat(found.resonance()).isCloseTo(0.016, withinPercentage(3));
        assertThat(found.quality()).isCloseTo(5, withinPercentage(25));
    }

    @Test
    void aSineAndADeadPickupAreLeftOut() {
        trap.sine = 0.0219;
        trap.gains = new double[] {1, 1, 0};
        Calibration found = calibrationWithAllLines();
        assertThat(found.polarities()).containsExactly(1, 1, 0);
        assertThat(found.sines())
                .singleElement()
                .satisfies(sine -> assertThat(sine).isCloseTo(0.0219, within(1e-6)));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.25, 0.26})
    void aGivenGammaIsTested(double gamma) {
        trap.gamma = gamma;
        trap.known = Comb.Known.GAMMA;
        assertThat(calibrationWithAllLines().contradicted()).isEqualTo(gamma != 0.25);
    }

    @Test
    void wrongOffsetsAreAMisfit() {
        trap.trueOffsets = List.of(0.0, -0.06, 0.09);
        assertThat(trap.find(1).calibration().orElseThrow().misfit()).isTrue();
    }

    @Test
    void withoutCalibrationAWrongGammaShiftsALineByItselfOverTheTeethsMeanTime() {
        trap.only(0.005);
        trap.gamma = 0.254;
        trap.known = Comb.Known.ALL;
        trap.noise = 0;
        assertThat(trap.find(1).lines().get(0).frequency() - 0.005)
                .isCloseTo(-2 * 0.004 / (1.1 * Trap.SAMPLES), withinPercentage(15));
    }

    @Test
    void aSingleIonOfUnknownPhaseGetsHonestErrors() {
        trap.only(0.00731);
        trap.noise = 0.7;
        trap.offsets = List.of(0.0);
        trap.trueOffsets = trap.offsets;
        double[] pulls = IntStream.range(0, 40)
                .mapToDouble(seed -> {
                    trap.gamma = seed / 40.0;
                    List<CombLine> lines = trap.find(seed).lines();
                    assertThat(lines).as("seed %d", seed).hasSize(1);
                    return (lines.get(0).frequency() - 0.00731) / lines.get(0).frequencySigma();
                })
                .toArray();
        assertThat(Math.sqrt(Arrays.stream(pulls).map(p -> p * p).average().orElseThrow()))
                .isBetween(0.75, 1.3);
    }

    @Test
    void frequenciesInWholeRatiosStayApart() {
        trap.frequencies = new double[] {0.004, 0.005, 0.008, 0.01};
        trap.heights = new double[] {1, 0.8, 0.9, 0.5};
        assertThat(calibrationWithAllLines().misfit()).isFalse();
    }

    @Test
    void noiseCalibratesNothing() {
        trap.gains = new double[3];
        for (int seed = 0; seed < 5; seed++) {
            CombFinder.Result result = trap.find(seed);
            assertThat(result.calibration()).isEmpty();
            assertThat(result.lines()).isEmpty();
        }
    }

    @Test
    void badArgumentsAreRefused() {
        Comb comb = Bunches.comb(THREE_PICKUPS, 0.1);
        List<CombFinder.Range> ranges = List.of(new CombFinder.Range(0.01, 0.02));
        assertThatIllegalArgumentException().isThrownBy(() -> new CombFinder(comb, ranges, 0, true));
        assertThatIllegalArgumentException().isThrownBy(() -> new CombFinder.Range(0.02, 0.01));
        assertThatIllegalArgumentException().isThrownBy(() -> DirectSum.at(new double[999], 0, comb, 3, 0.01));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> new CombFinder(comb, ranges, 0.01, true).find(new double[2][999]));
    }
}
