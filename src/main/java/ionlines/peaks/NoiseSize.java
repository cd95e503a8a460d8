package ionlines.peaks;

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

    /** By chance, the variance over the roughness differs between blocks by less than this factor. */
    private static final double CROWD_RATIO = 4;

    /** That ratio is least for white noise. A block shows less only where the floor has followed its noise. */
    private static final double WHITE_RATIO = 1 / (70 * 0.6745 * 0.6745);

    /** A median of differences tells about as much as the squares of this share of its points. */
    private static final double ROUGHNESS_WORTH = 0.15;

    private NoiseSize() {}

    /** Returns a first estimate from the lowest quarter of each block, since peaks may cover all that is higher. */
    static Noise rough(double[] y, double[] baseline, Noise least) {
        Law law = least.law();
        double[] rest = new double[y.length];
        Arrays.setAll(rest, k -> law.even(y[k]) - law.even(baseline[k]));
        int[][] blocks = blocks(least);
        double[] variances = new double[blocks.length];
        double[] steps = new double[blocks.length];
        for (int b = 0; b < blocks.length; b++) {
            double[] block =
                    Arrays.stream(blocks[b]).mapToDouble(k -> rest[k]).sorted().toArray();
            // In Gaussian noise the 5% and the 25% quantile lie 0.97 deviations apart. The second term carries that
            // over to the logarithm of gamma noise, and is exact for a single spectrum.
            double spread = block[block.length / 4] - block[block.length / 20];
            double sigma = spread / (0.97 + (law == Law.MULTIPLICATIVE ? 0.43 * spread : 0));
            variances[b] = sigma * sigma;
            steps[b] = difference(rest, blocks[b], 1, 1) / (sigma + Double.MIN_NORMAL);
        }
        // Noise that is smoothed over s points has a median step of about 1.6 / s standard deviations.
        double sharing = Math.max(1.5, Math.min(MAX_LAG, 1.6 / Medians.of(steps, 0, steps.length)));
        double[] own = withoutCrowds(Medians.running(variances, 2), roughness(rest, blocks, sharing));
        return sized(least, blocks, own, sharing, 0);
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
        double[] rest = new double[n];
        double[] sigmas = new double[n];
        for (int k = 0; k < n; k++) {
            trust[k] = least.blank()[k] ? 0 : weights[k];
            rest[k] = (y[k] - floor[k] - lines[k]) / Math.sqrt(least.law().growth(floor[k] + lines[k]));
            sigmas[k] = Math.max(-MOST_SIGMAS, Math.min(MOST_SIGMAS, rest[k] / Math.sqrt(before.dispersions()[k])));
        }
        int[][] blocks = blocks(least);
        double[] variances = new double[blocks.length];
        double[] counts = new double[blocks.length];
        for (int b = 0; b < blocks.length; b++) {
            counts[b] = Arrays.stream(blocks[b]).mapToDouble(k -> trust[k]).sum();
            double squares = Arrays.stream(blocks[b])
                    .mapToDouble(k -> trust[k] * sigmas[k] * sigmas[k] * before.dispersions()[k])
                    .sum();
            variances[b] = counts[b] >= Math.min(MAX_LAG, blocks[b].length / 4) ? squares / counts[b] : 0;
        }
        if (Matrices.max(variances) == 0) {
            return before;
        }
        double[] own = withoutCrowds(variances, roughness(rest, blocks, before.sharing()));
        for (int b = 0; b < blocks.length; b++) {
            if (own[b] != variances[b]) {
                Arrays.stream(blocks[b]).forEach(k -> trust[k] = 0);
                counts[b] = ROUGHNESS_WORTH * blocks[b].length;
            }
        }
        double[] correlations = correlations(sigmas, trust);
        double misfit = correlations[correlations.length - 1];
        double sharing = Math.max(1, 2 * (Arrays.stream(correlations).sum() - misfit * correlations.length) - 1);
        // The variance of a square is 2 for Gaussian noise, and up to 8 for gamma noise.
        double spread = 2 + (least.law() == Law.MULTIPLICATIVE ? 6 * Math.min(1, before.typical()) : 0);
        Matrices.scale(counts, 1 / (spread * sharing));
        return sized(least, blocks, smoothed(own, counts), sharing, misfit);
    }

    /**
     * Noise may change its size along a spectrum, but not its texture. So a block gets the variance that suits its roughness
     * if it has none, or is far too smooth for its own: it then holds lines that are not yet found.
     */
    private static double[] withoutCrowds(double[] variances, double[] roughness) {
        double[] ratios = IntStream.range(0, variances.length)
                .mapToDouble(b -> variances[b] / roughness[b])
                .filter(ratio -> ratio > 0 && Double.isFinite(ratio))
                .sorted()
                .toArray();
        if (ratios.length == 0) {
            return variances;
        }
        double most = CROWD_RATIO * Math.max(WHITE_RATIO, ratios[ratios.length / 8]);
        double usual = ratios[
                (int) Arrays.stream(ratios).filter(ratio -> ratio <= most).count() / 2];
        double[] own = new double[variances.length];
        for (int b = 0; b < own.length; b++) {
            boolean stands = roughness[b] == 0 || (variances[b] > 0 && variances[b] <= most * roughness[b]);
            own[b] = stands ? variances[b] : usual * roughness[b];
        }
        return own;
    }

    /** Returns a measure of each block's variance that is blind to what is smooth. */
    private static double[] roughness(double[] rest, int[][] blocks, double sharing) {
        return Arrays.stream(blocks)
                .mapToDouble(block -> Math.pow(difference(rest, block, 4, stride(sharing)), 2))
                .toArray();
    }

    /** Returns how far apart two points must be for their noise to differ. */
    static int stride(double sharing) {
        return (int) Math.max(1, sharing - 1);
    }

    /** Returns the median size of the differences of an order. */
    private static double difference(double[] values, int[] points, int order, int stride) {
        double[] part = Arrays.stream(points).mapToDouble(k -> values[k]).toArray();
        int count = part.length;
        for (int i = 0; i < order && count > stride; i++, count -= stride) {
            for (int k = 0; k + stride < count; k++) {
                part[k] -= part[k + stride];
            }
        }
        Arrays.setAll(part, k -> Math.abs(part[k]));
        return Medians.ranked(part, count, count / 2);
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
    private static double[] smoothed(double[] variances, double[] weights) {
        int blocks = variances.length;
        double mean = Matrices.dot(variances, weights) / Matrices.sum(weights, 0, blocks);
        double[] logs = new double[blocks];
        double misfit = 0;
        for (int b = 0; b < blocks; b++) {
            weights[b] = variances[b] > 0 && weights[b] > 0.5 ? weights[b] : 0;
            logs[b] = weights[b] > 0 ? Math.log(variances[b] / mean) + 0.5 / weights[b] : 0;
            misfit += weights[b] * logs[b] * logs[b];
        }
        double lowest = Arrays.stream(logs).min().orElseThrow();
        double highest = Matrices.max(logs);
        boolean alike = blocks < 3 || misfit < blocks + 4 * Math.sqrt(2.0 * blocks);
        return Arrays.stream(
                        alike
                                ? new double[blocks]
                                : new Smoothing(weights, 0).bent(logs).smooth(logs))
                .map(log -> mean * Math.exp(Math.max(lowest, Math.min(highest, log))))
                .toArray();
    }

    /** Returns the points that are not blank, block by block. */
    private static int[][] blocks(Noise noise) {
        int[] points = IntStream.range(0, noise.blank().length)
                .filter(k -> !noise.blank()[k])
                .toArray();
        int count = Math.max(1, Math.min(MAX_BLOCKS, points.length / BLOCK_POINTS));
        int[][] blocks = new int[count][];
        Arrays.setAll(
                blocks,
                b -> Arrays.copyOfRange(points, start(b, count, points.length), start(b + 1, count, points.length)));
        return blocks;
    }

    static int start(int block, int blocks, int points) {
        return (int) ((long) block * points / blocks);
    }

    /** Interpolates between the blocks, and stays level beyond them. */
    private static Noise sized(Noise least, int[][] blocks, double[] variances, double sharing, double misfit) {
        double[] sizes = new double[least.blank().length];
        for (int k = 0, b = 0; k < sizes.length; k++) {
            int next = Math.min(b + 1, blocks.length - 1);
            int left = blocks[b][blocks[b].length / 2];
            int right = blocks[next][blocks[next].length / 2];
            double share = k <= left || right == left ? 0 : (double) (k - left) / (right - left);
            sizes[k] = Math.max(least.dispersions()[k], variances[b] + share * (variances[next] - variances[b]));
            b = k < right ? b : next;
        }
        return least.with(least.law(), sizes, sharing, misfit);
    }
}
