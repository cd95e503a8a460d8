package ionlines.retrieval;

import ionlines.baseline.Floor;
import ionlines.dsp.BinNoise;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** Finds the stretches of a spectrum that may hold lines, with room for their tails. */
final class RegionFinder {
    /** A neighbouring run joins a region at about two standard deviations. */
    private static final double GROW_NATS = 2;

    private static final int MAX_PEAKS = 12;

    private final double[] ratio;
    private final Floor floor;
    private final BinNoise noise;
    private final int maxWidthBins;
    private final BitSet marked = new BitSet();
    private final BinRange all;

    /** The running sum of the unmarked bins' excess over the floor, which is out of date from {@link #staleFrom} on. */
    private final double[] excessSums;

    private int staleFrom;

    private RegionFinder(double[] power, Floor floor, BinNoise noise, int maxWidthBins) {
        this.floor = floor;
        this.noise = noise;
        this.maxWidthBins = maxWidthBins;
        double[] level = floor.level();
        ratio = new double[power.length];
        for (int k = 0; k < ratio.length; k++) {
            ratio[k] = power[k] / level[k];
        }
        excessSums = new double[power.length + 1];

        all = new BinRange(0, power.length);
    }

    /** Returns disjoint regions by rising frequency. */
    static List<BinRange> find(double[] power, Floor floor, BinNoise noise, int maxWidthBins, double thresholdNats) {
        RegionFinder finder = new RegionFinder(power, floor, noise, maxWidthBins);
        // Narrow runs first, and taken out: a strong tone would make every wide run around it significant.
        for (int width = 1; width <= maxWidthBins; width *= 2) {
            finder.markRuns(width, thresholdNats);
        }
        finder.runs().forEach(run -> finder.mark(finder.grown(run)));
        int lobeBins = (int) Math.ceil(3 * noise.bandwidthBins());
        finder.runs().forEach(run -> finder.mark(run.widened(lobeBins + Math.min(run.count(), maxWidthBins) / 2)));
        List<BinRange> regions = new ArrayList<>();
        finder.runs().forEach(run -> finder.divide(run, thresholdNats, regions));
        return regions;
    }

    private void markRuns(int width, double thresholdNats) {
        for (int from = staleFrom; from < ratio.length; ) {
            int to = marked.get(from) ? marked.nextClearBit(from) : marked.nextSetBit(from);
            to = to < 0 ? ratio.length : to;
            if (marked.get(from)) {
                Arrays.fill(excessSums, from + 1, to + 1, excessSums[from]);
            } else {
                sumExcess(from, to);
            }
            from = to;
        }
        staleFrom = ratio.length;
        double shape = noise.shape(width);
        // The gain never exceeds its quadratic approximation, so most runs need no logarithm.
        double leastSum = width * Math.sqrt(2 * thresholdNats / shape);
        int step = Math.max(1, width / 4);
        for (int from = nextAbove(0, width, step, leastSum);
                from >= 0;
                from = nextAbove(from + step, width, step, leastSum)) {
            if (gain(1 + (excessSums[from + width] - excessSums[from]) / width, shape, from + width / 2)
                    > thresholdNats) {
                mark(new BinRange(from, from + width));
            }
        }
    }

    private void sumExcess(int from, int to) {
        double running = excessSums[from];
        for (int k = from; k < to; k++) {
            running += ratio[k] - 1;
            excessSums[k + 1] = running;
        }
    }

    private int nextAbove(int first, int width, int step, double leastSum) {
        for (int from = first; from + width < excessSums.length; from += step) {
            if (excessSums[from + width] - excessSums[from] > leastSum) {
                return from;
            }
        }
        return -1;
    }

    private double gain(double mean, double shape, int bin) {
        return BoxScan.gainOverFloor(mean, shape, floor.relativeVariance(bin));
    }

    private BinRange grown(BinRange seed) {
        BinRange run = seed;
        for (int before = 0; before != run.count(); ) {
            before = run.count();
            run = new BinRange(run.from() - extension(run, -1), run.to() + extension(run, 1));
        }
        return run;
    }

    private int extension(BinRange run, int direction) {
        int edge = direction < 0 ? run.from() - 1 : run.to();
        double sum = 0;
        int nextTest = Math.max(2, Math.min(run.count(), maxWidthBins) / 4);
        for (int width = 1; width <= Math.min(2 * run.count() + 2, maxWidthBins); width++) {
            int bin = edge + direction * (width - 1);
            if (bin < 0 || bin >= ratio.length) {
                break;
            }
            sum += marked.get(bin) ? 1 : ratio[bin];
            if (width == nextTest) {
                if (sum > width && gain(sum / width, noise.shape(width), bin) > GROW_NATS) {
                    return width;
                }
                nextTest *= 2;
            }
        }
        return 0;
    }

    private void mark(BinRange range) {
        BinRange inside = range.within(all);
        marked.set(inside.from(), inside.to());
        staleFrom = Math.min(staleFrom, inside.from());
    }

    private List<BinRange> runs() {
        List<BinRange> runs = new ArrayList<>();
        for (int from = marked.nextSetBit(0); from >= 0; ) {
            int to = marked.nextClearBit(from);
            runs.add(new BinRange(from, to));
            from = marked.nextSetBit(to);
        }
        return runs;
    }

    /** Cuts a crowded region at its deepest valleys, because a joint fit costs the cube of its lines. */
    private void divide(BinRange region, double thresholdNats, List<BinRange> regions) {
        List<Integer> peaks =
                BoxScan.prominentPeaks(Arrays.copyOfRange(ratio, region.from(), region.to()), noise, thresholdNats);
        if (peaks.size() <= MAX_PEAKS) {
            regions.add(region);
            return;
        }
        int cut = region.from() + peaks.get(peaks.size() / 4);
        for (int k = cut; k < region.from() + peaks.get(3 * peaks.size() / 4); k++) {
            cut = around(k) < around(cut) ? k : cut;
        }
        // Speckle on a broad line looks crowded too, but its valleys do not come near the floor.
        double typicalPeak = peaks.stream()
                .mapToDouble(k -> Math.log(ratio[region.from() + k]))
                .average()
                .orElseThrow();
        if (around(cut) > Math.max(3, Math.exp(typicalPeak) / 30)) {
            regions.add(region);
            return;
        }
        divide(new BinRange(region.from(), cut), thresholdNats, regions);
        divide(new BinRange(cut, region.to()), thresholdNats, regions);
    }

    private double around(int bin) {
        int reach = noise.shape(1) < 4 ? 4 : 1;
        BinRange near = new BinRange(bin - reach, bin + reach).within(all);
        return Arrays.stream(ratio, near.from(), near.to()).average().orElseThrow();
    }
}
