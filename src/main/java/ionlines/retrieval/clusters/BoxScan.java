package ionlines.retrieval.clusters;

import ionlines.dsp.BinNoise;
import ionlines.retrieval.BinRange;
import java.util.Arrays;

/** Likelihood-ratio tests on runs of bins, each bin divided by its expected value. */
public final class BoxScan {
    /** A run of bins, and the nats by which a changed level explains it better. */
    record Box(BinRange bins, double gain) {}

    /** Runs under two standard deviations are of no interest. */
    private static final double LEAST_NATS = 2;

    private BoxScan() {}

    /** Returns the gain of freeing the mean of a gamma variable that was seen at {@code ratio} times its expectation. */
    public static double gain(double ratio, double shape) {
        return shape * (ratio - 1 - Math.log(ratio));
    }

    /** The same when the expectation is itself a measurement, of the given gamma shape. */
    public static double gain(double ratio, double shape, double referenceShape) {
        double total = shape + referenceShape;
        return total * Math.log1p(shape * (ratio - 1) / total) - shape * Math.log(ratio);
    }

    /** The same for a floor of known relative variance. */
    public static double gainOverFloor(double ratio, double shape, double floorVariance) {
        // A very vague gamma reference has so long a tail that no line at all could stand out from it.
        return gain(ratio, shape, Math.max(10, 1 / (floorVariance + 1e-12)));
    }

    /** Returns the run that lies most significantly above one. {@code sums} are the {@link #runningSums} of the ratios. */
    public static BinRange strongest(double[] sums, BinRange within, BinNoise noise) {
        Box best = new Box(new BinRange(within.from(), within.from() + 1), 0);
        for (int width = 1; width <= within.count(); width += Math.max(1, width / 2)) {
            int highest = within.from();
            double most = 0;
            for (int from = highest, step = Math.max(1, width / 4); from + width <= within.to(); from += step) {
                if (sums[from + width] - sums[from] > most) {
                    most = sums[from + width] - sums[from];
                    highest = from;
                }
            }
            double gain = most > width ? gain(most / width, noise.shape(width)) : 0;
            best = gain > best.gain() ? new Box(new BinRange(highest, highest + width), gain) : best;
        }
        return best.bins();
    }

    /**
     * Returns for each owner the runs that lie most significantly above one and below, in turn. A run belongs to the owner
     * of its middle bin. Wide runs have fewer places to be, so the logarithm of their step is added to their gain.
     */
    static Box[] extremes(double[] ratio, int[] owners, int ownerCount, BinNoise noise) {
        double[] sums = runningSums(ratio);
        Box[] best = new Box[2 * ownerCount];
        Arrays.fill(best, new Box(new BinRange(0, 1), LEAST_NATS));
        for (int width = 1; width <= ratio.length; width *= 2) {
            double fewer = Math.log(Math.max(1, width / 4.0));
            double shape = noise.shape(width);
            for (int from = 0, step = Math.max(1, width / 4); from + width <= ratio.length; from += step) {
                double mean = (sums[from + width] - sums[from]) / width + 1e-6;
                // The gain is at most this, so most runs need no logarithm.
                double bound = shape * (mean - 1) * (mean - 1) / 2;
                // Single bins can be far too low by chance interference; only runs speak against a model.
                if (bound > LEAST_NATS * mean || bound > LEAST_NATS) {
                    int at = 2 * owners[from + width / 2] + (mean > 1 ? 0 : 1);
                    double gain =
                            (mean > 1 ? bound + fewer > best[at].gain() : width > 1) ? gain(mean, shape) + fewer : 0;
                    best[at] = gain > best[at].gain() ? new Box(new BinRange(from, from + width), gain) : best[at];
                }
            }
        }
        return best;
    }

    /** Element i is the sum of the first i values. */
    public static double[] runningSums(double[] values) {
        double[] sums = new double[values.length + 1];
        double sum = 0;
        for (int i = 0; i < values.length; i++) {
            sum += values[i];
            sums[i + 1] = sum;
        }
        return sums;
    }
}
