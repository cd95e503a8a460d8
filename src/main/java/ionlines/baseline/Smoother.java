package ionlines.baseline;

import ionlines.linalg.Matrices;

/** Whittaker's smoother: solves (W + λDᵀD) z = W y, with D the second difference, by a banded LDLᵀ factorisation. */
final class Smoother {
    private final double[] weights;
    private final double lambda;
    private final double[] pivot;
    private final double[] first;
    private final double[] second;

    /** Needs three points, two of them with weight. */
    Smoother(double[] weights, double lambda) {
        int n = weights.length;
        this.weights = weights;
        this.lambda = lambda;
        pivot = new double[n];
        first = new double[n];
        second = new double[n];
        for (int i = 0; i < n; i++) {
            // Row i of DᵀD gathers the differences that start at i, i - 1 and i - 2.
            int here = i + 2 < n ? 1 : 0;
            int before = i >= 1 && i + 1 < n ? 1 : 0;
            int earlier = i >= 2 ? 1 : 0;
            double diagonal = weights[i] + lambda * (here + 4 * before + earlier);
            double beside = -2 * lambda * (here + before);
            if (i >= 1) {
                diagonal -= first[i - 1] * first[i - 1] * pivot[i - 1];
                beside -= first[i - 1] * second[i - 1] * pivot[i - 1];
            }
            if (i >= 2) {
                diagonal -= second[i - 2] * second[i - 2] * pivot[i - 2];
            }
            // Rounding can eat the last pivots when λ dwarfs the weights.
            pivot[i] = Math.max(diagonal, 1e-15 * lambda);
            first[i] = beside / pivot[i];
            second[i] = lambda * here / pivot[i];
        }
    }

    double[] smooth(double[] y) {
        double[] weighted = new double[y.length];
        for (int i = 0; i < y.length; i++) {
            weighted[i] = weights[i] * y[i];
        }
        return solve(weighted);
    }

    /** Returns y less its smooth. */
    double[] residual(double[] y) {
        double[] residual = y.clone();
        Matrices.addScaled(residual, -1, smooth(y));
        return residual;
    }

    /** Returns aᵀ W b. */
    double weightedDot(double[] a, double[] b) {
        double sum = 0;
        for (int i = 0; i < a.length; i++) {
            sum += a[i] * weights[i] * b[i];
        }
        return sum;
    }

    /** Returns (W + λDᵀD)⁻¹ b. */
    double[] solve(double[] b) {
        int n = b.length;
        double[] x = b.clone();
        x[1] -= first[0] * x[0];
        for (int i = 2; i < n; i++) {
            x[i] -= first[i - 1] * x[i - 1] + second[i - 2] * x[i - 2];
        }
        x[n - 1] /= pivot[n - 1];
        x[n - 2] = x[n - 2] / pivot[n - 2] - first[n - 2] * x[n - 1];
        for (int i = n - 3; i >= 0; i--) {
            x[i] = x[i] / pivot[i] - first[i] * x[i + 1] - second[i] * x[i + 2];
        }
        return x;
    }

    /** Returns the diagonal of (W + λDᵀD)⁻¹: the smooth's variance, if the weights are inverse variances. */
    double[] variance() {
        double[] variance = new double[pivot.length];
        double next = 0;
        double afterNext = 0;
        double between = 0;
        for (int i = pivot.length - 1; i >= 0; i--) {
            double withNext = -first[i] * next - second[i] * between;
            double withAfterNext = -first[i] * between - second[i] * afterNext;
            variance[i] = 1 / pivot[i] - first[i] * withNext - second[i] * withAfterNext;
            afterNext = next;
            next = variance[i];
            between = withNext;
        }
        return variance;
    }

    /** Returns the effective number of parameters. */
    double degreesOfFreedom() {
        return Matrices.dot(weights, variance());
    }

    /** Returns the negative log of the marginal likelihood of y, less terms that do not depend on λ. */
    double marginalCost(double[] y) {
        double logDeterminant = 0;
        for (double value : pivot) {
            logDeterminant += Math.log(value / lambda);
        }
        return (weightedDot(y, residual(y)) + logDeterminant) / 2 + Math.log(lambda);
    }
}
