package ionlines.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import ionlines.dsp.Periodogram;
import ionlines.dsp.Window;
import ionlines.model.SampleBlock;
import ionlines.simulation.SimulationSettings.Ion;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SimulatorTest {
    private static final double RATE_HZ = 1e6;
    private static final double CENTER_HZ = 100e6;
    private static final double STABLE = Double.POSITIVE_INFINITY;

    private static Simulator simulator(long seed, double noiseDensity, int bits, Ion... ions) {
        return new Simulator(new SimulationSettings(
                RATE_HZ,
                CENTER_HZ,
                OptionalDouble.empty(),
                OptionalLong.empty(),
                false,
                seed,
                1e-6,
                noiseDensity,
                100.1e6,
                1e5,
                9,
                bits,
                List.of(ions),
                Faults.NONE,
                Drift.NONE));
    }

    private static SampleBlock next(Simulator simulator, int count) throws InterruptedException {
        SampleBlock block = new SampleBlock(count);
        assertThat(simulator.read(block)).isTrue();
        return block;
    }

    private static double[] power(Simulator simulator, int averages) throws InterruptedException {
        SampleBlock block = next(simulator, 1000 * averages);
        Periodogram frame = new Periodogram(1000, averages, Window.HANN);
        frame.add(block.re(), block.im(), 0, block.length());
        return frame.power();
    }

    @Test
    void noiseHasTheResonatorsShape() throws InterruptedException {
        double[] power = power(simulator(1, 1e-9, 0), 1000);
        for (int[] binAndHeight : new int[][] {{600, 100}, {550, 55}, {650, 55}, {750, 19}}) {
            double density = Arrays.stream(power, binAndHeight[0] - 3, binAndHeight[0] + 4)
                            .average()
                            .orElseThrow()
                    / 1000;
            assertThat(density).isCloseTo(binAndHeight[1] * 1e-10, withinPercentage(6));
        }
    }

    @Test
    void aBeamIsABandOfItsMomentumSpread() throws InterruptedException {
        Simulator simulator = simulator(2, 0, 0, new Ion("beam", 100.15e6 / 50, 3, 100, 5e-5, STABLE, 0, 0, false));
        double[] power = power(simulator, 2000);
        double area = Arrays.stream(power).sum();
        double centre = IntStream.range(0, 1000).mapToDouble(k -> k * power[k]).sum() / area;
        double variance = IntStream.range(0, 1000)
                        .mapToDouble(k -> Math.pow(k - centre, 2) * power[k])
                        .sum()
                / area;
        assertThat(area).as("charge², count, and half the response").isCloseTo(1e-6 * 9 * 100 / 2, withinPercentage(2));
        assertThat(centre).isCloseTo(650, within(0.1));
        assertThat(Math.sqrt(variance - 1.0 / 3)).isCloseTo(100.15e6 * 0.1 * 5e-4 / 1000, withinPercentage(2));
    }

    @Test
    void everyHarmonicInTheSpanIsThere() {
        assertThat(simulator(1, 0, 0, new Ion("ion", 0.3e6, 1, 1, 0, STABLE, 0, 0, false))
                        .lines())
                .extracting(TrueLine::harmonic)
                .containsExactly(332L, 333L, 334L);
    }

    @Test
    void aSingleIonIsSteadyUntilItDecays() throws InterruptedException {
        Simulator simulator = simulator(3, 0, 0, new Ion("ion", 100.1e6 / 50, 10, 1, 1e-4, 0.05, 0, 0, false));
        int decay = (int) (simulator.lines().get(0).decayTimesS().get(0) * RATE_HZ);
        SampleBlock block = next(simulator, decay + 1000);
        assertThat(Math.hypot(block.re()[decay - 256], block.im()[decay - 256])).isCloseTo(0.01, within(1e-8));
        assertThat(Math.hypot(block.re()[decay + 256], block.im()[decay + 256])).isZero();
    }

    @ParameterizedTest
    @ValueSource(longs = {1000, 100_000})
    void halfTheIonsAreLeftAfterAHalfLife(long count) throws InterruptedException {
        SampleBlock block = next(
                simulator(4, 0, 0, new Ion("ions", 100.1e6 / 50, 1, (double) count, 0, 0.1, 0, 0, false)), 100_001);
        assertThat(Math.pow(Math.hypot(block.re()[100_000], block.im()[100_000]), 2))
                .isCloseTo(0.5e-6 * (double) count, withinPercentage(10));
    }

    @Test
    void theConverterHasStepsAndRails() throws InterruptedException {
        SampleBlock block = next(simulator(5, 1e-6, 3), 2000);
        assertThat(IntStream.range(0, 2000)
                        .mapToObj(i -> Math.round(block.re()[i] * 400))
                        .distinct())
                .containsExactlyInAnyOrder(-400, -300, -200, -100, 0, 100, 200, 300);
        assertThat(block.suspect()).isTrue();
    }

    @Test
    void theSeedAloneDecidesTheSamples() throws InterruptedException {
        Ion ion = new Ion("beam", 2.003e6, 3, 100, 1e-5, 1, 0, 0, false);
        float[] whole = next(simulator(6, 1e-9, 12, ion), 1000).re();
        Simulator again = simulator(6, 1e-9, 12, ion);
        next(again, 333);
        assertThat(next(again, 667).re()).isEqualTo(Arrays.copyOfRange(whole, 333, 1000));
        assertThat(next(simulator(7, 1e-9, 12, ion), 1000).re()).isNotEqualTo(whole);
    }
}
