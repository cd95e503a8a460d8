package ionlines.retrieval;

import ionlines.baseline.Floor;
import ionlines.baseline.Medians;
import ionlines.dsp.BinNoise;
import ionlines.retrieval.clusters.BoxScan;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** Finds the stretches of a spectrum that may hold lines, with room for their tails. */
final class Regions {
    /** Each step lengthens a tail by a third. */
    private static final int TAIL_STEPS = 6;

    /** A run this many times over its threshold passes however vague the floor is. */
    private static final double SURE_RATIO = 5;

    /** Across one line, even one of a single segment, the mean power is less than this many times the median. */
    private static final double MEAN_OVER_MEDIAN = 2.5;

    private static final int SAMPLE_BINS = 41;
    private static final int LONG_BINS = 64;

    private Regions() {}

    /** Returns disjoint regions by rising frequency. */
    static List<BinRange> find(double[] power, Floor floor, BinNoise noise, int maxWidthBins, double thresholdNats) {
        double[] ceiling = floor.ceiling();
        double[] ratio = new double[power.length];
        for (int k = 0; k < ratio.length; k++) {
            ratio[k] = power[k] / ceiling[k];
        }
        double[] overCeiling = BoxScan.runningSums(ratio);
        BitSet found = new BitSet();
        BitSet marked = new BitSet();
        int lobeBins = (int) Math.ceil(3 * noise.bandwidthBins());
        // Narrow runs first, and taken out: a strong tone would make every wide run around it significant. What they
        // leave of a line's flanks is then found in ever wider runs, so the room grows with the length of its tails.
        double[] sums = overCeiling.clone();
        for (int width = 1; width <= maxWidthBins; width *= 2) {
            double shape = noise.shape(width);
            // The gain never exceeds its quadratic approximation, so most runs need no logarithm.
            double leastSum = width * (1 + Math.sqrt(2 * thresholdNats / shape));
            int step = Math.max(1, width / 4);
            int firstChange = -1;
            BitSet before = (BitSet) found.clone();
            for (int from = nextAbove(sums, 0, width, step, leastSum);
                    from >= 0;
                    from = nextAbove(sums, from + step, width, step, leastSum)) {
                // Across a crowd, a long run would sum up the feet of many lines.
                int taken = width >= LONG_BINS ? before.nextSetBit(from) : -1;
                if (taken >= 0 && taken < from + width) {
                    continue;
                }
                double mean = (sums[from + width] - sums[from]) / width;
                if (mean > SURE_RATIO * leastSum / width
                        || BoxScan.gainOverFloor(mean, shape, floor.relativeVariance(from + width / 2))
                                > thresholdNats) {
                    firstChange = firstChange < 0 ? from : firstChange;
                    found.set(from, from + width);
                    int room = lobeBins + width / 2;
                    marked.set(Math.max(0, from - room), Math.min(ratio.length, from + width + room));
                }
            }
            if (firstChange >= 0) {
                runs(found).forEach(run -> Arrays.fill(ratio, run.from(), run.to(), 1));
                sumFrom(firstChange, ratio, sums);
            }
        }
        double[] level = floor.level();
        for (int k = 0; k < ratio.length; k++) {
            ratio[k] = power[k] / level[k];
        }
        runs(found).forEach(run -> Arrays.fill(ratio, run.from(), run.to(), 1));
        sumFrom(0, ratio, sums);
        BinRange all = new BinRange(0, power.length);
        for (BinRange region : runs(marked)) {
            // A line is wider than the runs that gave it away. Its strongest run spans 2.8 standard deviations.
            BinRange around =
                    region.widened(Math.min(region.count(), maxWidthBins / 2)).within(all);
            BinRange run = BoxScan.strongest(overCeiling, around, noise);
            if (overCeiling[run.to()] - overCeiling[run.from()] < oneLineSum(power, ceiling, run)) {
                BinRange line = run.widened(Math.min(3 * run.count() / 4, maxWidthBins / 2))
                        .within(all);
                marked.set(line.from(), line.to());
            }
            marked.set(tailEnd(sums, region.from(), run.from(), -1, noise, maxWidthBins), region.from());
            marked.set(region.to(), tailEnd(sums, region.to(), run.to(), 1, noise, maxWidthBins));
        }
        return runs(marked);
    }

    /** Returns the most that a run may hold and still be one line, rather than the crests of a crowd. */
    private static double oneLineSum(double[] power, double[] ceiling, BinRange run) {
        double[] sample = new double[Math.min(SAMPLE_BINS, run.count())];
        for (int i = 0; i < sample.length; i++) {
            int bin = run.from() + (int) ((i + 0.5) * run.count() / sample.length);
            sample[i] = power[bin] / ceiling[bin];
        }
        return MEAN_OVER_MEDIAN * Medians.of(sample, 0, sample.length) * run.count();
    }

    private static void sumFrom(int first, double[] values, double[] sums) {
        double sum = sums[first];
        for (int k = first; k < values.length; k++) {
            sum += values[k];
            sums[k + 1] = sum;
        }
    }

    private static int nextAbove(double[] sums, int first, int width, int step, double leastSum) {
        for (int from = first; from + width < sums.length; from += step) {
            if (sums[from + width] - sums[from] > leastSum) {
                return from;
            }
        }
        return -1;
    }

    /**
     * Follows a tail outwards from a region's edge, while it stands over the floor and still falls. The ceiling takes the
     * end of a long tail for floor; a shelf does not fall.
     */
    private static int tailEnd(double[] sums, int edge, int core, int direction, BinNoise noise, int maxWidthBins) {
        int end = edge;
        for (int step = 0; step < TAIL_STEPS; step++) {
            int width = Math.min(Math.abs(end - core) / 3, maxWidthBins / 2);
            int far = end + 2 * direction * width;
            if (width < 2 || far < 0 || far >= sums.length) {
                break;
            }
            double near = Math.abs(sums[end + direction * width] - sums[end]) / width;
            double beyond = Math.abs(sums[far] - sums[end + direction * width]) / width;
            double sigma = 1 / Math.sqrt(noise.shape(width));
            if (near < 1 + 2 * sigma || near < beyond * (1 + sigma)) {
                break;
            }
            end += direction * width;
        }
        return end;
    }

    static List<BinRange> runs(BitSet bins) {
        List<BinRange> runs = new ArrayList<>();
        for (int from = bins.nextSetBit(0); from >= 0; from = bins.nextSetBit(bins.nextClearBit(from))) {
            runs.add(new BinRange(from, bins.nextClearBit(from)));
        }
        return runs;
    }
}
