package ionlines.stack;

import ionlines.linalg.Matrices;

/** Which segments went into each slice. Injections end in mid-slice and have gaps, so the moments are kept. */
final class SliceTimes {
    final double[] segments = new double[StackGrid.MAX_SLICES];
    /** The sums of the times of the segments' middles, in hops, and of their squares. */
    final double[] hops = new double[StackGrid.MAX_SLICES];

    final double[] squaredHops = new double[StackGrid.MAX_SLICES];

    /** Adds a spectrum that counts for so many segments. */
    void add(int slice, double middleHops, double count) {
        segments[slice] += count;
        hops[slice] += count * middleHops;
        squaredHops[slice] += count * middleHops * middleHops;
    }

    void add(SliceTimes other) {
        Matrices.addScaled(segments, 1, other.segments);
        Matrices.addScaled(hops, 1, other.hops);
        Matrices.addScaled(squaredHops, 1, other.squaredHops);
    }

    double total() {
        return Matrices.sum(segments, 0, segments.length);
    }

    double meanHops(int slice) {
        return hops[slice] / segments[slice];
    }

    double varianceHops(int slice) {
        return Math.max(0, squaredHops[slice] / segments[slice] - Math.pow(meanHops(slice), 2));
    }
}
