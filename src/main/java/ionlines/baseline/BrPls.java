package ionlines.baseline;

import ionlines.linalg.LogSum;
import ionlines.linalg.Matrices;
import java.util.Arrays;

/**
 * Bayesian reweighted penalised least squares (Wang et al., Nucl. Sci. Tech. 33, 2022). Each point is weighted by the
 * probability that it holds no peak, given Gaussian noise and exponentially distributed peak heights.
 */
public final class BrPls {
    private static final int MAX_ITERATIONS = 50;
    private static final double TOLERANCE = 1e-6;
    private static final int SCAN_ITERATIONS = 8;

    /** A change of the peak share, or of the noise, that no longer matters. */
    private static final double SETTLED = 1e-3;
    /** Nats per effective parameter. Twice Akaike's, because the weights add freedom that the smoother does not count. */
    private static final double PARAMETER_COST = 2;

    private static final double SUSPECT_PEAK_SHARE = 0.3;
    /** A sketch keeps this many points to its shortest smoothing length, and enough in all to tell noise from peaks. */
    private static final double SKETCH_SCALE = 2;

    private static final double SKETCH_POINTS = 128;

    /**
     * A baseline.
     *
     * @param weights the probability that each point holds no peak
     * @param converged false if an iteration limit was reached
     */
    public record Fit(double[] baseline, double[] weights, double lambda, boolean converged) {}

    private record Choice(BrPls state, double lambda, double cost) {}

    private final double[] y;
    private final boolean[] excluded;
    private final double included;
    private double[] weights;
    private double[] baseline;
    private double peakShare = 0.5;
    private double sigma;
    private double meanPeak;

    private BrPls(double[] y, boolean[] excluded) {
        if (excluded.length != y.length) {
            throw new IllegalArgumentException("excluded must be as long as y");
        }
        this.y = y;
        this.excluded = excluded;
        weights = new double[y.length];
        boolean finite = true;
        for (int i = 0; i < y.length; i++) {
            weights[i] = excluded[i] ? 0 : 1;
            finite &= Double.isFinite(y[i]);
        }
        if (y.length < 3 || !finite) {
            throw new IllegalArgumentException("a baseline needs three or more values, all finite");
        }
        included = Matrices.sum(weights, 0, y.length);
        baseline = y;
    }

    /** Runs the method as published. For the same smoothness, {@code lambda} grows as the length to the fourth. */
    public static Fit fit(double[] y, double lambda) {
        requireSmoothness(lambda);
        return new BrPls(y, new boolean[y.length]).converge(lambda);
    }

    static void requireSmoothness(double lambda) {
        if (!(lambda > 0) || Double.isInfinite(lambda)) {
            throw new IllegalArgumentException("lambda must be positive and finite, not " + lambda);
        }
    }

    /**
     * Chooses the smoothness by the penalised likelihood of the method's own mixture model.
     *
     * @param excluded points known to hold peaks; at least two must be left
     * @param minScale the shortest smoothing length to try, in points; λ is its fourth power
     */
    public static Fit fitAutomatic(double[] y, boolean[] excluded, double minScale) {
        return fitAutomatic(y, excluded, minScale, PARAMETER_COST);
    }

    /** Does the same at another price, in nats, for each effective parameter. */
    static Fit fitAutomatic(double[] y, boolean[] excluded, double minScale, double parameterCost) {
        Choice best = choose(y, excluded, minScale, parameterCost, 2);
        return best.state().converge(best.lambda());
    }

    /** Returns a first guess: on merged points, from every other smoothness, and not iterated to the end. */
    static double[] sketch(double[] y, double minScale) {
        int merged = (int) Math.max(1, Math.min(minScale / SKETCH_SCALE, y.length / SKETCH_POINTS));
        double[] middles = new double[(y.length + merged - 1) / merged];
        double[] means = new double[middles.length];
        for (int i = 0; i < means.length; i++) {
            int end = Math.min(y.length, (i + 1) * merged);
            middles[i] = (i * merged + end - 1) / 2.0;
            means[i] = Matrices.sum(y, i * merged, end) / (end - i * merged);
        }
        Choice best = choose(means, new boolean[means.length], minScale / merged, PARAMETER_COST, 1);
        double[] baseline = new double[y.length];
        Arrays.setAll(baseline, new Polyline(middles, best.state().baseline)::at);
        return baseline;
    }

    private static Choice choose(double[] y, boolean[] excluded, double minScale, double parameterCost, int perOctave) {
        // From stiff to supple, keeping the weights: a supple curve started afresh would climb the peaks.
        Choice best = scan(y, excluded, minScale, parameterCost, perOctave, false);
        // But a stiff curve cuts under a hump of the baseline itself, and does not regain it.
        if (best.state().peakShare > SUSPECT_PEAK_SHARE) {
            Choice afresh = scan(y, excluded, minScale, parameterCost, perOctave, true);
            best = afresh.cost() < best.cost() ? afresh : best;
        }
        return best;
    }

    private static Choice scan(
            double[] y, boolean[] excluded, double minScale, double parameterCost, int perOctave, boolean afresh) {
        double scale = Math.max(y.length / 2.0, minScale);
        BrPls state = new BrPls(y, excluded);
        Choice best = new Choice(state, Math.pow(scale, 4), Double.POSITIVE_INFINITY);
        for (int worse = 0;
                scale >= minScale && (afresh || worse < 2 * perOctave);
                scale /= Math.pow(2, 1.0 / perOctave)) {
            BrPls next = new BrPls(y, excluded);
            if (!afresh) {
                next.weights = state.weights;
                next.peakShare = state.peakShare;
            }
            state = next;
            double lambda = Math.pow(scale, 4);
            double cost = state.scanCost(lambda, parameterCost);
            worse = cost > best.cost() + parameterCost ? worse + 1 : 0;
            best = cost < best.cost() ? new Choice(state, lambda, cost) : best;
        }
        return best;
    }

    private Fit converge(double lambda) {
        for (int outer = 0; outer < MAX_ITERATIONS; outer++) {
            boolean settled = false;
            for (int inner = 0; inner < MAX_ITERATIONS && !settled; inner++) {
                double[] before = baseline;
                if (!iterate(lambda)) {
                    return new Fit(baseline, weights, lambda, true);
                }
                settled = hasSettled(before);
            }
            double previousShare = peakShare;
            updatePeakShare();
            if (Math.abs(peakShare - previousShare) < SETTLED) {
                return new Fit(baseline, weights, lambda, settled);
            }
        }
        return new Fit(baseline, weights, lambda, false);
    }

    private boolean hasSettled(double[] before) {
        double change = 0;
        double size = 0;
        for (int i = 0; i < y.length; i++) {
            change += (baseline[i] - before[i]) * (baseline[i] - before[i]);
            size += baseline[i] * baseline[i];
        }
        // The published test is relative to the baseline, which may be zero; a thousandth of the noise is as good.
        return change <= TOLERANCE * TOLERANCE * size || change <= 1e-6 * sigma * sigma * y.length;
    }

    private double scanCost(double lambda, double parameterCost) {
        for (int i = 0; i < SCAN_ITERATIONS; i++) {
            double previousShare = peakShare;
            double previousSigma = sigma;
            if (!iterate(lambda)) {
                return Double.POSITIVE_INFINITY;
            }
            updatePeakShare();
            if (Math.abs(peakShare - previousShare) < SETTLED && Math.abs(sigma - previousSigma) < SETTLED * sigma) {
                break;
            }
        }
        return parameterCost * new Smoother(weights, lambda).degreesOfFreedom() - logLikelihood();
    }

    /** A point's density is that of the noise over its weight or, where the weight vanishes, that of a peak. */
    private double logLikelihood() {
        double logNoiseTop = Math.log((1 - peakShare) / (sigma * Math.sqrt(2 * Math.PI)));
        double logPeakTop = Math.log(peakShare / meanPeak) + sigma * sigma / (2 * meanPeak * meanPeak);
        LogSum logWeights = new LogSum();
        double sum = 0;
        for (int i = 0; i < y.length; i++) {
            double residual = y[i] - baseline[i];
            double weight = weight(residual, sigma, meanPeak, peakShare);
            if (!excluded[i] && weight > 1e-100) {
                sum += logNoiseTop - residual * residual / (2 * sigma * sigma);
                logWeights.add(weight);
            } else if (!excluded[i]) {
                sum += logPeakTop - residual / meanPeak;
            }
        }
        return sum - logWeights.total();
    }

    /** Smooths and reweights once. Returns false when a side has too few residuals to go on. */
    private boolean iterate(double lambda) {
        baseline = new Smoother(weights, lambda).smooth(y);
        long above = 0;
        long below = 0;
        double sumAbove = 0;
        double squaresBelow = 0;
        // Without branches on the sign, which no processor can foresee in noise.
        for (int i = 0; i < y.length; i++) {
            double residual = excluded[i] ? 0 : y[i] - baseline[i];
            double rise = (residual + Math.abs(residual)) / 2;
            above += Double.doubleToRawLongBits(0 - residual) >>> 63;
            below += Double.doubleToRawLongBits(residual) >>> 63;
            sumAbove += rise;
            squaresBelow += (residual - rise) * (residual - rise);
        }
        if (above < 2 || below < 2 || squaresBelow == 0) {
            return false;
        }
        meanPeak = sumAbove / (double) above;
        sigma = Math.sqrt(squaresBelow / (double) below);
        reweight();
        return true;
    }

    private void reweight() {
        weights = new double[y.length];
        double odds = odds(sigma, meanPeak, peakShare);
        double perResidual = 1 / (sigma * Math.sqrt(2));
        double shift = sigma / (meanPeak * Math.sqrt(2));
        for (int i = 0; i < y.length; i++) {
            weights[i] = excluded[i] ? 0 : weight(odds, (y[i] - baseline[i]) * perResidual - shift);
        }
    }

    private void updatePeakShare() {
        // The weight of an excluded point is zero.
        double mean = included == 0 ? 1 : Matrices.sum(weights, 0, y.length) / included;
        peakShare = Math.max(1e-6, Math.min(1 - 1e-6, 1 - mean));
    }

    /** The paper's Eq. 21, with (1 + erf u)·exp(u²) written as erfcx(-u) so that it cannot become 0 x infinity. */
    static double weight(double residual, double sigma, double meanPeak, double peakShare) {
        return weight(odds(sigma, meanPeak, peakShare), (residual / sigma - sigma / meanPeak) / Math.sqrt(2));
    }

    private static double weight(double odds, double u) {
        return 1 / (1 + odds * Erfcx.of(-u));
    }

    private static double odds(double sigma, double meanPeak, double peakShare) {
        return peakShare / (1 - peakShare) * Math.sqrt(Math.PI / 2) * sigma / meanPeak;
    }
}
