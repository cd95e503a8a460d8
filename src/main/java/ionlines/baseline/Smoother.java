package ionlines.baseline;

import ionlines.linalg.LogSum;
import ionlines.linalg.Matrices;

/** Whittaker's smoother: solves (W + λDᵀD) z = W y, with D the second difference, by a banded LDLᵀ factorisation. */
final class Smoother {
    private final double[] weights;
    private final double lambda;
    private final double[] inversePivot;
    private final double[] first;
    private final double[] second;

    /** Needs three points, two of them with weight. */
    Smoother(double[] weights, double lambda) {
        int n = weights.length;
        this.weights = weights;
        this.lambda = lambda;
        inversePivot = new double[n];
        first = new double[n];
        second = new double[n];
        // What the rows before take off this row's diagonal, the next one's, and the element between the two.
        double offHere = 0;
        double offNext = 0;
        double offBeside = 0;
        for (int i = 0; i < n; i++) {
            // Row i of DᵀD gathers the differences that start at i, i - 1 and i - 2.
            int here = i + 2 < n ? 1 : 0;
            int before = i >= 1 && i + 1 < n ? 1 : 0;
            int earlier = i >= 2 ? 1 : 0;
            double diagonal = weights[i] + lambda * (here + 4 * before + earlier) - offHere;
            double beside = -2 * lambda * (here + before) - offBeside;
            // Rounding can eat the last pivots when λ dwarfs the weights.
            if (diagonal < 1e-15 * lambda) {
                diagonal = 1e-15 * lambda;
            }
            double inverse = 1 / diagonal;
            inversePivot[i] = inverse;
            first[i] = beside * inverse;
            second[i] = lambda * here * inverse;
            offHere = offNext + beside * beside * inverse;
            offBeside = beside * lambda * here * inverse;
            offNext = lambda * here * second[i];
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
        double[] x = new double[n];
        double dueHere = 0;
        double dueNext = 0;
        for (int i = 0; i < n; i++) {
            double value = b[i] - dueHere;
            x[i] = value * inversePivot[i];
            dueHere = dueNext + first[i] * value;
            dueNext = second[i] * value;
        }
        double next = 0;
        double afterNext = 0;
        for (int i = n - 1; i >= 0; i--) {
            double value = x[i] - second[i] * afterNext - first[i] * next;
            x[i] = value;
            afterNext = next;
            next = value;
        }
        return x;
    }

    /** Returns the diagonal of (W + λDᵀD)⁻¹: the smooth's variance, if the weights are inverse variances. */
    double[] variance() {
        double[] variance = new double[weights.length];
        double next = 0;
        double afterNext = 0;
        double between = 0;
        for (int i = weights.length - 1; i >= 0; i--) {
            double withNext = -first[i] * next - second[i] * between;
            double withAfterNext = -first[i] * between - second[i] * afterNext;
            variance[i] = inversePivot[i] - first[i] * withNext - second[i] * withAfterNext;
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
        LogSum inverseDeterminant = new LogSum();
        for (double value : inversePivot) {
            inverseDeterminant.add(value * lambda);
        }
        return (weightedDot(y, residual(y)) - inverseDeterminant.total()) / 2 + Math.log(lambda);
    }
}
