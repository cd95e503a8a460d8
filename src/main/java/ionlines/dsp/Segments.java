package ionlines.dsp;

import java.util.Arrays;

/**
 * A frame's segments one by one, for what changes within it. Powers are scaled and ordered as the frame's own, and have
 * a Hann window whatever the frame's is. Not thread-safe.
 */
public final class Segments {
    private static final float[] HANN = Window.HANN.binWeights();
    private static final double HANN_MEAN_SQUARE = 0.375;
    /** So many bins on either side hold 95% of a tone, wherever it lies between two. */
    private static final int TONE_REACH = 4;

    private final Periodogram frame;

    public Segments(Periodogram frame) {
        this.frame = frame;
    }

    /** Takes the spectra of short stretches in their order. */
    public interface SpectrumTaker {
        /** The power of the bins is valid during the call. Noise has the same power per bin as in the frame. */
        void take(int index, float[] power);
    }

    /** Alters a segment's samples in place. */
    public interface Change {
        void apply(int segment, float[] re, float[] im);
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
        return frame.start(segment);
    }

    /** Returns the mean power in each quarter of the frame, which has four segments or more. */
    public double[][] quarters() {
        return frame.quarters();
    }

    /** Returns the power of one bin in one segment. */
    public double power(int segment, int bin) {
        int at = frame.place(bin);
        double re = ScalarKernels.convolved(frame.re(segment), at, HANN);
        double im = ScalarKernels.convolved(frame.im(segment), at, HANN);
        return (re * re + im * im) / (HANN_MEAN_SQUARE * length() * length());
    }

    /**
     * Returns, for each segment, the power of a tone at a position between bins. Noise adds its power per bin to it,
     * and with the window 1.5 times that.
     */
    public double[] tonePower(double position, boolean windowed) {
        int first = (int) Math.floor(position) - TONE_REACH + 1;
        double[] weightRe = new double[2 * TONE_REACH];
        double[] weightIm = new double[2 * TONE_REACH];
        int[] places = new int[2 * TONE_REACH];
        for (int i = 0; i < places.length; i++) {
            double offset = position - first - i;
            double weight = sinc(offset) + (windowed ? (sinc(offset - 1) + sinc(offset + 1)) / 2 : 0);
            double phaseRad = -Math.PI * offset * (length() - 1) / length();
            weightRe[i] = weight * Math.cos(phaseRad) / length();
            weightIm[i] = weight * Math.sin(phaseRad) / length();
            places[i] = frame.place(first + i);
        }
        double[] power = new double[count()];
        for (int s = 0; s < power.length; s++) {
            double re = 0;
            double im = 0;
            for (int i = 0; i < places.length; i++) {
                re += weightRe[i] * frame.re(s)[places[i]] - weightIm[i] * frame.im(s)[places[i]];
                im += weightRe[i] * frame.im(s)[places[i]] + weightIm[i] * frame.re(s)[places[i]];
            }
            power[s] = re * re + im * im;
        }
        return power;
    }

    private static double sinc(double x) {
        return x == 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x);
    }

    /** Cuts each segment into equal parts, and gives the spectrum of each. It has {@code length / parts} bins. */
    public void spectra(int parts, SpectrumTaker taker) {
        int size = length() / parts;
        Periodogram part = parts == 1 ? frame : new Periodogram(size, 1, Window.HANN);
        float[] sum = new float[size];
        float[] power = new float[size];
        float[][] samples = new float[2][length()];
        float scale = (float) (1 / (HANN_MEAN_SQUARE * size * length()));
        int zero = size / 2;
        for (int index = 0; index < count() * parts; index++) {
            if (parts > 1) {
                if (index % parts == 0) {
                    frame.samples(index / parts, samples);
                }
                part.replace(0, samples, index % parts * size);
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

    /** Changes the samples of all segments, and with them the frame's bins and spectrum. */
    public void change(Change change) {
        float[][] samples = new float[2][length()];
        for (int s = 0; s < count(); s++) {
            frame.samples(s, samples);
            change.apply(s, samples[0], samples[1]);
            frame.replace(s, samples, 0);
        }
        frame.sumAgain();
    }

    /** Returns a copy of an even number of bins as a frame of its own. */
    public Periodogram band(int firstBin, int bins) {
        return frame.band(firstBin, bins);
    }
}
