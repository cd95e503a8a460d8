package ionlines.decay;

import ionlines.decay.Path.Jump;
import ionlines.dsp.Fft;
import ionlines.linalg.Matrices;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/**
 * What a shape adds to the DFT bins of a window. A pole has a closed form. Any other shape is sampled coarsely, as seen
 * from the window's middle, and transformed; the Euler-Maclaurin formula then gives what the record's finer samples
 * change, which depends on the shape's two ends and its jumps alone. Safe to share between threads.
 */
final class Patterns {
    /** Bernoulli's numbers over their factorials. With these, a line in the window is right to 1e-7. */
    private static final double[] BERNOULLI = {
        1, -1 / 2.0, 1 / 12.0, 0, -1 / 720.0, 0, 1 / 30_240.0, 0, -1 / 1_209_600.0, 0, 1 / 47_900_160.0
    };

    /**
     * The bins of a shape.
     *
     * @param derivatives by the first of each pair of {@link WindowModel}'s parameters. They are worked out on demand,
     *     since many fits end before they need them
     */
    record Pattern(double[] value, Supplier<List<double[]>> derivatives) {}

    /** A factor times a power of the time since a start. */
    private record Slope(double factor, double start, int order) {
        double at(double t) {
            double value = factor;
            for (int i = 0; i < order; i++) {
                value *= t - start;
            }
            return value;
        }
    }

    private final int length;
    private final int samples;
    private final Fft fft;

    /** The series at the ends converges for lines that are fewer bins away than there are samples. */
    Patterns(int length, int windowBins) {
        this.length = length;
        samples = Math.min(length, windowBins * 8 / 3);
        fft = new Fft(samples);
    }

    int length() {
        return length;
    }

    /** Returns how many coarse samples span the record. */
    int samples() {
        return samples;
    }

    Pattern of(Shape shape, int firstBin, int count) {
        if (shape.isPole()) {
            double[] value = new double[2 * count];
            double[] timesT = new double[2 * count];
            new Pole(shape.bin(), shape.decay()).pattern(firstBin, length, value, timesT);
            return new Pattern(value, () -> List.of(Window.times(timesT, 0, 1)));
        }
        Shape near = shape.movedTo(shape.bin() - firstBin - Math.floorDiv(count, 2));
        double end = shape.end();
        double[] signal = sampled(near);
        double[] atEnd = endTerm(near, end, near.path().binAt(end), count);
        double[] value = weighted(signal, new Slope(1, 0, 0), atEnd, end);
        Matrices.addScaled(value, -1, endTerm(near, 0, near.bin(), count));
        for (Jump jump : near.path().jumps()) {
            if (jump.time() < end) {
                double after = near.path().binAt(jump.time());
                Matrices.addScaled(value, 1, endTerm(near, jump.time(), after - jump.bins(), count));
                Matrices.addScaled(value, -1, endTerm(near, jump.time(), after, count));
            }
        }
        double[] byEnd = end < 1 ? seen(near, end - 0.5 / length, count) : new double[0];
        Matrices.addScaled(value, 1, Window.times(byEnd, 0, shape.click()));
        return new Pattern(value, () -> {
            List<double[]> rows = new ArrayList<>();
            for (Slope slope : phaseSlopes(shape)) {
                rows.add(Window.times(weighted(signal, slope, atEnd, end), 0, 1));
            }
            if (end < 1) {
                rows.add(byEnd);
            }
            return rows;
        });
    }

    /** Returns how the phase at a time depends on each parameter of the path. */
    private static List<Slope> phaseSlopes(Shape shape) {
        List<Slope> slopes = new ArrayList<>(List.of(new Slope(1, 0, 1)));
        if (shape.isCurved()) {
            slopes.add(new Slope(1, 0, 2));
        }
        for (int i = 0; i < shape.path().bends().size(); i++) {
            slopes.add(new Slope(2 * Math.PI / (i + 3), 0, i + 3));
        }
        for (Jump jump : shape.path().jumps()) {
            slopes.add(new Slope(2 * Math.PI, jump.time(), 1));
            slopes.add(new Slope(-2 * Math.PI * jump.bins(), jump.time(), 0));
        }
        return slopes;
    }

    /** Returns the bins of the coarse samples times a function of time, with the term of their end. */
    private double[] weighted(double[] signal, Slope weight, double[] atEnd, double end) {
        double[] spectrum = new double[signal.length];
        double step = 1.0 / samples;
        for (int m = (int) Math.round(weight.start() * samples); m < samples; m++) {
            double factor = step * weight.at(m * step);
            spectrum[2 * m] = factor * signal[2 * m];
            spectrum[2 * m + 1] = factor * signal[2 * m + 1];
        }
        fft.forward(spectrum);
        double[] bins = new double[atEnd.length];
        int below = bins.length / 4 * 2;
        System.arraycopy(spectrum, spectrum.length - below, bins, 0, below);
        System.arraycopy(spectrum, 0, bins, below, bins.length - below);
        Matrices.addScaled(bins, end > weight.start() ? weight.at(end) : 0, atEnd);
        return bins;
    }

    /** Returns the coarse samples of a shape. */
    double[] sampled(Shape shape) {
        double[] signal = new double[2 * samples];
        shape.sample(0, (int) Math.ceil(shape.end() * samples), samples, signal);
        return signal;
    }

    /** Returns the coarse samples that hold just these bins, with the middle one at zero frequency. */
    double[] signal(double[] bins) {
        return signal(bins, fft, samples);
    }

    /** The same with any number of samples, which is no less than that of the bins. */
    static double[] signal(double[] bins, Fft fft, int samples) {
        int count = bins.length / 2;
        double[] signal = new double[2 * samples];
        // With the bins in mirrored order, the forward transform is the inverse one.
        for (int k = 0; k < count; k++) {
            int m = k <= count / 2 ? count / 2 - k : samples + count / 2 - k;
            signal[2 * m] = bins[2 * k];
            signal[2 * m + 1] = bins[2 * k + 1];
        }
        fft.forward(signal);
        return signal;
    }

    /** Replaces coarse samples by their spectrum, which is not normalised. */
    void transform(double[] signal) {
        fft.forward(signal);
    }

    /** Returns the shape's value at one time, as each bin sees it. */
    private static double[] seen(Shape shape, double t, int count) {
        double rad = shape.path().phaseRad(t) + 2 * Math.PI * Math.floorDiv(count, 2) * t;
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
     * Returns what the fine sum has more than the coarse one where a stretch ends at the given frequency: the value
     * there times a series in the local exponent z, with the coefficients (B(n, 0) / lengthⁿ - B(n, lag) / samplesⁿ) /
     * n! of Bernoulli's polynomials. The lag is from the end to the next coarse sample, in such samples.
     */
    private double[] endTerm(Shape shape, double t, double bin, int count) {
        double lag = Math.ceil(t * samples) - t * samples;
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
            double offset = bin + Math.floorDiv(count, 2) - k;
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
