package ionlines.peaks;

import ionlines.baseline.Polyline;
import ionlines.linalg.Medians;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/** Compares a spectrum with its running median: whether its lines point down, and where it has dips if they do not. */
final class Dips {
    /** The median runs over an eighth of the spectrum, so that narrower features stand out from it. */
    private static final int REACHES = 16;

    /** Three times in height. A notch in the floor must not hide the peaks beside it. */
    private static final double DOMINANCE = 9;

    /** A dip lies this many times as far under the median as the lower quartile around it does: eight deviations. */
    private static final double DIP_QUARTILES = 12;

    /** Fewer points do not tell their quartile. */
    private static final int LEAST_REACH = 32;

    private final double[] y;
    private final double[] rest;
    private final double sigma;

    Dips(double[] y) {
        this.y = y;
        Polyline middle = Baselines.runningMedian(y, REACHES);
        rest = new double[y.length];
        Arrays.setAll(rest, k -> y[k] - middle.at(k));
        double[] steps = new double[y.length - 1];
        Arrays.setAll(steps, i -> Math.abs(y[i + 1] - y[i]));
        // The median step of Gaussian noise is about its standard deviation; the lower quartile, half of that.
        sigma = 2.2 * Medians.ranked(steps, steps.length, steps.length / 4);
    }

    boolean prevail(double thresholdNats) {
        int end = Math.max(1, rest.length / Baselines.MAX_CELLS);
        double[] sums = Arrays.copyOfRange(rest, end, rest.length - end);
        // One notch of a point or three is what a blocker of DC leaves, and has no vote.
        int lowest = IntStream.range(2, sums.length - 2)
                .reduce((a, b) -> sums[b] < sums[a] ? b : a)
                .orElseThrow();
        if (Math.min(sums[lowest - 2], sums[lowest + 2]) > sums[lowest] / 8) {
            Arrays.fill(sums, lowest - 1, lowest + 2, 0);
        }
        double down = 0;
        double up = 0;
        for (int width = 1; width <= sums.length; width *= 2) {
            for (int k = 0; k + width <= sums.length; k++) {
                down = Math.max(down, -sums[k] * Math.abs(sums[k]) / width);
                up = Math.max(up, sums[k] * Math.abs(sums[k]) / width);
                sums[k] += k + width < sums.length ? sums[k + width] : 0;
            }
        }
        return down > 2 * thresholdNats * sigma * sigma && down > DOMINANCE * up;
    }

    /** Marks each dip with its rims, and returns the lowest point of all. The valleys of a crowd are all alike, and no dips. */
    Optional<Integer> mark(boolean[] marked) {
        int n = rest.length;
        int reach = Math.max(LEAST_REACH, n / REACHES);
        Optional<Integer> lowest = Optional.empty();
        for (int from = 0, to; from < n; from = to) {
            to = Math.min(n, from + reach / 2);
            double quartile = Math.min(-0.67 * sigma, quartile(rest, from - reach, to + reach));
            // Beside a crowd the median has begun to rise, and the floor lies under it.
            double low = quartile(y, from - reach, to + reach);
            for (int k = from; k < to; k++) {
                if (quartile < 0 && rest[k] < DIP_QUARTILES * quartile && y[k] < low && !marked[k]) {
                    int bottom = markAround(k, quartile, marked);
                    lowest = lowest.filter(other -> rest[other] < rest[bottom]).or(() -> Optional.of(bottom));
                }
            }
        }
        return lowest;
    }

    private static double quartile(double[] values, int from, int to) {
        double[] part = Arrays.copyOfRange(values, Math.max(0, from), Math.min(values.length, to));
        return Medians.ranked(part, part.length, part.length / 4);
    }

    private int markAround(int point, double quartile, boolean[] marked) {
        int from = point;
        int to = point;
        int bottom = point;
        while (from > 0 && rest[from - 1] < quartile) {
            from--;
        }
        for (; to < rest.length && rest[to] < quartile; to++) {
            bottom = rest[to] < rest[bottom] ? to : bottom;
        }
        Arrays.fill(marked, Math.max(0, from - 2), Math.min(rest.length, to + 2), true);
        return bottom;
    }
}
