package ionlines.baseline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import ionlines.dsp.BinNoise;
import ionlines.dsp.Window;
import ionlines.linalg.Cholesky;
import ionlines.linalg.Matrices;
import ionlines.linalg.Medians;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.hipparchus.special.Erf;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BaselineTest {
    private static double rmsDistance(double[] a, double[] b) {
        return Math.sqrt(IntStream.range(0, a.length)
                .mapToDouble(i -> Math.pow(a[i] - b[i], 2))
                .average()
                .orElseThrow());
    }

    @Test
    void erfcxMatchesItsDefinitionAndItsAsymptote() {
        for (double x = -5; x < 12; x += 0.013) {
            assertThat(Erfcx.of(x)).isCloseTo(Math.exp(x * x) * Erf.erfc(x), withinPercentage(2e-5));
        }
        assertThat(Erfcx.of(1e6)).isCloseTo(1e-6 / Math.sqrt(Math.PI), withinPercentage(1e-4));
    }

    @Test
    void weightsStayFiniteAMillionSigmaOut() {
        assertThat(BrPls.weight(1e6, 1, 10, 0.5)).isZero();
        assertThat(BrPls.weight(-1e6, 1, 10, 0.5)).isCloseTo(1, within(1e-6));
    }

    @Test
    void theBandedSolverEqualsTheDenseOne() {
        int n = 12;
        SplittableRandom random = new SplittableRandom(1);
        double[] weights = random.doubles(n).toArray();
        double[] b = random.doubles(n).toArray();
        double[][] dense = new double[n][n];
        double[] stencil = {1, -2, 1};
        for (int i = 0; i < n; i++) {
            dense[i][i] += weights[i];
            for (int j = 0; j < 9 && i + 2 < n; j++) {
                dense[i + j / 3][i + j % 3] += 7 * stencil[j / 3] * stencil[j % 3];
            }
        }
        Smoother smoother = new Smoother(weights, 7);
        double[][] inverse = Cholesky.of(dense).inverse();
        assertThat(smoother.solve(b)).containsExactly(Matrices.apply(inverse, b), within(1e-10));
        assertThat(smoother.variance())
                .containsExactly(
                        IntStream.range(0, n).mapToDouble(i -> inverse[i][i]).toArray(), within(1e-10));
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 7, 30, 80, 100_000})
    void runningOrderStatisticsAreThoseOfEachWindow(int reach) {
        double[] values =
                new SplittableRandom(reach).ints(50, 0, 20).asDoubleStream().toArray();
        double[] medians = Medians.running(values, reach);
        double[] least = LowerEnvelope.extremes(values, reach, -1);
        double[] most = LowerEnvelope.extremes(values, reach, 1);
        for (int i = 0; i < values.length; i++) {
            double[] window = Arrays.copyOfRange(values, Math.max(0, i - reach), Math.min(50, i + reach + 1));
            Arrays.sort(window);
            assertThat(new double[] {least[i], medians[i], most[i]})
                    .containsExactly(window[0], window[window.length / 2], window[window.length - 1]);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"noise", "hump", "edge"})
    void noiseIsSeldomAHintAndWhatCouldEarnItsPriceNearlyAlways(String kind) {
        Smoother stiff = Smoothing.even(Smoother.filled(512, 1), 256);
        int plain = 0;
        for (int seed = 0; seed < 200; seed++) {
            SplittableRandom random = new SplittableRandom(seed);
            double[] y = new double[512];
            // Either is worth some 20 nats.
            Arrays.setAll(
                    y,
                    i -> -20
                            + 0.01 * i
                            + random.nextGaussian()
                            + (kind.equals("hump") ? 1.5 / (1 + Math.pow((i - 200) / 13.0, 2)) : 0)
                            + (kind.equals("edge") && i > 250 ? 1.1 : 0));
            plain += stiff.explains(y, 25.6) ? 1 : 0;
        }
        assertThat(plain).isBetween(kind.equals("noise") ? 160 : 0, kind.equals("noise") ? 200 : 6);
    }

    @Test
    void brPlsFindsACurvedBaselineUnderPeaks() {
        SplittableRandom random = new SplittableRandom(2);
        double[] truth = IntStream.range(0, 1000)
                .mapToDouble(i -> 5 + 3 * Math.sin(i / 120.0))
                .toArray();
        double[] y = IntStream.range(0, 1000)
                .mapToDouble(i ->
                        truth[i] + 10 * Math.exp(-Math.pow((i % 170 - 90) / 5.0, 2)) + 0.1 * random.nextGaussian())
                .toArray();
        double[] before = y.clone();
        BrPls.Fit given = BrPls.fit(y, 1e5);
        assertThat(given.converged()).isTrue();
        assertThat(given.weights()[90]).isLessThan(1e-9);
        assertThat(rmsDistance(given.baseline(), truth)).isLessThan(0.03);
        assertThat(rmsDistance(BrPls.fitAutomatic(y, new boolean[1000], 2).baseline(), truth))
                .isLessThan(0.03);
        assertThat(y).isEqualTo(before);
    }

    @Test
    void constantInputEnds() {
        double[] y = DoubleStream.generate(() -> 3).limit(200).toArray();
        assertThat(BrPls.fitAutomatic(y, new boolean[200], 1).baseline()).containsExactly(y, within(1e-4));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 16})
    void theFloorIsUnbiasedAndKnowsItsError(int averages) {
        double[] truth = IntStream.range(0, 4096)
                .mapToDouble(k -> 1 + 20 / (1 + Math.pow((k - 1800) / 250.0, 2)))
                .toArray();
        DoubleStream.Builder pulls = DoubleStream.builder();
        for (int seed = 0; seed < 60; seed++) {
            SplittableRandom random = new SplittableRandom(seed);
            double[] power = Arrays.stream(truth)
                    .map(level -> level
                            * random.doubles(averages)
                                    .map(u -> -Math.log(1 - u))
                                    .average()
                                    .orElseThrow())
                    .toArray();
            NoiseFloor floor = new NoiseFloor(power, new BinNoise(Window.RECTANGULAR, averages), 200);
            floor.refit(new boolean[power.length]);
            floor.refit(new boolean[power.length]);
            for (int k = 100; k < 4096; k += 300) {
                pulls.add(Math.log(floor.level()[k] / truth[k]) / Math.sqrt(floor.relativeVariance(k)));
            }
        }
        double[] all = pulls.build().toArray();
        assertThat(Arrays.stream(all).average().orElseThrow()).isCloseTo(0, within(0.2));
        assertThat(rmsDistance(all, new double[all.length])).isBetween(0.8, 1.25);
    }
}
