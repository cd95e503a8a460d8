package ionlines.retrieval;

import ionlines.dsp.BinNoise;
import java.util.ArrayList;
import java.util.List;

/** Likelihood-ratio tests on runs of bins, each bin divided by its expected value. */
final class BoxScan {
    /** A run of bins, and the nats by which a changed level explains it better. */
    record Box(BinRange bins, double gain) {}

    private BoxScan() {}

    /** Returns the gain of freeing the mean of a gamma variable that was seen at {@code ratio} times its expectation. */
    static double gain(double ratio, double shape) {
        return shape * (ratio - 1 - Math.log(ratio));
    }

    /** The same when the expectation is itself a measurement, of the given gamma shape. */
    static double gain(double ratio, double shape, double referenceShape) {
        double total = shape + referenceShape;
        return total * Math.log1p(shape * (ratio - 1) / total) - shape * Math.log(ratio);
    }

    /** The same for a floor of known relative variance. */
    static double gainOverFloor(double ratio, double shape, double floorVariance) {
        // A very vague gamma reference has so long a tail that no line at all could stand out from it.
        return gain(ratio, shape, Math.max(10, 1 / (floorVariance + 1e-12)));
    }

    /** Returns the run that lies most significantly above one or, with {@code eitherSide}, away from one. */
    static Box strongest(double[] ratio, BinNoise noise, boolean eitherSide) {
        double[] sums = runningSums(ratio);
        Box best = new Box(new BinRange(0, 1), 0);
        for (int width = 1; width <= ratio.length; width += Math.max(1, width / 2)) {
            double shape = noise.shape(width);
            for (int from = 0; from + width <= ratio.length; from += Math.max(1, width / 4)) {
                double mean = Math.max(1e-6, (sums[from + width] - sums[from]) / width);
                // Single bins can be far too low by chance interference; only runs speak against a model.
                boolean counts = mean > 1 || (eitherSide && width > 1);
                // The gain is at most this, so most runs need no logarithm.
                double bound = shape * (mean - 1) * (mean - 1) / (2 * Math.min(1, mean));
                double gain = counts && bound > best.gain() ? gain(mean, shape) : 0;
                if (gain > best.gain()) {
                    best = new Box(new BinRange(from, from + width), gain);
                }
            }
        }
        return best;
    }

    /** Element i is the sum of the first i values. */
    static double[] runningSums(double[] values) {
        double[] sums = new double[values.length + 1];
        double sum = 0;
        for (int i = 0; i < values.length; i++) {
            sum += values[i];
            sums[i + 1] = sum;
        }
        return sums;
    }

    /** Returns the local maxima that stand significantly over the valleys on both sides and over the floor. */
    static List<Integer> prominentPeaks(double[] ratio, BinNoise noise, double thresholdNats) {
        int reach = (int) Math.ceil(4 * noise.bandwidthBins());
        List<Integer> peaks = new ArrayList<>();
        for (int k = 1; k + 1 < ratio.length; k++) {
            if (ratio[k] > ratio[k - 1] && ratio[k] >= ratio[k + 1]) {
                double valley = Math.max(1, Math.max(valley(ratio, k, -1, reach), valley(ratio, k, 1, reach)));
                if (ratio[k] > valley && gain(ratio[k] / valley, noise.shape(1), 2 * noise.shape(2)) > thresholdNats) {
                    peaks.add(k);
                }
            }
        }
        return peaks;
    }

    private static double valley(double[] ratio, int peak, int direction, int reach) {
        double lowest = ratio[peak];
        for (int step = 1; step <= reach; step++) {
            int at = peak + direction * step;
            int next = at + direction;
            if (next < 0 || next >= ratio.length || ratio[at] > ratio[peak]) {
                break;
            }
            lowest = Math.min(lowest, (ratio[at] + ratio[next]) / 2);
        }
        return lowest;
    }
}
