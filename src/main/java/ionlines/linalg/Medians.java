package ionlines.linalg;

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
    public static double[] running(double[] values, int reach) {
        double[] medians = new double[values.length];
        double[] window = new double[Math.min(values.length, 2 * reach + 1)];
        int size = 0;
        for (int i = -reach; i < values.length; i++) {
            boolean leaves = i > reach;
            boolean comes = i + reach < values.length;
            if (leaves || comes) {
                int hole = leaves ? indexOf(values[i - reach - 1], window, size) : size++;
                // What takes the place of a value that only leaves moves to the end, and is dropped there.
                settle(comes ? values[i + reach] : Double.POSITIVE_INFINITY, window, hole, size);
                size -= comes ? 0 : 1;
            }
            if (i >= 0) {
                medians[i] = window[size / 2];
            }
        }
        return medians;
    }

    private static int indexOf(double value, double[] sorted, int size) {
        int at = 0;
        for (int left = size; left > 1; left -= left / 2) {
            at += sorted[at + left / 2] <= value ? left / 2 : 0;
        }
        return at;
    }

    /** Fills a hole in sorted values, and keeps them sorted. */
    private static void settle(double value, double[] sorted, int hole, int size) {
        int at = hole;
        for (; at > 0 && sorted[at - 1] > value; at--) {
            sorted[at] = sorted[at - 1];
        }
        for (; at + 1 < size && sorted[at + 1] < value; at++) {
            sorted[at] = sorted[at + 1];
        }
        sorted[at] = value;
    }
}
