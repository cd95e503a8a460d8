package ionlines.recording.formats.csv;

import ionlines.recording.Times;
import java.util.OptionalDouble;
import java.util.OptionalLong;

/** Follows a table's first column, to learn whether it is evenly spaced time. */
final class TimeColumn {
    private double first;
    private double last;
    private long count;
    private double leastStep = Double.POSITIVE_INFINITY;
    private double greatestStep = Double.NEGATIVE_INFINITY;
    private long leastLine;
    private long greatestLine;

    void add(double value, long line) {
        double step = value - last;
        if (count > 0 && !(step >= leastStep)) {
            leastStep = step;
            leastLine = line;
        }
        if (count > 0 && step > greatestStep) {
            greatestStep = step;
            greatestLine = line;
        }
        first = count++ == 0 ? value : first;
        last = value;
    }

    double first() {
        return first;
    }

    boolean rises() {
        return leastStep >= 0 && last > first;
    }

    /** Times are rounded, so the interval comes from the two ends. */
    private double meanStep() {
        return (last - first) / (double) (count - 1);
    }

    /** Tells whether it is 0, 1, 2 or 1, 2, 3, which may as well be the rows' numbers. */
    boolean counts() {
        return leastStep == 1 && greatestStep == 1;
    }

    /** Returns the line at which a row is missing, repeated or out of order, if there is one. */
    OptionalLong unevenLine() {
        if (count > 1 && !(leastStep > meanStep() / 2)) {
            return OptionalLong.of(leastLine);
        }
        return greatestStep > 1.5 * meanStep() ? OptionalLong.of(greatestLine) : OptionalLong.empty();
    }

    /** The scatter of the steps shows how coarsely the times were rounded. */
    OptionalDouble rateHz(double unitS) {
        double rounding = Math.max(greatestStep - leastStep, 2 * Math.ulp(Math.max(Math.abs(first), Math.abs(last))));
        return Times.plausibleRateHz(meanStep() * unitS, rounding / (last - first) + 1e-15);
    }
}
