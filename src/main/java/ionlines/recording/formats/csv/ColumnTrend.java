package ionlines.recording.formats.csv;

import ionlines.recording.Times;
import java.util.OptionalDouble;
import java.util.OptionalLong;

/** Follows a column and fits a straight line to it, to learn whether it is an index, an axis or evenly spaced time. */
final class ColumnTrend {
    /** A step that comes more rarely is a missing or repeated row, and not the pattern of rounding. */
    private static final int MIN_REPEATS = 8;

    /** Rounding to a unit scatters by 1/√12 = 0.29 of it. Rows that are missing at random scatter by more. */
    private static final double MAX_SCATTER_UNITS = 0.32;

    double first;
    double last;

    /** The first line whose cell is NaN or infinite, or 0. Such cells are no part of the trend. */
    long invalidLine;

    private long count;
    private long falls;
    private final Extreme least = new Extreme();
    private final Extreme greatest = new Extreme();
    private double mean;
    private double slope;
    private double squaredResiduals;

    /** The greatest of some steps, where it first came, and how many came that differ from it only by arithmetic. */
    private static final class Extreme {
        double step = Double.NEGATIVE_INFINITY;
        long line;
        long repeats;

        void add(double other, long otherLine) {
            if (Math.abs(other - step) <= 1e-6 * Math.abs(other)) {
                repeats++;
            } else if (!(other <= step) && !Double.isNaN(step)) {
                step = other;
                line = otherLine;
                repeats = 1;
            }
        }
    }

    /** Recursive least squares, since sums of squares would lose the residuals of a long column to rounding. */
    void add(double value, long line) {
        if (!Double.isFinite(value)) {
            invalidLine = invalidLine == 0 ? line : invalidLine;
            return;
        }
        if (count == 0) {
            first = value;
        } else {
            falls += value < last ? 1 : 0;
            least.add(last - value, line);
            greatest.add(value - last, line);
            double n = (double) count;
            double miss = value - first - mean - slope * (n + 1) / 2;
            squaredResiduals += miss * miss * n * (n - 1) / ((n + 1) * (n + 2));
            slope += 6 * miss / ((n + 1) * (n + 2));
            mean += (value - first - mean) / (n + 1);
        }
        last = value;
        count++;
    }

    boolean rises() {
        return least.step <= 0 && last > first;
    }

    boolean isMonotonic() {
        return rises() || (greatest.step <= 0 && last < first);
    }

    /** Also takes a transform's own order, which falls once, and ends under its start. */
    boolean isAxis() {
        return isMonotonic() || (falls == 1 && last < first);
    }

    /** Tells whether it is 0, 1, 2 or 1, 2, 3, which may as well be the rows' numbers. */
    boolean counts() {
        return least.step == -1 && greatest.step == 1;
    }

    private double scatter() {
        return Math.sqrt(squaredResiduals / (double) count);
    }

    /** Tells whether it is even but for being rounded to a power of ten that is as large as its steps, or larger. */
    boolean isCoarse() {
        double unit = greatest.step + least.step;
        double decades = Math.log10(unit) + 1e-3;
        return rises()
                && unit > slope / 2
                && decades - Math.floor(decades) < 2e-3
                && Math.min(least.repeats, greatest.repeats) >= MIN_REPEATS
                && scatter() <= MAX_SCATTER_UNITS * unit;
    }

    /** Returns the line at which a row is missing, repeated or out of order, if there is one. */
    OptionalLong unevenLine() {
        if (count < 2 || isCoarse()) {
            return OptionalLong.empty();
        }
        boolean uneven = greatest.step > 1.5 * slope || scatter() > slope;
        return !(-least.step > slope / 2)
                ? OptionalLong.of(least.line)
                : uneven ? OptionalLong.of(greatest.line) : OptionalLong.empty();
    }

    /**
     * Returns the roundest rate within three standard errors of the fit. Errors of rounding need not average out, so up
     * to 10 ppm, where a round rate is no coincidence, their full size counts.
     */
    OptionalDouble rateHz(double unitS) {
        double full = 3 * (scatter() + Math.ulp(Math.abs(first) + Math.abs(last))) / (last - first);
        return Times.plausibleRateHz(
                slope * unitS, Math.max(full * Math.sqrt(12 / (double) count), Math.min(full, 1e-5)) + 1e-13);
    }
}
