package ionlines.peaks;

import ionlines.baseline.Baseline;
import ionlines.baseline.Polyline;
import ionlines.linalg.Matrices;
import ionlines.linalg.Medians;
import ionlines.peaks.Noise.Law;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/**
 * What lies between the peaks of a spectrum.
 *
 * @param curve what the baseline method gave
 * @param floor that curve, moved to the mean of the points between the peaks
 */
record Ground(double[] curve, double[] floor, Noise noise) {
    /** The floor is a smooth curve and has errors of its own, so a dip must gain this many thresholds. */
    static final double DIP_THRESHOLDS = 3;

    private static final int PASSES = 3;
    private static final int MAX_LAG = 4;
    private static final int BLOCK_POINTS = 48;
    /** More than any common window makes neighbours share. */
    private static final double SMOOTH_SHARING = 2.5;
    /** Weak peaks that stay in the noise make it less lopsided than this. */
    private static final double CROWD_SKEWNESS = 0.5;
    /** The root of a cell with this many counts has nearly Gaussian noise of constant size. */
    private static final double CELL_COUNTS = 16;
    /** Fewer cells do not tell a slope from a peak. */
    private static final int MIN_CELLS = 16;
    /** Anscombe's term under the root. */
    private static final double ROOT_OFFSET = 0.375;

    /** Returns the baseline of a spectrum, on the scale where its noise is even. */
    static double[] curve(double[] y, Noise noise, Baseline method) {
        if (noise.cut() > 0) {
            return new double[y.length];
        }
        return switch (noise.law()) {
            case ADDITIVE -> method.of(y);
            case COUNTING -> counted(y, Math.max(noise.dispersion(), typicalCount(y)), method);
            case MULTIPLICATIVE ->
                Arrays.stream(method.of(Arrays.stream(y).map(Math::log).toArray()))
                        .map(Math::exp)
                        .toArray();
        };
    }

    /** Returns the size of one count, within a factor of two, from the steps between neighbours. */
    private static double typicalCount(double[] y) {
        double[] steps = IntStream.range(0, y.length - 1)
                .filter(i -> y[i] + y[i + 1] > 0)
                .mapToDouble(i -> Math.pow(y[i] - y[i + 1], 2) / (y[i] + y[i + 1]))
                .toArray();
        return steps.length == 0 ? 1 : Math.max(Double.MIN_NORMAL, 2 * Medians.of(steps, 0, steps.length));
    }

    /** Sums up sparse counts in cells first, since no method for Gaussian noise can stand on empty bins. */
    private static double[] counted(double[] y, double count, Baseline method) {
        for (int wanted = y.length; ; wanted /= 2) {
            int cells = wanted;
            double points = (double) y.length / cells;
            double[] centres = new double[cells];
            double[] roots = new double[cells];
            for (int c = 0; c < cells; c++) {
                int from = (int) (c * points);
                int to = c + 1 == cells ? y.length : (int) ((c + 1) * points);
                centres[c] = (from + to - 1) / 2.0;
                roots[c] =
                        Math.sqrt(Math.max(0, Matrices.sum(y, from, to)) * points / (to - from) / count + ROOT_OFFSET);
            }
            double median = Medians.of(roots, 0, cells);
            if (median * median >= CELL_COUNTS || cells < 2 * MIN_CELLS) {
                OptionalDouble lambda = method.lambda().stream()
                        .map(given -> given / Math.pow(points, 4))
                        .findAny();
                Polyline curve = new Polyline(
                        centres,
                        2 * median * median < CELL_COUNTS
                                ? Arrays.stream(roots).map(root -> median).toArray()
                                : new Baseline(method.method(), lambda, method.denoiser()).of(roots));
                return IntStream.range(0, y.length)
                        .mapToDouble(i -> Math.max(ROOT_OFFSET, Math.pow(Math.max(0, curve.at(i)), 2)) * count / points)
                        .toArray();
            }
        }
    }

    /**
     * Measures the level and the noise of the points that do not stand out from a baseline.
     *
     * @param doubtful points to leave out
     * @param least the law of the noise, with the least dispersion that it can have
     */
    static Ground of(double[] y, double[] curve, boolean[] doubtful, Noise least, double thresholdNats) {
        if (least.cut() > 0) {
            return new Ground(curve, curve, least);
        }
        Ground ground = rough(y, curve, doubtful, least);
        for (int pass = 0; pass < PASSES; pass++) {
            boolean[] masked = Runs.mask(y, ground.floor, ground.noise, thresholdNats, 1);
            // A first baseline that has climbed a crowd of peaks leaves their valleys far below it.
            boolean[] below = Runs.mask(y, ground.floor, ground.noise, DIP_THRESHOLDS * thresholdNats, -1);
            IntStream.range(0, y.length).forEach(i -> masked[i] |= below[i] || doubtful[i]);
            ground = ground.refined(y, masked, least);
        }
        return ground;
    }

    /** A first estimate, which a crowd of peaks does not spoil. */
    private static Ground rough(double[] y, double[] curve, boolean[] doubtful, Noise least) {
        if (least.law() == Law.COUNTING) {
            return moved(curve, 1, least, typicalCount(y), 2);
        }
        boolean additive = least.law() == Law.ADDITIVE;
        boolean few = IntStream.range(0, y.length).filter(i -> !doubtful[i]).count() < y.length / 10 + 1;
        double[] rest = IntStream.range(0, y.length)
                .filter(i -> few || !doubtful[i])
                .mapToDouble(i -> additive ? y[i] - curve[i] : Math.log(y[i] / curve[i]))
                .toArray();
        double quiet = quietSigma(rest);
        // In Gaussian noise the 5% and the 25% quantile lie 0.97 deviations apart. Peaks may cover all that is higher.
        double quartile = Medians.ranked(rest, rest.length, rest.length / 4);
        double spread = quartile - Medians.ranked(rest, rest.length, rest.length / 20);
        // The second terms carry both figures over to the logarithm of gamma noise, and are exact for a single
        // spectrum.
        double sigma = Math.min(quiet, spread / (0.97 + (additive ? 0 : 0.43 * spread)));
        double level = Math.max(quartile, spread > 3 * sigma ? -sigma : quartile) + 0.674 * sigma;
        return moved(curve, additive ? level : Math.exp(level + 0.57 * sigma * sigma), least, sigma * sigma, 2);
    }

    /** Returns the standard deviation in the quietest tenth of the spectrum, on the high side. */
    private static double quietSigma(double[] rest) {
        double[] variances = IntStream.range(0, rest.length / BLOCK_POINTS)
                .mapToDouble(b -> variance(Arrays.copyOfRange(rest, b * BLOCK_POINTS, (b + 1) * BLOCK_POINTS)))
                .toArray();
        return variances.length < 4
                ? Double.POSITIVE_INFINITY
                : Math.sqrt(2 * Medians.ranked(variances, variances.length, variances.length / 10));
    }

    private static double variance(double[] values) {
        double mean = Arrays.stream(values).average().orElseThrow();
        return Arrays.stream(values).map(v -> (v - mean) * (v - mean)).sum() / (values.length - 1);
    }

    private static Ground moved(double[] curve, double level, Noise least, double dispersion, double sharing) {
        return new Ground(
                curve,
                Arrays.stream(curve)
                        .map(value -> least.law() == Law.ADDITIVE ? value + level : value * level)
                        .toArray(),
                new Noise(least.law(), Math.max(least.dispersion(), dispersion), sharing, 0));
    }

    /** Takes the moments of the points that are not masked, if there are enough of them. */
    private Ground refined(double[] y, boolean[] masked, Noise least) {
        int[] free = IntStream.range(0, y.length).filter(i -> !masked[i]).toArray();
        if (free.length < Math.max(4 * MAX_LAG, y.length / 10)) {
            return this;
        }
        Law law = noise.law();
        double values = Arrays.stream(free).mapToDouble(i -> y[i]).sum();
        double expected = Arrays.stream(free).mapToDouble(i -> curve[i]).sum();
        double level =
                switch (law) {
                    case ADDITIVE -> (values - expected) / free.length;
                    // Empty bins alone do not show that nothing can come.
                    case COUNTING -> Math.max(values, noise.dispersion()) / expected;
                    case MULTIPLICATIVE ->
                        Arrays.stream(free).mapToDouble(i -> y[i] / curve[i]).sum() / free.length;
                };
        double[] means = moved(curve, level, least, 0, 1).floor;
        double[] deviations = new double[y.length];
        Arrays.setAll(deviations, i -> masked[i] ? 0 : (y[i] - means[i]) / Math.sqrt(law.growth(means[i])));
        double dispersion = Matrices.dot(deviations, deviations) / free.length;
        double shared = 1;
        for (int lag = 1; lag <= MAX_LAG; lag++) {
            double correlation =
                    Matrices.dot(deviations, 0, deviations, lag, y.length - lag) / free.length / dispersion;
            shared += correlation > 2 / Math.sqrt(free.length) ? 2 * correlation : 0;
        }
        // Gaussian noise may be smooth, but it is never lopsided. What is both is a crowd with no floor in between.
        double skewness = Arrays.stream(deviations).map(d -> d * d * d).sum() / free.length / Math.pow(dispersion, 1.5);
        if (law == Law.ADDITIVE
                && shared > SMOOTH_SHARING
                && skewness > CROWD_SKEWNESS + 3 * Math.sqrt(6 * shared / free.length)) {
            double[] bends = IntStream.range(1, y.length - 1)
                    .mapToDouble(i -> Math.abs(y[i - 1] - 2 * y[i] + y[i + 1]))
                    .toArray();
            // In white noise, a tenth of the second differences are under 0.31 standard deviations.
            double sigma = Medians.ranked(bends, bends.length, bends.length / 10) / 0.31;
            return new Ground(curve, floor, new Noise(law, Math.max(least.dispersion(), sigma * sigma), 2, 0));
        }
        return moved(curve, level, least, dispersion, shared);
    }
}
