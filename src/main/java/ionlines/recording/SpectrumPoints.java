package ionlines.recording;

import ionlines.baseline.Polyline;
import ionlines.model.InputException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gathers and checks the points of a ready-made spectrum, and puts them in order. */
public final class SpectrumPoints {
    private static final Logger LOG = LoggerFactory.getLogger(SpectrumPoints.class);
    private static final double MAX_VALUE = 1e100;
    private static final int MIN_POINTS = 3;

    /** A longer bridge would pass for a stretch without noise, and spoil the estimate of the noise. */
    private static final int MAX_BRIDGED_POINTS = 16;

    private final Path file;
    private final boolean decibels;
    private final DoubleStream.Builder xs = DoubleStream.builder();
    private final DoubleStream.Builder ys = DoubleStream.builder();
    private int count;
    private int missing;
    private String firstMissing = "";
    private double lastX = Double.NaN;
    private double direction;

    /** Where a rising x falls back, as it does once in a transform's own order; or 0. */
    private int turn;

    private String turnPlace = "";

    /** With {@code decibels}, the values are turned into powers. */
    public SpectrumPoints(Path file, boolean decibels) {
        this.file = file;
        this.decibels = decibels;
    }

    /** SCPI instruments write ±9.9e37 for infinity, and 9.91e37 for no number. */
    static boolean isMissing(double value) {
        return !Double.isFinite(value) || Math.abs((float) value) == 9.9e37f || (float) value == 9.91e37f;
    }

    public int count() {
        return count;
    }

    /** {@code place} follows the file's name in messages. */
    public void add(double x, double y, String place) {
        double at = checked(x, place);
        double value = checked(y, place);
        if (decibels && value > 10 * Math.log10(MAX_VALUE)) {
            throw new InputException(
                    file + place + ": too large for decibels; correct it, or set spectrum.decibels = false");
        }
        double step = Math.signum(at - lastX);
        direction = direction == 0 && !Double.isNaN(step) ? step : direction;
        if (step < 0 && direction > 0 && turn == 0) {
            turn = count;
            turnPlace = place;
        } else if (step * direction <= 0) {
            throw disorder(turn > 0 ? turnPlace : place);
        }
        xs.add(at);
        ys.add(value);
        lastX = Double.isNaN(at) ? lastX : at;
        count++;
    }

    private double checked(double value, String place) {
        if (isMissing(value)) {
            firstMissing = missing++ == 0 ? place : firstMissing;
            return Double.NaN;
        }
        if (Math.abs(value) > MAX_VALUE) {
            throw new InputException(file + place + ": not a number within ±1e100; correct or delete it");
        }
        return value;
    }

    private InputException disorder(String place) {
        return new InputException(file + place + ": x repeats or turns back; sort the rows, save more digits,"
                + " or with decimal commas put ; between columns");
    }

    /** {@code shortfall} says in what way the file is cut short, and is empty if it is whole. */
    public StoredSpectrum rising(String shortfall) {
        double[] x = rising(xs);
        double[] y = rising(ys);
        int[] whole = IntStream.range(0, count)
                .filter(i -> !Double.isNaN(x[i] + y[i]))
                .toArray();
        if (whole.length < MIN_POINTS) {
            throw new InputException(file + ": " + whole.length + " rows of numbers found, and " + MIN_POINTS
                    + " are needed; save x and y in the first two columns, without units or thousands separators");
        }
        if (turn > 0 && !halvesJoin(x)) {
            throw disorder(turnPlace);
        }
        if (!shortfall.isEmpty()) {
            LOG.warn("{} is truncated: {}. Reading what is there.", file, shortfall);
        }
        if (missing > 0) {
            LOG.warn(
                    "{}{}: the first of {} cell(s) without a number, which are passed over.",
                    file,
                    firstMissing,
                    missing);
        }
        double[] values = bridged(y, whole);
        if (decibels) {
            LOG.info("{}: the values are decibels, and are turned into power.", file);
            Arrays.setAll(values, i -> Math.pow(10, values[i] / 10));
        } else if (Arrays.stream(values).allMatch(value -> value < 0)) {
            LOG.warn("{}: all values are negative. If they are decibels, set spectrum.decibels = true.", file);
        }
        return new StoredSpectrum(new Polyline(bridged(x, whole), values), !shortfall.isEmpty());
    }

    private double[] rising(DoubleStream.Builder column) {
        double[] values = column.build().toArray();
        return IntStream.range(0, count)
                .mapToDouble(i -> values[direction < 0 ? count - 1 - i : (i + turn) % count])
                .toArray();
    }

    /** A transform's own order turns at its middle, and ends one step under its start. Other disorder is a fault. */
    private boolean halvesJoin(double[] x) {
        double steps = (x[count - turn] - x[count - turn - 1]) / (x[count - 1] - x[0]) * (count - 1);
        return Math.abs(2 * turn - count) <= 2 && Math.abs(steps - 1) < 0.5;
    }

    /** Draws straight lines over short gaps, which keeps the grid even. Long ones, and those at the ends, are cut out. */
    private static double[] bridged(double[] column, int[] whole) {
        DoubleStream.Builder kept = DoubleStream.builder().add(column[whole[0]]);
        for (int j = 1; j < whole.length; j++) {
            int from = whole[j - 1];
            int to = whole[j];
            double slope = (column[to] - column[from]) / (to - from);
            for (int i = to - from - 1 > MAX_BRIDGED_POINTS ? to : from + 1; i <= to; i++) {
                kept.add(Double.isNaN(column[i]) ? column[from] + slope * (i - from) : column[i]);
            }
        }
        return kept.build().toArray();
    }
}
