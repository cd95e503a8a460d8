package ionlines.fit;

import ionlines.baseline.Floor;
import ionlines.linalg.Medians;
import ionlines.retrieval.BinRange;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** Finds the stretches of a spectrum that may hold lines, with room for their tails. */
public final class Regions {
    /** Each step lengthens a tail by a third. */
    private static final int TAIL_STEPS = 6;

    /** A run this many times over its threshold passes however vague the floor is. */
    private static final double SURE_RATIO = 5;

    /** Across one line, even one of a single segment, the mean power is less than this many times the median. */
    private static final double MEAN_OVER_MEDIAN = 2.5;

    private static final int SAMPLE_BINS = 41;
    private static final int LONG_BINS = 64;
    /** A run moves on by a quarter of its width, so bins can be added up that far beforehand. */
    private static final int STEPS_PER_RUN = 4;

    private Regions() {}

    /** Returns disjoint regions by rising frequency, of what stands over the floor and the known lines. */
    static List<BinRange> find(
            Curve values, Floor floor, Curve lines, NoiseLaw noise, int maxWidthBins, double thresholdNats) {
        double[] power = values.values();
        double[] ratio = noise.ratios(values, lines.plus(floor.ceiling()));
        double[] overCeiling = BoxScan.runningSums(ratio);
        BitSet found = new BitSet(power.length);
        BitSet marked = new BitSet(power.length);
        int lobeBins = (int) Math.ceil(2.5 * LONG_BINS * noise.shape(1) / noise.shape(LONG_BINS));
        // Narrow runs first, and taken out: a strong tone would make every wide run around it significant. What they
        // leave of a line's flanks is then found in ever wider runs, so the room grows with the length of its tails.
        for (int width = 1, step = 1; width <= Math.min(maxWidthBins, power.length); width *= 2) {
            if (width > STEPS_PER_RUN) {
                step *= 2;
                addPairs(ratio, power.length / step);
            }
            for (BinRange run : new Scan(ratio, width, step, power.length).above(floor, noise, thresholdNats, found)) {
                Arrays.fill(ratio, run.from() / step, run.to() / step, step);
                found.set(run.from(), run.to());
                int room = lobeBins + width / 2;
                marked.set(Math.max(0, run.from() - room), Math.min(power.length, run.to() + room));
            }
        }
        double[] rest = noise.ratios(values, lines.plus(floor.level()));
        for (BinRange run : runs(found)) {
            Arrays.fill(rest, run.from(), run.to(), 1);
        }
        double[] sums = BoxScan.runningSums(rest);
        BinRange all = new BinRange(0, power.length);
        for (BinRange region : runs(marked)) {
            // A line is wider than the runs that gave it away. Its strongest run spans 2.8 standard deviations.
            BinRange around =
                    region.widened(Math.min(region.count(), maxWidthBins / 2)).within(all);
            BinRange run = BoxScan.strongest(overCeiling, around, noise);
            if (overCeiling[run.to()] - overCeiling[run.from()] < oneLineSum(overCeiling, run)) {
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
    private static double oneLineSum(double[] sums, BinRange run) {
        double[] sample = new double[Math.min(SAMPLE_BINS, run.count())];
        for (int i = 0; i < sample.length; i++) {
            int bin = run.from() + (int) ((i + 0.5) * run.count() / sample.length);
            sample[i] = sums[bin + 1] - sums[bin];
        }
        return MEAN_OVER_MEDIAN * Medians.ranked(sample, sample.length, sample.length / 2) * run.count();
    }

    /** Halves the resolution, in place. */
    private static void addPairs(double[] values, int count) {
        for (int i = 0; i < count; i++) {
            values[i] = values[2 * i] + values[2 * i + 1];
        }
    }

    /** The runs of one width. {@code sums} holds the bins' ratios, added up over each step. */
    private record Scan(double[] sums, int width, int step, int bins) {
        /** Returns the stretches that significant runs cover. */
        List<BinRange> above(Floor floor, NoiseLaw noise, double thresholdNats, BitSet found) {
            List<BinRange> stretches = new ArrayList<>();
            double shape = noise.shape(width);
            // The gain never exceeds its quadratic approximation, so most runs need no closer look.
            double leastSum = width * (1 + Math.sqrt(2 * thresholdNats / shape));
            int start = 0;
            int end = 0;
            for (int at = next(0, leastSum); at >= 0; at = next(at + 1, leastSum)) {
                int from = at * step;
                // Across a crowd, a long run would sum up the feet of many lines.
                int taken = width >= LONG_BINS ? found.nextSetBit(from) : -1;
                if ((taken < 0 || taken >= from + width)
                        && (sum(at) > SURE_RATIO * leastSum
                                || BoxScan.passesOverFloor(
                                        sum(at) / width,
                                        shape,
                                        floor.relativeVariance(from + width / 2),
                                        thresholdNats))) {
                    if (from > end) {
                        stretches.add(new BinRange(start, end));
                        start = from;
                    }
                    end = from + width;
                }
            }
            stretches.add(new BinRange(start, end));
            return stretches.subList(stretches.get(0).count() > 0 ? 0 : 1, stretches.size());
        }

        private int next(int first, double leastSum) {
            for (int at = first, end = (bins - width + step) / step; at < end; at++) {
                if (sum(at) > leastSum) {
                    return at;
                }
            }
            return -1;
        }

        private double sum(int at) {
            return width == 1
                    ? sums[at]
                    : width == 2 ? sums[at] + sums[at + 1] : (sums[at] + sums[at + 1]) + (sums[at + 2] + sums[at + 3]);
        }
    }

    /**
     * Follows a tail outwards from a region's edge, while it stands over the floor and still falls. The ceiling takes the
     * end of a long tail for floor; a shelf does not fall.
     */
    private static int tailEnd(double[] sums, int edge, int core, int direction, NoiseLaw noise, int maxWidthBins) {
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

    public static List<BinRange> runs(BitSet bins) {
        List<BinRange> runs = new ArrayList<>();
        for (int from = bins.nextSetBit(0), to; from >= 0; from = bins.nextSetBit(to)) {
            to = bins.nextClearBit(from);
            runs.add(new BinRange(from, to));
        }
        return runs;
    }
}
