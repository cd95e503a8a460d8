package ionlines.baseline;

import ionlines.linalg.Matrices;
import ionlines.linalg.Series;
import java.util.Arrays;

/** Chooses how stiff a floor's smooth curve is, overall and place by place. Lengths are in cells. */
public final class Smoothing {
    /** A run of free cells that is off by four standard deviations lets the curve bend there. */
    private static final double BEND_NATS = 8;
    /** Each round halves the smoothing length, so these take it from half of all cells to well under one. */
    private static final int MAX_BEND_ROUNDS = 14;

    /** A misfit within this many of its standard deviations is that of noise. */
    private static final double NOISE_SIGMAS = 3;

    private static final double SKIRT_SHARE = 0.11;

    private record Choice(Smoother smoother, double length, double cost) {}

    private final double[] weights;
    /** A faint weight everywhere keeps the smoother solvable when lines cover all. */
    private final double[] faint;

    private final double meanWeight;
    private final double noiseMisfit;
    private final double minWidth;
    private final double shortest;
    private final double[] longest;

    /** {@code minWidth} is the full width of the narrowest hump, which needs a sixteenth of that to be followed. */
    public Smoothing(double[] weights, double minWidth) {
        int count = weights.length;
        this.weights = weights;
        this.minWidth = minWidth;
        meanWeight = (Matrices.sum(weights, 0, count) + 1) / count;
        faint = Smoother.filled(count, 1.0 / count);
        int free = 0;
        for (int c = 0; c < count; c++) {
            if (weights[c] > 0) {
                faint[c] = weights[c];
                free++;
            }
        }
        noiseMisfit = free + NOISE_SIGMAS * Math.sqrt(2.0 * free);
        shortest = Math.min(count / 2.0, Math.max(1, minWidth / 16));
        longest = Smoother.filled(count, Double.POSITIVE_INFINITY);
    }

    static Smoother even(double[] weights, double length) {
        return new Smoothing(weights, 0).of(length);
    }

    /** Lets every curve follow the skirts of a receiver's filter, which lie at the two ends and may have any shape. */
    Smoothing withSkirts() {
        for (int c = 0; c < longest.length; c++) {
            double inward = Math.min(c, longest.length - 1 - c) / (SKIRT_SHARE * longest.length);
            longest[c] = Math.max(1, longest.length / 128.0) * Math.exp(Math.max(0, 4 * (inward - 1)));
        }
        return this;
    }

    /** Returns the smoother that bends least. */
    Smoother stiffest() {
        return of(weights.length / 2.0);
    }

    private Smoother of(double length) {
        double[] lambdas = new double[weights.length];
        for (int c = 0; c < lambdas.length; c++) {
            double own = longest[c] < length ? longest[c] : length;
            lambdas[c] = meanWeight * own * own * own * own;
        }
        return new Smoother(faint, lambdas);
    }

    /** Returns the negative log of the marginal likelihood, at the length where that is least. */
    double leastCost(double[] y) {
        return likeliest(y).cost();
    }

    /**
     * Returns how much of a shape the values hold beside a smooth curve. It is zero unless it is positive, and makes them
     * likelier by the penalty, be it by letting the curve be stiffer.
     */
    public double amplitude(double[] y, double[] shape, double penaltyNats) {
        double least = leastCost(y) - penaltyNats;
        double best = 0;
        for (double length = y.length / 2.0; length >= shortest; length /= 1.5) {
            Smoother smoother = of(length);
            double[] own = smoother.residual(shape);
            double amplitude = smoother.weightedDot(own, y) / smoother.weightedDot(own, shape);
            double[] rest = y.clone();
            Matrices.addScaled(rest, -amplitude, shape);
            double cost = smoother.misfit(rest) / 2 + smoother.freedomCost();
            if (amplitude > 0 && cost < least) {
                least = cost;
                best = amplitude;
            }
        }
        return best;
    }

    /** Goes from stiff to supple, until the cost has risen twice and nothing but noise is left to follow. */
    private Choice likeliest(double[] y) {
        Choice best = null;
        int worse = 0;
        double length = y.length / 2.0;
        do {
            Smoother smoother = of(length);
            double misfit = smoother.misfit(y);
            double cost = misfit / 2 + smoother.freedomCost();
            if (best == null || cost < best.cost()) {
                best = new Choice(smoother, length, cost);
                worse = 0;
            } else if (++worse >= 2 && misfit < noiseMisfit && smoother.explains(y, minWidth)) {
                break;
            }
            length /= 1.5;
        } while (length >= shortest);
        return best;
    }

    /** Returns the likeliest smoother, with its length halved around every run of cells that it misses, until none is. */
    public Smoother bent(double[] y) {
        for (int round = 0; ; round++) {
            Choice choice = likeliest(y);
            boolean[] missed = missed(choice.smoother().residual(y), weights, choice.length());
            boolean any = false;
            for (int c = 0; c < y.length; c++) {
                any |= missed[c];
                longest[c] = missed[c] ? Math.min(longest[c], choice.length()) / 2 : longest[c];
            }
            if (!any || round == MAX_BEND_ROUNDS) {
                return choice.smoother();
            }
        }
    }

    /** Marks the runs that are significantly off, with their own length on either side. */
    private static boolean[] missed(double[] residual, double[] weights, double scaleCells) {
        boolean[] missed = new boolean[residual.length];
        double[] sums = new double[residual.length + 1];
        double[] shapes = new double[residual.length + 1];
        for (int c = 0; c < residual.length; c++) {
            sums[c + 1] = sums[c] + weights[c] * (Series.exp(residual[c]) - 1);
            shapes[c + 1] = shapes[c] + weights[c];
        }
        for (int width = 1; width <= Math.max(2, 2 * scaleCells); width *= 2) {
            for (int from = 0; from + width <= residual.length; from += Math.max(1, width / 2)) {
                double shape = shapes[from + width] - shapes[from];
                double sum = sums[from + width] - sums[from];
                // The first test spares most logarithms.
                if (shape > 0
                        && sum * sum > shape * BEND_NATS / 2
                        && sum - shape * Math.log1p(sum / shape) > BEND_NATS) {
                    Arrays.fill(missed, Math.max(0, from - width), Math.min(missed.length, from + 2 * width), true);
                }
            }
        }
        return missed;
    }
}
