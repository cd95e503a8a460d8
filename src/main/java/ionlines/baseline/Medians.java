package ionlines.baseline;

import java.util.Arrays;

/** Order statistics of short runs. */
public final class Medians {
    private Medians() {}

    /** Returns the median of a range, cut to the array's ends. */
    public static double of(double[] values, int from, int to) {
        double[] part = Arrays.copyOfRange(values, Math.max(0, from), Math.min(values.length, to));
        return ranked(part, part.length, part.length / 2);
    }

    /** Returns what would stand at {@code rank} if the first {@code count} values were sorted, and reorders them. */
    public static double ranked(double[] values, int count, int rank) {
        int low = 0;
        int high = count - 1;
        while (low < high) {
            double pivot = values[rank];
            int left = low;
            int right = high;
            while (left <= right) {
                while (values[left] < pivot) {
                    left++;
                }
                while (pivot < values[right]) {
                    right--;
                }
                if (left <= right) {
                    double held = values[left];
                    values[left++] = values[right];
                    values[right--] = held;
                }
            }
            low = right < rank ? left : low;
            high = rank < left ? right : high;
        }
        return values[rank];
    }

    /** Keeps the window sorted while it slides. */
    static double[] running(double[] values, int reach) {
        double[] medians = new double[values.length];
        double[] window = new double[Math.min(values.length, 2 * reach + 1)];
        int size = 0;
        for (int i = -reach; i < values.length; i++) {
            if (i > reach) {
                int at = Arrays.binarySearch(window, 0, size--, values[i - reach - 1]);
                System.arraycopy(window, at + 1, window, at, size - at);
            }
            if (i + reach < values.length) {
                int found = Arrays.binarySearch(window, 0, size, values[i + reach]);
                int at = found < 0 ? -found - 1 : found;
                System.arraycopy(window, at, window, at + 1, size++ - at);
                window[at] = values[i + reach];
            }
            if (i >= 0) {
                medians[i] = window[size / 2];
            }
        }
        return medians;
    }
}
