package ionlines.peaks;

import ionlines.baseline.Medians;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The noise of a spectrum from which the baseline has been taken: subtracted, or divided out if it is multiplicative.
 *
 * @param level the mean between the peaks, near 0 or 1
 * @param sigma the standard deviation there; relative, for multiplicative noise
 * @param sharing how many neighbours hold one independent value, as after a window
 */
public record Scatter(boolean multiplicative, double level, double sigma, double sharing) {
    private static final double SIGMA_PER_MEDIAN_DEVIATION = 1.4826;
    private static final int MAX_LAG = 4;
    private static final double TALL = 3;
    /** Without noise, the baseline's own rounding must not become peaks. */
    private static final double DYNAMIC_RANGE = 1e-9;

    /** Tells whether the steps between neighbours are better explained by noise that grows with the value. */
    public static boolean looksMultiplicative(double[] y) {
        if (Arrays.stream(y).anyMatch(value -> value <= 0)) {
            return false;
        }
        // The flanks of tall peaks would pass for noise that grows.
        double[] sums = IntStream.range(0, y.length - 1)
                .mapToDouble(i -> y[i] + y[i + 1])
                .toArray();
        double limit = TALL * Medians.of(sums, 0, sums.length);
        int[] low =
                IntStream.range(0, sums.length).filter(i -> sums[i] <= limit).toArray();
        return stepCost(y, low, i -> sums[i]) < stepCost(y, low, i -> 1);
    }

    /** Cauchy's likelihood, which the flanks of peaks hardly move. */
    private static double stepCost(double[] y, int[] places, IntToDoubleFunction scale) {
        double[] steps = Arrays.stream(places)
                .mapToDouble(i -> Math.abs(y[i + 1] - y[i]) / scale.applyAsDouble(i))
                .toArray();
        double typical = Medians.of(steps, 0, steps.length);
        return IntStream.range(0, steps.length)
                .mapToDouble(k -> Math.log(typical * scale.applyAsDouble(places[k]))
                        + Math.log1p(Math.pow(steps[k] / typical, 2)))
                .sum();
    }

    /** A first estimate, which peaks do not spoil. */
    static Scatter robust(double[] values, boolean multiplicative) {
        double median = Medians.of(values, 0, values.length);
        double[] deviations =
                Arrays.stream(values).map(v -> Math.abs(v - median)).toArray();
        double sigma = SIGMA_PER_MEDIAN_DEVIATION * Medians.of(deviations, 0, values.length);
        // A gamma distribution's median lies about a third of its variance under its mean.
        double relative = Math.min(1, sigma / median);
        return multiplicative
                ? new Scatter(true, median / (1 - relative * relative / 3), Math.max(DYNAMIC_RANGE, relative), 2)
                : new Scatter(false, median, Math.max(least(values), sigma), 2);
    }

    private static double least(double[] values) {
        return Math.max(
                1e-100,
                DYNAMIC_RANGE * Arrays.stream(values).map(Math::abs).max().orElseThrow());
    }

    /** Returns the moments of the points that are not masked, if there are enough of them. */
    Scatter refined(double[] values, boolean[] masked) {
        int[] free = IntStream.range(0, values.length).filter(i -> !masked[i]).toArray();
        if (free.length < Math.max(4 * MAX_LAG, values.length / 10)) {
            return this;
        }
        double mean = Arrays.stream(free).mapToDouble(i -> values[i]).average().orElseThrow();
        IntToDoubleFunction covariance = lag -> Arrays.stream(free)
                .filter(i -> i + lag < values.length && !masked[i + lag])
                .mapToDouble(i -> (values[i] - mean) * (values[i + lag] - mean))
                .average()
                .orElse(0);
        double variance = covariance.applyAsDouble(0);
        double shared = 1;
        for (int lag = 1; lag <= MAX_LAG; lag++) {
            double correlation = covariance.applyAsDouble(lag) / variance;
            shared += correlation > 2 / Math.sqrt(free.length) ? 2 * correlation : 0;
        }
        double deviation = Math.max(least(values), Math.sqrt(variance));
        return new Scatter(multiplicative, mean, multiplicative ? deviation / mean : deviation, shared);
    }

    /** Returns what a point tells about its mean. */
    double information(double mean) {
        return 1 / (sharing * sigma * sigma * (multiplicative ? mean * mean : 1));
    }

    /** Returns a point's negative log-likelihood, gamma or Gaussian, less its least. */
    double nats(double value, double mean) {
        if (!multiplicative) {
            return information(mean) * (value - mean) * (value - mean) / 2;
        }
        return mean > 0 ? information(1) * (value / mean - 1 - Math.log(value / mean)) : Double.POSITIVE_INFINITY;
    }
}
