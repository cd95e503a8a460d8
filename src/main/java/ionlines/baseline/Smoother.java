package ionlines.baseline;

import ionlines.linalg.LogSum;
import ionlines.linalg.Matrices;
import ionlines.retrieval.BinRange;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Whittaker's smoother: solves (W + DᵀΛD) z = W y, with D the second difference, by a banded LDLᵀ factorisation. */
public final class Smoother {
    /**
     * With the logarithm of its places, a run that gains this is a hint. For a twentieth of the points that is 6.5 nats,
     * under the price of a resonance or a step. Noise gives a hint in less than a fifth of all frames.
     */
    private static final double HINT_NATS = 3.5;

    private final double[] weights;
    private final double[] lambdas;
    private final double[] inversePivot;
    private final double[] first;
    private final double[] second;

    /** Needs three points, two of them with weight. */
    Smoother(double[] weights, double lambda) {
        this(weights, filled(weights.length, lambda));
    }

    /** Takes the stiffness of the bend at each point. The two ends have no bend. */
    Smoother(double[] weights, double[] lambdas) {
        int n = weights.length;
        this.weights = weights;
        this.lambdas = lambdas;
        inversePivot = new double[n];
        first = new double[n];
        second = new double[n];
        // What the rows before take off this row's diagonal, the next one's, and the element between the two.
        double offHere = 0;
        double offNext = 0;
        double offBeside = 0;
        for (int i = 0; i < n; i++) {
            double after = i + 2 < n ? lambdas[i + 1] : 0;
            double here = i >= 1 && i + 1 < n ? lambdas[i] : 0;
            double before = i >= 2 ? lambdas[i - 1] : 0;
            double diagonal = weights[i] + after + 4 * here + before - offHere;
            double beside = -2 * (after + here) - offBeside;
            // Rounding can eat the last pivots when λ dwarfs the weights.
            if (diagonal < 1e-15 * lambdas[i]) {
                diagonal = 1e-15 * lambdas[i];
            }
            double inverse = 1 / diagonal;
            inversePivot[i] = inverse;
            first[i] = beside * inverse;
            second[i] = after * inverse;
            offHere = offNext + beside * first[i];
            offBeside = beside * second[i];
            offNext = after * second[i];
        }
    }

    static double[] filled(int count, double value) {
        double[] values = new double[count];
        Arrays.fill(values, value);
        return values;
    }

    public double[] smooth(double[] y) {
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

    /**
     * Tells whether the smooth leaves no hint of a hump or an edge. The shortest runs have {@code minWidth} points, or a
     * twentieth of all if that is less.
     */
    boolean explains(double[] y, double minWidth) {
        double[] residual = residual(y);
        double[] sums = new double[y.length + 1];
        double[] totals = new double[y.length + 1];
        for (int i = 0; i < y.length; i++) {
            sums[i + 1] = sums[i] + weights[i] * residual[i];
            totals[i + 1] = totals[i] + weights[i];
        }
        for (int half = (int) Math.max(1, Math.min(minWidth / 2, y.length / 40.0)); 2 * half <= y.length; half *= 2) {
            double nats = HINT_NATS + Math.log(y.length / (2.0 * half));
            for (int from = 0; from + 2 * half <= y.length; from += Math.max(1, half / 2)) {
                // A hump shows in the sum of two adjoining runs, and an edge in their difference.
                double most =
                        Math.abs(sums[from + half] - sums[from]) + Math.abs(sums[from + 2 * half] - sums[from + half]);
                if (most * most > 2 * nats * (totals[from + 2 * half] - totals[from])) {
                    return false;
                }
            }
        }
        return true;
    }

    /** Returns aᵀ W b. */
    double weightedDot(double[] a, double[] b) {
        double sum = 0;
        for (int i = 0; i < a.length; i++) {
            sum += a[i] * weights[i] * b[i];
        }
        return sum;
    }

    /** Returns (W + DᵀΛD)⁻¹ b. */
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

    /** Returns the diagonal of (W + DᵀΛD)⁻¹: the smooth's variance, if the weights are inverse variances. */
    public double[] variance() {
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

    /** Returns yᵀ W (y less its smooth), which for noise is about the number of points. It takes half of a solve. */
    double misfit(double[] y) {
        double sum = 0;
        double dueHere = 0;
        double dueNext = 0;
        for (int i = 0; i < y.length; i++) {
            // A constant has no misfit, and a large one would drown the rest in rounding.
            double offset = y[i] - y[0];
            double value = weights[i] * offset - dueHere;
            sum += weights[i] * offset * offset - value * value * inversePivot[i];
            dueHere = dueNext + first[i] * value;
            dueNext = second[i] * value;
        }
        return sum;
    }

    /** Returns the nats that the smooth's freedom costs. With half of the misfit, that is the marginal likelihood's. */
    double freedomCost() {
        LogSum determinants = new LogSum();
        for (int i = 0; i < weights.length; i++) {
            determinants.add(i == 0 || i == weights.length - 1 ? inversePivot[i] : inversePivot[i] * lambdas[i]);
        }
        return -determinants.total() / 2;
    }

    /**
     * Factorises the covariance of a smoothed curve by Cholesky's method with pivots, until some cells have the least
     * variance left.
     *
     * @param more curves whose outer products add to that covariance
     * @param variances its diagonal, with theirs
     */
    public List<double[]> errorCurves(double[][] more, double[] variances, BinRange cells, double least, int most) {
        double[] unexplained = variances.clone();
        List<double[]> curves = new ArrayList<>();
        while (curves.size() < most) {
            int pivot = cells.from();
            for (int c = pivot; c < cells.to(); c++) {
                pivot = unexplained[c] > unexplained[pivot] ? c : pivot;
            }
            if (!(unexplained[pivot] > least)) {
                break;
            }
            double[] unit = new double[unexplained.length];
            unit[pivot] = 1;
            double[] column = solve(unit);
            for (double[] curve : more) {
                Matrices.addScaled(column, curve[pivot], curve);
            }
            for (double[] curve : curves) {
                Matrices.addScaled(column, -curve[pivot], curve);
            }
            Matrices.scale(column, 1 / Math.sqrt(unexplained[pivot]));
            for (int c = 0; c < column.length; c++) {
                unexplained[c] -= column[c] * column[c];
            }
            curves.add(column);
        }
        return curves;
    }
}
