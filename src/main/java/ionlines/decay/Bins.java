package ionlines.decay;

import ionlines.dsp.BandLimitedDecimator;
import ionlines.linalg.Matrices;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A record's spectrum and noise, from which windows are cut. Lines can be taken out of it without another transform.
 * Safe to share between threads while none is.
 */
final class Bins {
    static final int WINDOW_BINS = 96;
    static final int MAX_WINDOW_BINS = 32 * WINDOW_BINS;

    /** A record of fewer samples is one window. */
    static final int MIN_CUT_LENGTH = 256;

    static final int BACKGROUND_TERMS = 4;

    /** A window that is cut for some shapes leaves so many bins beside them. */
    private static final double MARGIN_BINS = 24;

    /** A tail is followed until it has this share of the noise power. */
    private static final double LOW_TAIL = 0.01;

    private record Size(Patterns patterns, double[][] background) {}

    private final BandLimitedDecimator record;
    private final boolean real;
    private final NoiseLevel noise;
    private final Map<Integer, Size> sizes = Collections.synchronizedMap(new HashMap<>());

    /** The bins of all that has been taken out; empty while that is nothing. */
    private double[] taken = {};

    /** A record from which lines have been subtracted keeps their rounding errors, as {@code leastPower} in a bin. */
    Bins(double[] re, double[] im, double leastPower) {
        record = new BandLimitedDecimator(re, im);
        real = im.length == 0;
        noise = new NoiseLevel(record, leastPower);
    }

    int length() {
        return record.length();
    }

    boolean isReal() {
        return real;
    }

    NoiseLevel noise() {
        return noise;
    }

    double[] values(int firstBin, int count) {
        double[] values = record.bins(firstBin, count);
        for (int k = 0, at = Math.floorMod(firstBin, length()); k < count && taken.length > 0; k++, at++) {
            at = at == length() ? 0 : at;
            values[2 * k] -= taken[2 * at];
            values[2 * k + 1] -= taken[2 * at + 1];
        }
        return values;
    }

    /** Returns how many bins a window needs for a stretch. */
    int countFor(Reach reach) {
        int count = WINDOW_BINS;
        while (count < reach.width() + 2 * MARGIN_BINS && count < MAX_WINDOW_BINS) {
            count *= 2;
        }
        return length() < MIN_CUT_LENGTH ? length() : Math.min(count, length());
    }

    /** Returns a window around a stretch, with some lines that were taken out put back. */
    Window window(Reach reach, List<Oscillation> back, Work work) {
        int count = countFor(reach);
        int centre = (int) Math.round(reach.middle());
        int first = centre - count / 2;
        Size size = size(count);
        return new Window(
                size.patterns(), first, values(first, count, back), noise.at(centre), size.background(), work);
    }

    double[] values(int firstBin, int count, List<Oscillation> back) {
        double[] values = values(firstBin, count);
        back.forEach(line -> Matrices.addScaled(values, 1, of(line, firstBin, count)));
        return values;
    }

    private Size size(int count) {
        return sizes.computeIfAbsent(
                count,
                bins -> new Size(
                        new Patterns(length(), bins),
                        Window.polynomials(bins == length() ? 0 : BACKGROUND_TERMS, bins)));
    }

    /** Takes a line out, with its mirror image if the record is real. Returns the bins that this has changed. */
    Reach takeOut(Oscillation line) {
        Reach reach = line.shape().reach();
        double tailBins = Math.hypot(line.re(), line.im())
                / (Math.PI * Math.sqrt(LOW_TAIL * noise.smoothAt((int) Math.round(reach.middle()))));
        int count = (int) Math.min(length(), countFor(reach) + 2 * tailBins);
        int first = (int) Math.round(reach.middle()) - count / 2;
        double[] values = of(line, first, count);
        taken = taken.length == 0 ? new double[2 * length()] : taken;
        for (int k = 0, at = Math.floorMod(first, length()); k < count; k++, at++) {
            at = at == length() ? 0 : at;
            taken[2 * at] += values[2 * k];
            taken[2 * at + 1] += values[2 * k + 1];
            if (real) {
                int mirror = at == 0 ? 0 : length() - at;
                taken[2 * mirror] += values[2 * k];
                taken[2 * mirror + 1] -= values[2 * k + 1];
            }
        }
        return new Reach(first, first + count);
    }

    void putAllBack() {
        taken = new double[0];
    }

    /** Returns what a line adds to any bins. */
    private double[] of(Oscillation line, int firstBin, int count) {
        Shape shape = line.shape();
        double[] values = new double[2 * count];
        if (shape.isPole()) {
            new Pole(shape.bin(), shape.decay()).pattern(firstBin, length(), values, new double[2 * count]);
            return Window.times(values, line.re(), line.im());
        }
        addTail(shape, 0, shape.bin(), -1, firstBin, values);
        addTail(shape, shape.end(), shape.path().binAt(shape.end()), 1, firstBin, values);
        for (Path.Jump jump : shape.path().jumps()) {
            if (jump.time() < shape.end()) {
                double after = shape.path().binAt(jump.time());
                addTail(shape, jump.time(), after - jump.bins(), 1, firstBin, values);
                addTail(shape, jump.time(), after, -1, firstBin, values);
            }
        }
        Reach reach = shape.reach();
        int nearCount = countFor(reach);
        int nearFirst = (int) Math.round(reach.middle()) - nearCount / 2;
        double[] near =
                size(nearCount).patterns().of(shape, nearFirst, nearCount).value();
        for (int k = 0; k < nearCount; k++) {
            int at = Math.floorMod(nearFirst + k - firstBin, length());
            if (at < count) {
                values[2 * at] = near[2 * k];
                values[2 * at + 1] = near[2 * k + 1];
            }
        }
        return Window.times(values, line.re(), line.im());
    }

    /** Far from a line, each place where a smooth stretch of it begins or ends adds the tail of a geometric sum. */
    private void addTail(Shape shape, double t, double bin, int sign, int firstBin, double[] values) {
        double rad = shape.path().phaseRad(t) - 2 * Math.PI * firstBin * t;
        double[] click = Patterns.click(t, sign * shape.envelope(t) / length(), rad, values.length / 2);
        double size = Math.exp(-(shape.decay() + 2 * shape.dephasing() * t) / length());
        double re = size * Math.cos(2 * Math.PI * (bin - firstBin) / length());
        double im = size * Math.sin(2 * Math.PI * (bin - firstBin) / length());
        double turnRe = Math.cos(2 * Math.PI / length());
        double turnIm = -Math.sin(2 * Math.PI / length());
        for (int k = 0; k < values.length; k += 2) {
            double inverse = 1 / ((re - 1) * (re - 1) + im * im + Double.MIN_NORMAL);
            values[k] += (click[k] * (re - 1) + click[k + 1] * im) * inverse;
            values[k + 1] += (click[k + 1] * (re - 1) - click[k] * im) * inverse;
            double next = re * turnRe - im * turnIm;
            im = re * turnIm + im * turnRe;
            re = next;
        }
    }
}
