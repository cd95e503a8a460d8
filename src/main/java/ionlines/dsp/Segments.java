package ionlines.dsp;

import ionlines.kernels.KernelChoice;
import java.util.Arrays;
import java.util.function.Consumer;

/**
 * A frame's segments one by one, for what changes within it. Powers are scaled and ordered as the frame's own, and have
 * a Hann window whatever the frame's is. Not thread-safe.
 */
public final class Segments {
    /** The noise that a tone is seen in under the window, in bins. */
    public static final double WINDOW_NOISE_BINS = 1.5;

    private static final float[] HANN = Window.HANN.binWeights();
    /** So many bins on either side hold 95% of a tone, wherever it lies between two. */
    private static final int TONE_REACH = 4;
    /** With the window's two neighbours, so many bins lie in two of the processor's cache lines at most. */
    private static final int RUN_BINS = 15;

    private final Periodogram frame;
    private final SegmentBins bins;

    public Segments(Periodogram frame) {
        this.frame = frame;
        bins = frame.bins();
    }

    /** Takes the spectra of short stretches in their order. */
    public interface SpectrumTaker {
        /** The power of the bins is valid during the call. Noise has the same power per bin as in the frame. */
        void take(int index, float[] power);
    }

    public Periodogram frame() {
        return frame;
    }

    public int count() {
        return frame.averages();
    }

    public int length() {
        return frame.length();
    }

    public double[] meanPower() {
        return frame.power();
    }

    /** Returns when a segment begins, in segments from the frame's start. Gaps and pulses leave holes. */
    public double start(int segment) {
        return bins.start(segment);
    }

    /** Returns when each segment begins. */
    public double[] starts() {
        double[] starts = new double[count()];
        Arrays.setAll(starts, bins::start);
        return starts;
    }

    /** Returns the mean power in each quarter of the frame, which has four segments or more. */
    public double[][] quarters() {
        return frame.quarters();
    }

    /** Fills rows as {@link Periodogram#centredBins} would make them. */
    public void centredBins(int firstBin, double[][] rows) {
        bins.centred(firstBin, rows);
    }

    /** Returns the power of one bin in each segment. */
    public double[] power(int bin) {
        return power(bin, new double[] {1});
    }

    /** Returns, for each segment, the sum of the powers of the bins from {@code firstBin} on, each times its weight. */
    public double[] power(int firstBin, double[] weights) {
        double scale = 1 / (Window.HANN_MEAN_SQUARE * length() * length());
        double[] sums = new double[count()];
        for (int done = 0, run; done < weights.length; done += run) {
            // The planes begin at zero frequency.
            int at = bins.place(firstBin + done);
            run = Math.min(Math.min(RUN_BINS, weights.length - done), SegmentBins.WRAP + length() - at);
            bins.fetch(at - 1, at + run);
            for (int s = 0; s < sums.length; s++) {
                sums[s] += scale * weighted(bins.re(s), bins.im(s), at, weights, done, run);
            }
        }
        return sums;
    }

    private static double weighted(float[] re, float[] im, int from, double[] weights, int first, int count) {
        double sum = 0;
        for (int k = 0, at = from; k < count; k++, at++) {
            double x = hann(re, at);
            double y = hann(im, at);
            sum += weights[first + k] * (x * x + y * y);
        }
        return sum;
    }

    /**
     * Adds, for each segment, the weighted sum of X(k + lag) X*(k) over the given bins k.
     *
     * @param sums the real and the imaginary part of each segment in turn
     */
    public void addBeats(int[] firstBins, double[] weights, int lag, double[] sums) {
        double scale = 1 / (Window.HANN_MEAN_SQUARE * length() * length());
        int[] places = new int[2 * weights.length];
        Arrays.setAll(places, i -> bins.place(firstBins[i / 2] + i % 2 * lag));
        for (int s = 0; s < count(); s++) {
            float[] re = bins.re(s);
            float[] im = bins.im(s);
            for (int k = 0; k < weights.length; k++) {
                double x = scale * weights[k] * hann(re, places[2 * k]);
                double y = scale * weights[k] * hann(im, places[2 * k]);
                double u = hann(re, places[2 * k + 1]);
                double v = hann(im, places[2 * k + 1]);
                sums[2 * s] += u * x + v * y;
                sums[2 * s + 1] += v * x - u * y;
            }
        }
    }

    private static float hann(float[] plane, int at) {
        return 0.5f * plane[at] - 0.25f * (plane[at - 1] + plane[at + 1]);
    }

    /**
     * Returns, for each segment, the power of a tone at a position between bins. Noise adds its power per bin to it,
     * and with the window 1.5 times that.
     */
    public double[] tonePower(double position, boolean windowed) {
        int first = (int) Math.floor(position) - TONE_REACH + 1;
        double[] re = new double[count()];
        double[] im = new double[count()];
        for (int i = 0; i < 2 * TONE_REACH; i++) {
            double offset = position - first - i;
            double weight = sinc(offset) + (windowed ? (sinc(offset - 1) + sinc(offset + 1)) / 2 : 0);
            double phaseRad = -Math.PI * offset * (length() - 1) / length();
            addBin(first + i, weight * Math.cos(phaseRad) / length(), weight * Math.sin(phaseRad) / length(), re, im);
        }
        for (int s = 0; s < re.length; s++) {
            re[s] = re[s] * re[s] + im[s] * im[s];
        }
        return re;
    }

    /** A short loop over the segments lets the processor wait for many of their pages at once. */
    private void addBin(int bin, double weightRe, double weightIm, double[] re, double[] im) {
        int at = bins.place(bin);
        for (int s = 0; s < re.length; s++) {
            double x = bins.re(s)[at];
            double y = bins.im(s)[at];
            re[s] += weightRe * x - weightIm * y;
            im[s] += weightRe * y + weightIm * x;
        }
    }

    private static double sinc(double x) {
        return x == 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x);
    }

    /** Cuts each segment into equal parts, and gives the spectrum of each. It has {@code length / parts} bins. */
    public void spectra(int parts, SpectrumTaker taker) {
        int size = length() / parts;
        SegmentBins part = parts == 1 ? bins : new SegmentBins(KernelChoice.BEST, size, 1);
        float[] sum = new float[size];
        float[] power = new float[size];
        float[][] samples = new float[2][length()];
        float scale = (float) (1 / (Window.HANN_MEAN_SQUARE * size * length()));
        int zero = size / 2;
        for (int index = 0; index < count() * parts; index++) {
            if (parts > 1) {
                if (index % parts == 0) {
                    bins.samples(index / parts, samples);
                }
                part.replace(0, samples[0], samples[1], index % parts * size);
            }
            int segment = parts == 1 ? index : 0;
            Arrays.fill(sum, 0);
            KernelChoice.BEST.addPower(part.re(segment), part.im(segment), part.place(zero), size, HANN, sum);
            System.arraycopy(sum, size - zero, power, 0, zero);
            System.arraycopy(sum, 0, power, zero, size - zero);
            for (int k = 0; k < size; k++) {
                power[k] *= scale;
            }
            taker.take(index, power);
        }
    }

    /** Writes a segment's samples to a real and an imaginary plane. */
    public void samples(int segment, float[][] samples) {
        bins.samples(segment, samples);
    }

    /** Returns some of the segments as a frame of their own, which shares their bins and must not be added to. */
    public Periodogram part(int[] segments) {
        return frame.part(segments);
    }

    /** Returns a copy whose unwindowed bins a filter has changed in place, their real and imaginary parts in turn. */
    public Periodogram filtered(Consumer<double[]> filter) {
        Periodogram copy = band(0, length());
        copy.bins().filter(filter);
        copy.sumAgain();
        return copy;
    }

    /** Returns a copy of an even number of bins as a frame of its own. */
    public Periodogram band(int firstBin, int count) {
        return frame.band(firstBin, count);
    }
}
