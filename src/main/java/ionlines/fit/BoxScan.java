package ionlines.fit;

import ionlines.retrieval.BinRange;
import java.util.Arrays;

/** Likelihood-ratio tests on runs of bins, each bin divided by its expected value. */
public final class BoxScan {
    /** A run of bins, and the nats by which a changed level explains it better. */
    record Box(BinRange bins, double gain) {}

    /** Runs under two standard deviations are of no interest. */
    private static final double LEAST_NATS = 2;

    /** A vaguer gamma reference has so long a tail that no line at all could stand out from it. */
    private static final double MAX_FLOOR_VARIANCE = 0.1;
    /** Runs grow by half, so this many lengths reach beyond any array. */
    private static final int MAX_WIDTHS = 56;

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
        return gain(ratio, shape, 1 / (Math.min(MAX_FLOOR_VARIANCE, floorVariance) + 1e-12));
    }

    /** Tells whether that gain passes {@code nats}. Two parabolas enclose it, and settle most cases. */
    public static boolean passesOverFloor(double ratio, double shape, double floorVariance, double nats) {
        double variance = 1 / shape + (floorVariance < MAX_FLOOR_VARIANCE ? floorVariance : MAX_FLOOR_VARIANCE);
        double scale = (ratio - 1) * (ratio - 1) / (2 * nats * variance);
        boolean overOne = scale > 1;
        return overOne == (scale > ratio * ratio) ? overOne : gainOverFloor(ratio, shape, floorVariance) > nats;
    }

    /** Returns the run that lies most significantly above one. {@code sums} are the {@link #runningSums} of the ratios. */
    public static BinRange strongest(double[] sums, BinRange within, NoiseLaw noise) {
        int[] widths = new int[MAX_WIDTHS];
        int count = 0;
        for (int width = 2; width <= within.count(); width += width / 2) {
            widths[count++] = width;
        }
        int top = highest(sums, within, 1);
        double most = within.count() > 0 ? sums[top + 1] - sums[top] : 0;
        if (!(most > 1)) {
            return new BinRange(within.from(), within.from() + 1);
        }
        double mostGain = gain(most, 1);
        double bestGain = mostGain * noise.shape(1);
        BinRange best = new BinRange(top, top + 1);
        // No run is higher than its highest bin. So the short ones, which take longest, seldom need a look.
        while (--count >= 0 && mostGain * noise.shape(widths[count]) > bestGain) {
            int width = widths[count];
            int from = highest(sums, within, width);
            double mean = (sums[from + width] - sums[from]) / width;
            double shape = noise.shape(width);
            double gain = shape * (mean - 1) > bestGain ? gain(mean, shape) : 0;
            if (gain > bestGain) {
                bestGain = gain;
                best = new BinRange(from, from + width);
            }
        }
        return best;
    }

    private static int highest(double[] sums, BinRange within, int width) {
        int highest = within.from();
        double most = 0;
        for (int from = highest, step = Math.max(1, width / 4); from + width <= within.to(); from += step) {
            if (sums[from + width] - sums[from] > most) {
                most = sums[from + width] - sums[from];
                highest = from;
            }
        }
        return highest;
    }

    /**
     * Returns for each owner the runs that lie most significantly above one and below, in turn. A run belongs to the owner
     * of its middle bin. Wide runs have fewer places to be, so the logarithm of their step is added to their gain.
     */
    static Box[] extremes(double[] ratio, int[] owners, int ownerCount, NoiseLaw noise) {
        double[] sums = runningSums(ratio);
        Box[] best = new Box[2 * ownerCount];
        Arrays.fill(best, new Box(new BinRange(0, 0), LEAST_NATS));
        for (int width = 1; width <= ratio.length; width *= 2) {
            double fewer = width > 4 ? Math.log(width / 4.0) : 0;
            double perBin = 1.0 / width;
            double shape = noise.shape(width);
            for (int from = 0, step = Math.max(1, width / 4); from + width <= ratio.length; from += step) {
                double mean = (sums[from + width] - sums[from]) * perBin + 1e-6;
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

    /** Returns each bin's power over its expected value. */
    public static double[] ratios(double[] power, double[] expected) {
        double[] ratios = new double[power.length];
        for (int k = 0; k < ratios.length; k++) {
            ratios[k] = power[k] / expected[k];
        }
        return ratios;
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
