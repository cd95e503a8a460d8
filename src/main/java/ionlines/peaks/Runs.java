package ionlines.peaks;

import java.util.Arrays;

/** Compares runs of 1, 2, 4 and more points with what is expected of them. */
final class Runs {
    /** A run matches a peak less well than the fit that follows. */
    static final double CANDIDATE_SHARE = 0.8;

    private static final int MAX_POINTS = 4096;
    private static final int MARGIN_POINTS = 4;

    /** A run, and the evidence that it departs from its expectation. */
    record Run(int from, int points, double nats) {}

    private final Noise noise;
    private final double[] valueSums;
    private final double[] meanSums;

    Runs(double[] values, double[] means, Noise noise) {
        this(values, means, noise, new boolean[values.length]);
    }

    private Runs(double[] values, double[] means, Noise noise, boolean[] masked) {
        this.noise = noise;
        valueSums = new double[values.length + 1];
        meanSums = new double[values.length + 1];
        for (int i = 0; i < values.length; i++) {
            double value = masked[i] ? means[i] : noise.seen(values[i], means[i]);
            // Each law has its own quantity whose average keeps to that law.
            double mean =
                    switch (noise.law()) {
                        case ADDITIVE -> 0;
                        case COUNTING -> means[i];
                        case MULTIPLICATIVE -> 1;
                    };
            meanSums[i + 1] = meanSums[i] + mean;
            valueSums[i + 1] = valueSums[i]
                    + (noise.law() == Noise.Law.MULTIPLICATIVE ? value / means[i] : value - means[i] + mean);
        }
    }

    /** Marks each run that stands out to the side of the sign, and some margin, unless narrower runs in it have done so. */
    static boolean[] mask(double[] values, double[] floor, Noise noise, double thresholdNats, int sign) {
        int n = values.length;
        boolean[] masked = new boolean[n];
        double least = CANDIDATE_SHARE * thresholdNats;
        for (int points = 1; points <= Math.max(1, Math.min(MAX_POINTS, n / 16)); points *= 2) {
            Runs runs = new Runs(values, floor, noise, masked);
            int markedTo = 0;
            for (int i = 0; i + points <= n; i += Math.max(1, points / 8)) {
                if (runs.nats(i, points, sign) > least) {
                    int to = Math.min(n, i + 3 * points + MARGIN_POINTS);
                    Arrays.fill(masked, Math.max(markedTo, i - 2 * points - MARGIN_POINTS), to, true);
                    markedTo = to;
                }
            }
        }
        return masked;
    }

    /** Returns the run between two points that lies most significantly above, or with a negative sign below. */
    Run strongest(int from, int to, int sign) {
        Run best = new Run(from, 1, 0);
        for (int points = 1; points <= Math.min(MAX_POINTS, to - from); points *= 2) {
            for (int i = from; i + points <= to; i += Math.max(1, points / 8)) {
                double nats = nats(i, points, sign);
                best = nats > best.nats() ? new Run(i, points, nats) : best;
            }
        }
        return best;
    }

    /** Returns the evidence of the worst run between two points, of either sign. */
    double worstNats(int from, int to) {
        return Math.max(strongest(from, to, 1).nats(), strongest(from, to, -1).nats());
    }

    private double nats(int from, int points, int sign) {
        double average = (valueSums[from + points] - valueSums[from]) / points;
        double mean = (meanSums[from + points] - meanSums[from]) / points;
        return sign * (average - mean) > 0 ? noise.nats(average, mean, points) : 0;
    }
}
