package ionlines.peaks;

import ionlines.fit.ValleySearch;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;

/** Cuts what stands over the floor into one stretch for each peak, and gathers neighbouring stretches into clusters. */
final class Clusters implements ValleySearch.Contrast {
    /** A joint fit costs the square of its peaks, and those beyond a deep valley matter little. */
    private static final int MAX_PEAKS = 5;

    /**
     * The stretches of one fit.
     *
     * @param edges where they meet. In a crowd they take in one neighbour on each side, whose flank reaches in
     * @param from the first point of the cluster's own stretches
     */
    record Span(int[] edges, int from, int to) {
        boolean owns(ClusterModel.Member member) {
            return member.from() >= from && member.from() < to;
        }
    }

    private final Noise noise;

    private Clusters(Noise noise) {
        this.noise = noise;
    }

    /** Returns the clusters by position. The outer stretches of a region take in some floor. */
    static List<Span> of(double[] values, double[] floor, Noise noise, double thresholdNats) {
        List<int[]> regions = regions(Runs.mask(values, floor, noise, thresholdNats, 1));
        List<Span> clusters = new ArrayList<>();
        for (int r = 0; r < regions.size(); r++) {
            int[] region = regions.get(r);
            int length = region[1] - region[0];
            int[] edges = new Clusters(noise).edges(values, floor, region[0], region[1]);
            edges[0] = Math.max(region[0] - length, r == 0 ? 0 : (regions.get(r - 1)[1] + region[0]) / 2);
            edges[edges.length - 1] = Math.min(
                    region[1] + length,
                    r + 1 == regions.size() ? values.length : (region[1] + regions.get(r + 1)[0]) / 2);
            for (int first = 0; first + 1 < edges.length; ) {
                int last = edges.length - 1;
                if (last - first > MAX_PEAKS) {
                    last = first + (MAX_PEAKS + 1) / 2;
                    for (int e = last + 1; e <= first + MAX_PEAKS; e++) {
                        last = values[edges[e]] - floor[edges[e]] <= values[edges[last]] - floor[edges[last]]
                                ? e
                                : last;
                    }
                }
                int[] guarded = Arrays.copyOfRange(edges, Math.max(0, first - 1), Math.min(edges.length, last + 2));
                clusters.add(new Span(guarded, edges[first], edges[last]));
                first = last;
            }
        }
        return clusters;
    }

    /** Returns the beginning and end of each masked region. A short gap is part of a speckled peak, and is bridged. */
    private static List<int[]> regions(boolean[] masked) {
        List<int[]> regions = new ArrayList<>();
        int from = 0;
        for (int i = 0; i <= masked.length; i++) {
            if (i == masked.length || !masked[i]) {
                int[] last = regions.isEmpty() ? null : regions.get(regions.size() - 1);
                if (i > from && last != null && 2 * (from - last[1]) < Math.min(i - from, last[1] - last[0])) {
                    last[1] = i;
                } else if (i > from) {
                    regions.add(new int[] {from, i});
                }
                from = i + 1;
            }
        }
        return regions;
    }

    private int[] edges(double[] values, double[] floor, int from, int to) {
        double level = Arrays.stream(floor, from, to).average().orElseThrow();
        double[] sums = new double[to - from + 1];
        for (int i = from; i < to; i++) {
            sums[i - from + 1] = sums[i - from]
                    + (noise.law() == Noise.Law.MULTIPLICATIVE
                            ? values[i] / floor[i] * level
                            : values[i] - floor[i] + level);
        }
        ValleySearch valleys = new ValleySearch(sums, level, this);
        IntStream.Builder edges = IntStream.builder().add(0).add(to - from);
        Deque<int[]> open = new ArrayDeque<>(List.of(new int[] {0, to - from}));
        while (!open.isEmpty()) {
            int[] part = open.pop();
            valleys.deepest(part[0], part[1]).ifPresent(valley -> {
                edges.add(valley.point());
                open.push(new int[] {part[0], valley.point()});
                open.push(new int[] {valley.point(), part[1]});
            });
        }
        return edges.build().sorted().map(edge -> from + edge).toArray();
    }

    @Override
    public double depth(double rim, double bottom) {
        return (rim - bottom) * (rim - bottom) / noise.law().growth(rim + bottom);
    }

    @Override
    public double nats(double rim, double bottom, int points) {
        return noise.nats(rim, (rim + bottom) / 2, points) + noise.nats(bottom, (rim + bottom) / 2, points);
    }
}
