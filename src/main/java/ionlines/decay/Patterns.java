package ionlines.decay;

import ionlines.dsp.Fft;
import ionlines.linalg.Matrices;
import java.util.Arrays;
import java.util.function.Supplier;

/**
 * What a shape adds to the DFT bins of a window. A pole has a closed form. Any other shape is sampled coarsely, as seen
 * from the window's middle, and transformed; the Euler-Maclaurin formula then gives what the record's finer samples
 * change, which depends on the shape's two ends alone. Safe to share between threads.
 */
final class Patterns {
    /** The series at the ends converges for lines that are less than so many bins away. */
    private static final int SAMPLES = 256;

    /** Bernoulli's numbers over their factorials. With these, a line in the window is right to 1e-7. */
    private static final double[] BERNOULLI = {
        1, -1 / 2.0, 1 / 12.0, 0, -1 / 720.0, 0, 1 / 30_240.0, 0, -1 / 1_209_600.0, 0, 1 / 47_900_160.0
    };

    /** The bins of a shape. Its derivatives are worked out on demand, since many fits end before they need them. */
    record Pattern(double[] value, Supplier<Derivatives> derivatives) {}

    /**
     * The bins of a shape's derivatives. The last two are empty unless the shape has use for them.
     *
     * @param timesT of t times the shape
     * @param timesTSquared of t² times the shape
     * @param byEnd the derivative by the time of the end
     */
    record Derivatives(double[] timesT, double[] timesTSquared, double[] byEnd) {}

    private final int length;
    private final int samples;
    private final Fft fft;
    private final double[] times;

    Patterns(int length) {
        this.length = length;
        samples = Math.min(length, SAMPLES);
        fft = new Fft(samples);
        times = new double[2 * samples];
        Arrays.setAll(times, m -> (double) Math.floorDiv(m, 2) / samples);
    }

    int length() {
        return length;
    }

    /** Returns how many coarse samples span the record. */
    int samples() {
        return samples;
    }

    Pattern of(Shape shape, int firstBin, int count) {
        double[] none = {};
        if (shape.isPole()) {
            double[] value = new double[2 * count];
            double[] timesT = new double[2 * count];
            new Pole(shape.bin(), shape.decay()).pattern(firstBin, length, value, timesT);
            return new Pattern(value, () -> new Derivatives(timesT, none, none));
        }
        Shape near = shape.movedTo(shape.bin() - firstBin - Math.floorDiv(count, 2));
        double[] signal = sampled(near);
        double lag = Math.ceil(shape.end() * samples) - shape.end() * samples;
        double[] atEnd = endTerm(near, shape.end(), lag, count);
        double[] value = moment(signal, 0, atEnd, shape.end());
        Matrices.addScaled(value, -1, endTerm(near, 0, 0, count));
        double[] byEnd = shape.end() < 1 ? seen(near, shape.end() - 0.5 / length, count) : none;
        Matrices.addScaled(value, 1, Window.times(byEnd, 0, shape.click()));
        return new Pattern(
                value,
                () -> new Derivatives(
                        moment(signal, 1, atEnd, shape.end()),
                        shape.isCurved() ? moment(signal, 2, atEnd, shape.end()) : none,
                        byEnd));
    }

    /** Returns the bins of t^order times the coarse samples, with the term of their end. */
    private double[] moment(double[] signal, int order, double[] atEnd, double end) {
        double[] spectrum = signal.clone();
        double endFactor = 1;
        for (int i = 0; i < order; i++) {
            endFactor *= end;
            for (int m = 0; m < spectrum.length; m++) {
                spectrum[m] *= times[m];
            }
        }
        fft.forward(spectrum);
        double[] bins = new double[atEnd.length];
        int below = bins.length / 4 * 2;
        System.arraycopy(spectrum, spectrum.length - below, bins, 0, below);
        System.arraycopy(spectrum, 0, bins, below, bins.length - below);
        Matrices.scale(bins, 1.0 / samples);
        Matrices.addScaled(bins, endFactor, atEnd);
        return bins;
    }

    /** Returns the coarse samples of a shape. */
    double[] sampled(Shape shape) {
        double[] signal = new double[2 * samples];
        shape.sample(0, 1.0 / samples, signal, (int) Math.ceil(shape.end() * samples));
        return signal;
    }

    /** Returns the coarse samples that hold just these bins, with the middle one at zero frequency. */
    double[] signal(double[] bins) {
        int count = bins.length / 2;
        double[] signal = new double[2 * samples];
        // With the bins in mirrored order, the forward transform is the inverse one.
        for (int k = 0; k < count; k++) {
            System.arraycopy(bins, 2 * k, signal, 2 * Math.floorMod(count / 2 - k, samples), 2);
        }
        fft.forward(signal);
        return signal;
    }

    /** Replaces coarse samples by their spectrum, which is not normalised. */
    void transform(double[] signal) {
        fft.forward(signal);
    }

    /** Returns the shape's value at one time, as each bin sees it. */
    private double[] seen(Shape shape, double t, int count) {
        double rad = shape.phaseRad(t) + 2 * Math.PI * Math.floorDiv(count, 2) * t;
        return click(t, shape.envelope(t), rad, count);
    }

    /** Returns the bins of a click at one time, from its size and phase in the first of them. */
    static double[] click(double t, double size, double phaseRad, int count) {
        double[] values = new double[2 * count];
        double re = size * Math.cos(phaseRad);
        double im = size * Math.sin(phaseRad);
        double turnRe = Math.cos(2 * Math.PI * t);
        double turnIm = -Math.sin(2 * Math.PI * t);
        for (int k = 0; k < values.length; k += 2) {
            values[k] = re;
            values[k + 1] = im;
            re = values[k] * turnRe - im * turnIm;
            im = values[k] * turnIm + im * turnRe;
        }
        return values;
    }

    /**
     * Returns what the fine sum has more than the coarse one at an end: the value there times a series in the local
     * exponent z, with the coefficients (B(n, 0) / lengthⁿ - B(n, lag) / samplesⁿ) / n! of Bernoulli's polynomials.
     *
     * @param lag from the end to the next coarse sample, in such samples
     */
    private double[] endTerm(Shape shape, double t, double lag, int count) {
        double[] series = new double[BERNOULLI.length];
        double fine = 1;
        for (int n = 1; n < series.length; n++) {
            fine *= (double) samples / length;
            double coarse = 0;
            double power = 1;
            for (int j = 0; j <= n; j++) {
                coarse += BERNOULLI[n - j] * power;
                power *= lag / (j + 1);
            }
            series[n] = (BERNOULLI[n] * fine - coarse) / samples;
        }
        double zRe = -(shape.decay() + 2 * shape.dephasing() * t) / samples;
        double[] zIm = new double[count];
        for (int k = 0; k < count; k++) {
            double offset = shape.bin() + shape.drift() * t + Math.floorDiv(count, 2) - k;
            zIm[k] = 2 * Math.PI / samples * (length > samples ? offset : Math.IEEEremainder(offset, length));
        }
        double[] re = new double[count];
        double[] im = new double[count];
        for (int n = series.length - 1; n > 0; n--) {
            double coefficient = series[n];
            for (int k = 0; k < count; k++) {
                double next = re[k] * zRe - im[k] * zIm[k] + coefficient;
                im[k] = re[k] * zIm[k] + im[k] * zRe;
                re[k] = next;
            }
        }
        double[] term = seen(shape, t, count);
        for (int k = 0; k < count; k++) {
            double next = re[k] * term[2 * k] - im[k] * term[2 * k + 1];
            term[2 * k + 1] = re[k] * term[2 * k + 1] + im[k] * term[2 * k];
            term[2 * k] = next;
        }
        return term;
    }
}
