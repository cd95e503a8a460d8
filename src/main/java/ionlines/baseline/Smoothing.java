package ionlines.baseline;

import ionlines.linalg.Matrices;
import java.util.Arrays;

/** Chooses how stiff a floor's smooth curve is, overall and place by place. Lengths are in cells. */
final class Smoothing {
    /** A run of free cells that is off by four standard deviations lets the curve bend there. */
    private static final double BEND_NATS = 8;
    /** Each round halves the smoothing length, so these take it from half of all cells to well under one. */
    private static final int MAX_BEND_ROUNDS = 14;

    private final double[] weights;
    private final double shortest;
    private final double[] longest;
    private double cost;

    /** {@code minWidth} is the full width of the narrowest hump, which needs a sixteenth of that to be followed. */
    Smoothing(double[] weights, double minWidth) {
        this.weights = weights;
        shortest = Math.min(weights.length / 2.0, Math.max(1, minWidth / 16));
        longest = Smoother.filled(weights.length, Double.POSITIVE_INFINITY);
    }

    static Smoother even(double[] weights, double length) {
        return new Smoothing(weights, 0).of(length);
    }

    /** A faint weight everywhere keeps it solvable when lines cover all. */
    private Smoother of(double length) {
        int count = weights.length;
        double meanWeight = Matrices.sum(weights, 0, count) / count + 1.0 / count;
        double[] faint = new double[count];
        double[] lambdas = new double[count];
        for (int c = 0; c < count; c++) {
            double own = longest[c] < length ? longest[c] : length;
            faint[c] = weights[c] > 0 ? weights[c] : 1.0 / count;
            lambdas[c] = meanWeight * own * own * own * own;
        }
        return new Smoother(faint, lambdas);
    }

    /** Returns the negative log of the marginal likelihood, at the length where that is least. */
    double leastCost(double[] y) {
        likeliestLength(y);
        return cost;
    }

    private double likeliestLength(double[] y) {
        double best = shortest;
        cost = Double.POSITIVE_INFINITY;
        for (double length = y.length / 2.0; length >= shortest; length /= 1.5) {
            double own = of(length).marginalCost(y);
            best = own < cost ? length : best;
            cost = own < cost ? own : cost;
        }
        return best;
    }

    /** Returns the likeliest smoother, with its length halved around every run of cells that it misses, until none is. */
    Smoother bent(double[] y) {
        for (int round = 0; ; round++) {
            double length = likeliestLength(y);
            Smoother smoother = of(length);
            boolean[] missed = missed(smoother.residual(y), weights, length);
            boolean any = false;
            for (int c = 0; c < y.length; c++) {
                any |= missed[c];
                longest[c] = missed[c] ? Math.min(longest[c], length) / 2 : longest[c];
            }
            if (!any || round == MAX_BEND_ROUNDS) {
                return smoother;
            }
        }
    }

    /** Marks the runs that are significantly off, with their own length on either side. */
    private static boolean[] missed(double[] residual, double[] weights, double scaleCells) {
        boolean[] missed = new boolean[residual.length];
        double[] sums = new double[residual.length + 1];
        double[] shapes = new double[residual.length + 1];
        for (int c = 0; c < residual.length; c++) {
            sums[c + 1] = sums[c] + weights[c] * Math.expm1(residual[c]);
            shapes[c + 1] = shapes[c] + weights[c];
        }
        for (int width = 1; width <= Math.max(2, 2 * scaleCells); width *= 2) {
            for (int from = 0; from + width <= residual.length; from += Math.max(1, width / 2)) {
                double shape = shapes[from + width] - shapes[from];
                double excess = shape > 0 ? (sums[from + width] - sums[from]) / shape : 0;
                // The first test spares most logarithms.
                if (shape * excess * excess > BEND_NATS / 2 && shape * (excess - Math.log1p(excess)) > BEND_NATS) {
                    Arrays.fill(missed, Math.max(0, from - width), Math.min(missed.length, from + 2 * width), true);
                }
            }
        }
        return missed;
    }
}
