package ionlines.peaks;

import ionlines.linalg.Medians;
import ionlines.peaks.Noise.Law;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Measures multiplicative noise that has one size throughout, as where all points are averaged alike. It goes by second
 * differences, so what a model has not yet explained does not pass for noise.
 */
final class EvenNoise {
    /** A real floor and gain follow a smooth curve to about this share, and no better. */
    static final double LEAST_SCATTER = 2e-3;

    private static final int MAX_STRIDE = 16;
    /** Points no longer share their noise where twice the stride raises the differences' variance by less than this. */
    private static final double LEVELLED = 1.3;
    /** A difference beyond four standard deviations, which is this many times the median square, is not noise. */
    private static final double MOST_MEDIANS = 35;

    private EvenNoise() {}

    /** A mean of zero marks a blank point. */
    static Noise of(double[] y, double[] means) {
        boolean[] blank = new boolean[y.length];
        IntStream.range(0, y.length).forEach(k -> blank[k] = means[k] == 0);
        double[] logs = IntStream.range(0, y.length)
                .filter(k -> !blank[k])
                .mapToDouble(k -> Math.log(y[k] / means[k]))
                .toArray();
        int stride = 1;
        while (stride < Math.min(MAX_STRIDE, logs.length / 64)
                && variance(logs, 2 * stride) > LEVELLED * variance(logs, stride)) {
            stride *= 2;
        }
        double variance = (variance(logs, stride) + variance(logs, 2 * stride)) / 2;
        // At a stride s, the differences show the share 1 - 4ρ(s)/3 + ρ(2s)/3 of the variance.
        double[] correlations = new double[2 * stride];
        for (int lag = stride - 1; lag > 0; lag--) {
            correlations[lag] = Math.max(0, 0.75 * (1 - variance(logs, lag) / variance) + correlations[2 * lag] / 4);
        }
        // The logarithm of gamma noise of relative variance d has about the variance d + d²/2 + d³/7.
        double dispersion = variance;
        for (int step = 0; step < 8; step++) {
            dispersion = Math.sqrt(dispersion * variance / (1 + dispersion / 2 + dispersion * dispersion / 7));
        }
        return uniform(blank, dispersion, 1 + 2 * Arrays.stream(correlations).sum());
    }

    static Noise uniform(boolean[] blank, double dispersion, double sharing) {
        double[] dispersions = new double[blank.length];
        Arrays.fill(dispersions, dispersion);
        return new Noise(Law.MULTIPLICATIVE, dispersions, dispersion, sharing, 0, blank, 0);
    }

    private static double variance(double[] logs, int stride) {
        double[] squares = new double[Math.max(0, logs.length - 2 * stride)];
        Arrays.setAll(squares, k -> Math.pow(logs[k] - 2 * logs[k + stride] + logs[k + 2 * stride], 2) / 6);
        double most =
                squares.length == 0 ? 0 : MOST_MEDIANS * Medians.ranked(squares, squares.length, squares.length / 2);
        return Math.max(
                LEAST_SCATTER * LEAST_SCATTER,
                Arrays.stream(squares)
                        .filter(square -> square <= most)
                        .average()
                        .orElse(0));
    }
}
