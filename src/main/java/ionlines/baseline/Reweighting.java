package ionlines.baseline;

import ionlines.linalg.Matrices;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;

/** The forerunners of BrPLS. They share its smoother, and differ in how they weigh a residual. */
final class Reweighting {
    private static final int MAX_ITERATIONS = 50;
    private static final double ASYMMETRY = 0.01;
    private static final double TOLERANCE = 1e-3;

    /** Gives the weight of a residual, or nothing when the baseline is done. */
    private interface Rule {
        Optional<DoubleUnaryOperator> weight(double[] negative, int iteration);
    }

    private Reweighting() {}

    /** Eilers and Boelens, 2005. */
    static double[] asLs(double[] y, double lambda) {
        return fit(y, lambda, (negative, iteration) -> Optional.of(d -> d > 0 ? ASYMMETRY : 1 - ASYMMETRY));
    }

    /** Zhang et al., Analyst 135, 2010. */
    static double[] airPls(double[] y, double lambda) {
        double size = Arrays.stream(y).map(Math::abs).sum();
        return fit(y, lambda, (negative, iteration) -> {
            double deficit = -Arrays.stream(negative).sum();
            return deficit < TOLERANCE * size
                    ? Optional.empty()
                    : Optional.of(d -> d >= 0 ? 0 : Math.exp(-iteration * d / deficit));
        });
    }

    /** Baek et al., Analyst 140, 2015. */
    static double[] arPls(double[] y, double lambda) {
        return fit(y, lambda, (negative, iteration) -> {
            double mean = Arrays.stream(negative).average().orElseThrow();
            double sigma = Math.sqrt(
                    Arrays.stream(negative).map(d -> (d - mean) * (d - mean)).sum() / (negative.length - 1));
            return sigma > 0
                    ? Optional.of(d -> 1 / (1 + Math.exp(2 * (d - (2 * sigma - mean)) / sigma)))
                    : Optional.empty();
        });
    }

    private static double[] fit(double[] y, double lambda, Rule rule) {
        double[] weights = new double[y.length];
        Arrays.fill(weights, 1);
        for (int iteration = 1; ; iteration++) {
            double[] residual = new Smoother(weights, lambda).residual(y);
            double[] negative = Arrays.stream(residual).filter(d -> d < 0).toArray();
            double[] before = weights;
            weights = (negative.length < 2 ? Optional.<DoubleUnaryOperator>empty() : rule.weight(negative, iteration))
                    .map(weight -> Arrays.stream(residual).map(weight).toArray())
                    .orElse(before);
            double[] change = weights.clone();
            Matrices.addScaled(change, -1, before);
            if (iteration == MAX_ITERATIONS
                    || Matrices.dot(change, change) <= TOLERANCE * TOLERANCE * Matrices.dot(before, before)) {
                Arrays.setAll(residual, i -> y[i] - residual[i]);
                return residual;
            }
        }
    }
}
