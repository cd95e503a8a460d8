package ionlines.baseline;

import ionlines.linalg.Medians;
import java.util.Arrays;

/** A floor from running medians, for a quick look at a spectrum. It allocates nothing. Not thread-safe. */
public final class RoughFloor {
    /** A median is taken of so many bins to either side, spread over the reach. */
    private static final int SIDE_BINS = 12;

    private static final int NODES_PER_REACH = 3;

    private final double[] some = new double[2 * SIDE_BINS + 1];

    /** Fills in the floor under lines that are narrower than {@code reach} bins. */
    public void find(double[] power, int reach, double[] floor) {
        int spacing = Math.max(1, reach / SIDE_BINS);
        int stride = spacing * SIDE_BINS / NODES_PER_REACH;
        double left = median(power, 0, spacing);
        for (int from = 0; from < power.length; from += stride) {
            double right = median(power, from + stride, spacing);
            // The higher of the two keeps a filter's edge from passing for a line.
            Arrays.fill(floor, from, Math.min(power.length, from + stride), Math.max(left, right));
            left = right;
        }
    }

    private double median(double[] power, int bin, int spacing) {
        int centre = Math.min(power.length - 1, bin);
        int count = 0;
        for (int k = centre - SIDE_BINS * spacing; k <= centre + SIDE_BINS * spacing; k += spacing) {
            if (k >= 0 && k < power.length) {
                some[count++] = power[k];
            }
        }
        return Medians.ranked(some, count, count / 2);
    }
}
