package ionlines.denoise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.SingularValueDecomposition;
import org.hipparchus.special.Erf;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DenoiserTest {
    private static double[] of(int n, IntToDoubleFunction value) {
        return IntStream.range(0, n).mapToDouble(value).toArray();
    }

    @ParameterizedTest
    @CsvSource({
        "200,50,1",
        "200,50,6",
        "301,77,9",
        "149,100,4",
        "64,64,5",
        "9,4,2",
        "400,120,25",
        "211,60,5",
        "422,90,5",
        "3,2,1"
    })
    void equalsTheLiteralDecomposition(int n, int rows, int rank) {
        Random random = new Random(n);
        double[] x = of(n, i -> 5 + Math.sin(0.07 * i) + 0.5 * random.nextGaussian());
        RealMatrix matrix = MatrixUtils.createRealMatrix(rows, n);
        IntStream.range(0, rows).forEach(r -> matrix.setRow(r, of(n, c -> x[(r + c) % n])));
        RealMatrix kept = new SingularValueDecomposition(matrix).getU().getSubMatrix(0, rows - 1, 0, rank - 1);
        RealMatrix low = kept.multiply(kept.transpose().multiply(matrix));
        double[] literal = of(n, i -> mean(of(rows, r -> low.getEntry(r, Math.floorMod(i - r, n)))));
        assertThat(new Denoiser(rows, rank, false).apply(x).values()).containsExactly(literal, within(1e-9));
    }

    /** The paper's Eqs. 13 to 16. */
    private static double[] signal(String name) {
        double w = 0.004 * Math.PI;
        return switch (name) {
            case "periodic" ->
                of(1000, i -> Math.sin(w * i) - Math.pow(Math.sin(2 * w * i), 3) + Math.cos(Math.sin(2 * w * i)));
            case "asymmetric" -> of(1000, i -> Erf.erfc(3 - 0.01 * i) * Math.exp(-0.01 * i));
            case "ramp" ->
                of(
                        1000,
                        i -> Math.exp(-Math.pow(0.02 * i - 6, 2))
                                + 1 / (2 + Math.pow(0.04 * i - 28, 2))
                                + Math.exp(-0.001 * i));
            default -> duffing();
        };
    }

    private static double[] duffing() {
        double[] a = new double[1000];
        double position = 1;
        double speed = 0;
        double stepS = 0.05 / 2000;
        for (int i = 0; i < 2000 * a.length; i++) {
            if (i % 2000 == 0) {
                a[i / 2000] = position;
            }
            speed += stepS
                    * (0.5 * Math.cos(0.4 * Math.PI * i * stepS) - 0.3 * speed + position * (1 - position * position));
            position += stepS * speed;
        }
        return a;
    }

    @ParameterizedTest
    @CsvSource({"periodic,16.3,5.5,1.8", "asymmetric,9.4,3.5,1.2", "ramp,14.6,5.4,1.9", "duffing,18.0,7.0,2.7"})
    void matchesThePublishedMethodOnItsSignals(String name, double at0, double at10, double at20) {
        double[] truth = signal(name);
        double level = mean(truth);
        double spread = Math.sqrt(mean(of(1000, i -> Math.pow(truth[i] - level, 2))));
        Random random = new Random(1);
        double[] expected = {at0, at10, at20};
        for (int k = 0; k < 3; k++) {
            double sigma = spread * Math.pow(10, -k / 2.0);
            double[] percent = of(201, trial -> {
                double[] found = new Denoiser(250, 0, true)
                        .apply(of(1000, i -> truth[i] + sigma * random.nextGaussian()))
                        .values();
                return 100 * Math.sqrt(mean(of(1000, i -> Math.pow(found[i] - truth[i], 2)))) / spread;
            });
            assertThat(median(percent)).as("%d dB", 10 * k).isCloseTo(expected[k], withinPercentage(15));
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3, 5, 12, 500})
    void plainInputComesBack(int n) {
        for (double[] x : List.of(of(n, i -> 0), of(n, i -> -3e200), of(n, i -> 7))) {
            assertThat(Denoiser.AUTOMATIC.apply(x).values())
                    .containsExactly(x, within(n == 0 ? 0 : 1e-9 * Math.abs(x[0])));
        }
        Random random = new Random(n);
        assertThat(Arrays.stream(Denoiser.AUTOMATIC
                        .apply(of(n, i -> random.nextGaussian()))
                        .values()))
                .hasSize(n)
                .allMatch(Double::isFinite);
    }

    @Test
    void noiselessInputComesBack() {
        for (double[] x : List.of(of(600, i -> 0.01 * i), signal("periodic"), signal("ramp"))) {
            assertThat(Denoiser.AUTOMATIC.apply(x).values()).containsExactly(x, within(2e-3));
        }
    }

    @Test
    void aPulseIsTimed() {
        Random random = new Random(2);
        // An edge of error-function shape takes 2.563 σ from 10% to 90%.
        double[] pulse = of(
                401,
                i -> 0.3
                        - Erf.erfc((150 - i) / 10.0 / Math.sqrt(2)) * Erf.erfc((i - 260) / 40.0) / 4
                        + 0.02 * random.nextGaussian());
        PulseTiming timing = PulseTiming.of(pulse, Denoiser.AUTOMATIC).orElseThrow();
        assertThat(timing.fallSamples()).isCloseTo(25.6, within(2.5));
        assertThat(timing.onsetSamples()).isCloseTo(150 - 25.6 / 2 / 0.8, within(1.5));
        assertThat(timing.height()).isCloseTo(-1, within(0.04));
        assertThat(PulseTiming.of(of(50, i -> 1), Denoiser.AUTOMATIC)).isEmpty();
    }

    @Test
    void weakPeaksOfOneSpectrumHaveTheLargestRatios() {
        Random random = new Random(3);
        int found = 0;
        for (int trial = 0; trial < 20; trial++) {
            double[] log = of(
                    1639,
                    i -> Math.log(-Math.log(random.nextDouble())
                            * (1
                                    + 2 * Math.exp(-Math.pow((i - 500) / 50.0, 2))
                                    + 3 * Math.exp(-Math.pow((i - 1100) / 50.0, 2)))));
            int[] top = Bump.all(new Denoiser(430, 0, true).apply(log).values()).stream()
                    .limit(2)
                    .mapToInt(Bump::index)
                    .sorted()
                    .toArray();
            found += Math.abs(top[0] - 500) < 30 && Math.abs(top[1] - 1100) < 30 ? 1 : 0;
        }
        assertThat(found).isGreaterThanOrEqualTo(17);
    }

    private static double mean(double[] values) {
        return Arrays.stream(values).average().orElseThrow();
    }

    private static double median(double[] values) {
        double[] sorted = Arrays.stream(values).sorted().toArray();
        return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    }
}
