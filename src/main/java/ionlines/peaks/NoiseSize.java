package ionlines.peaks;

import ionlines.baseline.Polyline;
import ionlines.baseline.Smoothing;
import ionlines.linalg.Matrices;
import ionlines.linalg.Medians;
import ionlines.peaks.Noise.Law;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Measures how large the noise is along a spectrum, and how many neighbours share it. */
final class NoiseSize {
    /** The noise is measured in blocks of at least so many points. */
    private static final int BLOCK_POINTS = 96;

    private static final int MAX_BLOCKS = 64;

    /** What is correlated over more points than this is taken for a bend of the floor. */
    private static final int MAX_LAG = 16;

    /** A correlation has levelled off where it falls by less than this share of its steepest fall. */
    private static final double LEVELLED = 0.15;

    /** A residual counts as no more than this many standard deviations, for it may be a line that is not yet found. */
    private static final double MOST_SIGMAS = 5;

    private NoiseSize() {}

    /** Returns a first estimate from the lowest quarter of each block, since peaks may cover all that is higher. */
    static Noise rough(double[] y, double[] baseline, Noise least) {
        Law law = least.law();
        int[] points =
                IntStream.range(0, y.length).filter(k -> !least.blank()[k]).toArray();
        double[] rest = Arrays.stream(points)
                .mapToDouble(k -> law.even(y[k]) - law.even(baseline[k]))
                .toArray();
        int blocks = blocks(rest.length);
        double[] middles = new double[blocks];
        double[] variances = new double[blocks];
        double[] roughness = new double[blocks];
        for (int b = 0; b < blocks; b++) {
            int from = start(b, blocks, rest.length);
            double[] block = Arrays.copyOfRange(rest, from, start(b + 1, blocks, rest.length));
            double[] steps = new double[block.length - 1];
            Arrays.setAll(steps, k -> Math.abs(block[k + 1] - block[k]));
            Arrays.sort(block);
            // In Gaussian noise the 5% and the 25% quantile lie 0.97 deviations apart. The second term carries that
            // over to the logarithm of gamma noise, and is exact for a single spectrum.
            double spread = block[block.length / 4] - block[block.length / 20];
            double sigma = spread / (0.97 + (law == Law.MULTIPLICATIVE ? 0.43 * spread : 0));
            middles[b] = points[from + block.length / 2];
            variances[b] = sigma * sigma;
            roughness[b] = Medians.of(steps, 0, steps.length) / (sigma + Double.MIN_NORMAL);
        }
        // Noise that is smoothed over s points has a median step of about 1.6 / s standard deviations.
        double sharing = Math.min(MAX_LAG, 1.6 / Medians.of(roughness, 0, blocks));
        return sized(least, middles, Medians.running(variances, 2), Math.max(1.5, sharing), 0);
    }

    /**
     * Measures the noise on what floor and lines leave.
     *
     * @param weights how well the floor is seen at each point
     * @param before the last estimate
     * @param least the same law, with the least dispersions that it can have
     */
    static Noise measured(double[] y, double[] floor, double[] lines, double[] weights, Noise before, Noise least) {
        int n = y.length;
        double[] trust = new double[n];
        double[] sigmas = new double[n];
        for (int k = 0; k < n; k++) {
            double sigma = Math.sqrt(before.variance(k, floor[k] + lines[k]));
            trust[k] = least.blank()[k] ? 0 : weights[k];
            sigmas[k] = Math.max(-MOST_SIGMAS, Math.min(MOST_SIGMAS, (y[k] - floor[k] - lines[k]) / sigma));
        }
        if (Arrays.stream(trust).filter(each -> each > 0).count() < Math.max(MAX_LAG, n / 10)) {
            return before;
        }
        double[] correlations = correlations(sigmas, trust);
        double misfit = correlations[correlations.length - 1];
        double sharing = Math.max(
                1, 2 * Arrays.stream(correlations).map(each -> each - misfit).sum() - 1);
        int blocks = blocks((int) (n / Math.max(1, sharing / 2)));
        double[] middles = new double[blocks];
        double[] squares = new double[blocks];
        double[] counts = new double[blocks];
        for (int b = 0; b < blocks; b++) {
            middles[b] = (start(b, blocks, n) + start(b + 1, blocks, n) - 1) / 2.0;
            for (int k = start(b, blocks, n); k < start(b + 1, blocks, n); k++) {
                squares[b] += trust[k] * sigmas[k] * sigmas[k] * before.dispersions()[k];
                counts[b] += trust[k];
            }
        }
        // The variance of a square is 2 for Gaussian noise, and up to 8 for gamma noise.
        double spread = 2 + (least.law() == Law.MULTIPLICATIVE ? 6 * Math.min(1, before.typical()) : 0);
        return sized(least, middles, smoothed(squares, counts, spread * sharing), sharing, misfit);
    }

    /** Returns the correlations from lag 0 on, until they vanish or level off. The last is what they come down to. */
    private static double[] correlations(double[] sigmas, double[] trust) {
        double[] roots = Arrays.stream(trust).map(Math::sqrt).toArray();
        double[] weighted = new double[sigmas.length];
        Arrays.setAll(weighted, k -> roots[k] * sigmas[k]);
        double count = Matrices.dot(roots, roots);
        double variance = Matrices.dot(weighted, weighted) / count;
        double chance = 2 * Math.sqrt(Matrices.dot(trust, trust)) / count;
        double[] correlations = new double[2 + Math.min(MAX_LAG, sigmas.length / 8)];
        correlations[0] = 1;
        double steepest = 0;
        int lag = 1;
        for (; lag + 1 < correlations.length; lag++) {
            int pairs = sigmas.length - lag;
            double here = Matrices.dot(weighted, 0, weighted, lag, pairs)
                    / Matrices.dot(roots, 0, roots, lag, pairs)
                    / variance;
            if (!(here > chance * Math.sqrt(lag))) {
                break;
            }
            correlations[lag] = Math.min(here, correlations[lag - 1]);
            double fall = correlations[lag - 1] - correlations[lag];
            steepest = Math.max(steepest, fall);
            if (fall < LEVELLED * steepest) {
                break;
            }
        }
        return Arrays.copyOf(correlations, lag + 1);
    }

    /** Returns the variances of the blocks: all alike, unless they differ by more than chance. */
    private static double[] smoothed(double[] squares, double[] counts, double pointsPerWeight) {
        int blocks = squares.length;
        double mean = Matrices.sum(squares, 0, blocks) / Matrices.sum(counts, 0, blocks);
        double[] logs = new double[blocks];
        double[] weights = new double[blocks];
        double misfit = 0;
        for (int b = 0; b < blocks; b++) {
            weights[b] = squares[b] > 0 && counts[b] > pointsPerWeight ? counts[b] / pointsPerWeight : 0;
            logs[b] = weights[b] > 0 ? Math.log(squares[b] / counts[b] / mean) + 0.5 / weights[b] : 0;
            misfit += weights[b] * logs[b] * logs[b];
        }
        boolean alike = blocks < 3 || misfit < blocks + 4 * Math.sqrt(2.0 * blocks);
        return Arrays.stream(
                        alike
                                ? new double[blocks]
                                : new Smoothing(weights, 0).bent(logs).smooth(logs))
                .map(log -> mean * Math.exp(log))
                .toArray();
    }

    private static int blocks(int points) {
        return Math.max(1, Math.min(MAX_BLOCKS, points / BLOCK_POINTS));
    }

    static int start(int block, int blocks, int points) {
        return (int) ((long) block * points / blocks);
    }

    private static Noise sized(Noise least, double[] middles, double[] variances, double sharing, double misfit) {
        int last = middles.length - 1;
        Polyline curve = last == 0 ? null : new Polyline(middles, variances);
        double[] sizes = new double[least.blank().length];
        for (int k = 0; k < sizes.length; k++) {
            double size = curve == null ? variances[0] : curve.at(Math.max(middles[0], Math.min(middles[last], k)));
            sizes[k] = Math.max(least.dispersions()[k], size);
        }
        return least.with(least.law(), sizes, sharing, misfit);
    }
}
