package ionlines.baseline;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Bayesian reweighted penalised least squares (Wang et al., Nucl. Sci. Tech. 33, 2022). Each point is weighted by the
 * probability that it holds no peak, given Gaussian noise and exponentially distributed peak heights.
 */
public final class BrPls {
    private static final int MAX_ITERATIONS = 50;
    private static final double TOLERANCE = 1e-6;
    private static final int SCAN_ITERATIONS = 8;
    /** Nats per effective parameter. Twice Akaike's, because the weights add freedom that the smoother does not count. */
    private static final double PARAMETER_COST = 2;

    private static final double SUSPECT_PEAK_SHARE = 0.3;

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
    private double[] weights;
    private double[] baseline;
    private double peakShare = 0.5;
    private double sigma;
    private double meanPeak;

    private BrPls(double[] y, boolean[] excluded) {
        if (y.length < 3 || !Arrays.stream(y).allMatch(Double::isFinite)) {
            throw new IllegalArgumentException("a baseline needs three or more values, all finite");
        }
        this.y = y;
        this.excluded = excluded;
        weights = new double[y.length];
        Arrays.setAll(weights, i -> excluded[i] ? 0 : 1);
        baseline = y;
    }

    /** Runs the method as published. For the same smoothness, {@code lambda} grows as the length to the fourth. */
    public static Fit fit(double[] y, double lambda) {
        return new BrPls(y, new boolean[y.length]).converge(lambda);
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
        // From stiff to supple, keeping the weights: a supple curve started afresh would climb the peaks.
        Choice best = scan(y, excluded, minScale, parameterCost, false);
        // But a stiff curve cuts under a hump of the baseline itself, and does not regain it.
        if (best.state().peakShare > SUSPECT_PEAK_SHARE) {
            Choice afresh = scan(y, excluded, minScale, parameterCost, true);
            best = afresh.cost() < best.cost() ? afresh : best;
        }
        return best.state().converge(best.lambda());
    }

    private static Choice scan(double[] y, boolean[] excluded, double minScale, double parameterCost, boolean afresh) {
        double scale = Math.max(y.length / 2.0, minScale);
        BrPls state = new BrPls(y, excluded);
        Choice best = new Choice(state, Math.pow(scale, 4), Double.POSITIVE_INFINITY);
        for (int worse = 0; scale >= minScale && (afresh || worse < 4); scale /= Math.sqrt(2)) {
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
            if (Math.abs(peakShare - previousShare) < 1e-3) {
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
            if (!iterate(lambda)) {
                return Double.POSITIVE_INFINITY;
            }
            updatePeakShare();
        }
        double cost = parameterCost * new Smoother(weights, lambda).degreesOfFreedom();
        for (int i = 0; i < y.length; i++) {
            if (!excluded[i]) {
                cost -= logDensity(y[i] - baseline[i]);
            }
        }
        return cost;
    }

    private double logDensity(double residual) {
        double logNoise = Math.log((1 - peakShare) / (sigma * Math.sqrt(2 * Math.PI)))
                - residual * residual / (2 * sigma * sigma);
        double weight = weight(residual, sigma, meanPeak, peakShare);
        if (weight > 1e-100) {
            return logNoise - Math.log(weight);
        }
        return Math.log(peakShare / meanPeak) + sigma * sigma / (2 * meanPeak * meanPeak) - residual / meanPeak;
    }

    /** Smooths and reweights once. Returns false when a side has too few residuals to go on. */
    private boolean iterate(double lambda) {
        baseline = new Smoother(weights, lambda).smooth(y);
        int above = 0;
        int below = 0;
        double sumAbove = 0;
        double squaresBelow = 0;
        for (int i = 0; i < y.length; i++) {
            double residual = excluded[i] ? 0 : y[i] - baseline[i];
            if (residual > 0) {
                above++;
                sumAbove += residual;
            } else if (residual < 0) {
                below++;
                squaresBelow += residual * residual;
            }
        }
        if (above < 2 || below < 2 || squaresBelow == 0) {
            return false;
        }
        meanPeak = sumAbove / above;
        sigma = Math.sqrt(squaresBelow / below);
        weights = new double[y.length];
        Arrays.setAll(weights, i -> excluded[i] ? 0 : weight(y[i] - baseline[i], sigma, meanPeak, peakShare));
        return true;
    }

    private void updatePeakShare() {
        double mean = IntStream.range(0, y.length)
                .filter(i -> !excluded[i])
                .mapToDouble(i -> weights[i])
                .average()
                .orElse(1);
        peakShare = Math.max(1e-6, Math.min(1 - 1e-6, 1 - mean));
    }

    /** The paper's Eq. 21, with (1 + erf u)·exp(u²) written as erfcx(-u) so that it cannot become 0 x infinity. */
    static double weight(double residual, double sigma, double meanPeak, double peakShare) {
        double u = (residual / sigma - sigma / meanPeak) / Math.sqrt(2);
        return 1 / (1 + peakShare / (1 - peakShare) * Math.sqrt(Math.PI / 2) * sigma / meanPeak * Erfcx.of(-u));
    }
}
