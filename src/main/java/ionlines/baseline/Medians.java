package ionlines.baseline;

import java.util.Arrays;

/** Order statistics of short runs. */
public final class Medians {
    private Medians() {}

    /** Returns the median of a range, cut to the array's ends. */
    public static double of(double[] values, int from, int to) {
        double[] sorted = Arrays.copyOfRange(values, Math.max(0, from), Math.min(values.length, to));
        Arrays.sort(sorted);
        return sorted[sorted.length / 2];
    }

    static double[] running(double[] values, int reach) {
        double[] medians = new double[values.length];
        Arrays.setAll(medians, i -> of(values, i - reach, i + reach + 1));
        return medians;
    }
}
