package ionlines.dsp;

import java.util.Arrays;
import org.jtransforms.fft.FloatFFT_1D;

/**
 * The segments of one frame: their averaged, windowed periodogram and their unwindowed DFT bins.
 *
 * <p>Bins are numbered by rising frequency, with zero frequency at {@code length / 2}. Power is scaled so that the bins
 * sum to the mean of |v|². For lengths that are powers of two, adding samples allocates nothing. Not thread-safe.
 */
public final class Periodogram {
    public static final int MIN_LENGTH = 16;

    private final int length;
    private final Window window;
    private final FloatFFT_1D plan;
    private final float[][] segments;
    private final double[] powerSum;
    private final double tapersSquared;
    private final float[] binWeights;
    /** Only for windows that are no short convolution of the bins, and so need a transform of their own. */
    private final float[] taper;

    private final float[] windowed;
    private int averages;
    private int filled;

    /** Reserves {@code 8 * length * maxAverages} bytes for the bins. */
    public Periodogram(int length, int maxAverages, Window window) {
        if (length < MIN_LENGTH || maxAverages < 1) {
            throw new IllegalArgumentException(length + " x " + maxAverages + " samples are too few for a spectrum");
        }
        this.length = length;
        this.window = window;
        plan = Fft.floatPlan(length);
        segments = new float[maxAverages][2 * length];
        powerSum = new double[length];
        windowed = new float[2 * length];
        binWeights = window.binWeights();
        double[] samples = window.samples(length);
        tapersSquared = Arrays.stream(samples).map(w -> w * w).sum();
        taper = new float[binWeights.length == 0 ? length : 0];
        for (int i = 0; i < taper.length; i++) {
            taper[i] = (float) samples[i];
        }
    }

    public int length() {
        return length;
    }

    public Window window() {
        return window;
    }

    /** Returns the number of whole segments so far. */
    public int averages() {
        return averages;
    }

    /** Appends samples, which must fit into the frame. */
    public void add(float[] re, float[] im, int from, int count) {
        int at = from;
        while (at < from + count) {
            float[] segment = segments[averages];
            int run = Math.min(from + count - at, length - filled);
            for (int i = 0; i < run; i++) {
                segment[2 * (filled + i)] = re[at + i];
                segment[2 * (filled + i) + 1] = im[at + i];
            }
            at += run;
            filled += run;
            if (filled == length) {
                transform(segment);
                filled = 0;
                averages++;
            }
        }
    }

    /** Drops the samples of the unfinished segment, as after a gap. */
    public void abandonSegment() {
        filled = 0;
    }

    /** Empties the frame. */
    public void clear() {
        averages = 0;
        filled = 0;
        Arrays.fill(powerSum, 0);
    }

    private void transform(float[] segment) {
        if (taper.length > 0) {
            for (int i = 0; i < 2 * length; i++) {
                windowed[i] = segment[i] * taper[i / 2];
            }
            plan.complexForward(windowed);
            plan.complexForward(segment);
        } else {
            plan.complexForward(segment);
            convolve(segment);
        }
        for (int k = 0; k < length; k++) {
            double re = windowed[2 * k];
            double im = windowed[2 * k + 1];
            powerSum[k] += re * re + im * im;
        }
    }

    private void convolve(float[] bins) {
        int size = bins.length;
        for (int i = 0; i < size; i++) {
            windowed[i] = binWeights[0] * bins[i];
        }
        for (int m = 1; m < binWeights.length; m++) {
            float weight = binWeights[m];
            int shift = 2 * m;
            for (int i = shift; i < size - shift; i++) {
                windowed[i] += weight * (bins[i - shift] + bins[i + shift]);
            }
            for (int i = 0; i < shift; i++) {
                windowed[i] += weight * (bins[size - shift + i] + bins[i + shift]);
                windowed[size - shift + i] += weight * (bins[size - 2 * shift + i] + bins[i]);
            }
        }
    }

    private int slot(int bin) {
        return Math.floorMod(bin - length / 2, length);
    }

    /** Returns the averaged, windowed power of each bin. */
    public double[] power() {
        double[] power = new double[length];
        double scale = 1 / (tapersSquared * length * averages);
        for (int bin = 0; bin < length; bin++) {
            power[bin] = powerSum[slot(bin)] * scale;
        }
        return power;
    }

    /**
     * Returns unwindowed bins, with phases referred to the middle of the segment. A tone of amplitude a at bin position
     * f then adds a·sin(π(f - k)) / (N sin(π(f - k) / N)) to bin k: the factor is real.
     *
     * @param firstBin may lie outside the spectrum, which repeats
     * @return one row per bin, holding the real and imaginary part of each segment in turn
     */
    public double[][] centredBins(int firstBin, int count) {
        double[][] rows = new double[count][2 * averages];
        for (int row = 0; row < count; row++) {
            int signedBin = firstBin + row - length / 2;
            double scale = ((signedBin & 1) == 0 ? 1.0 : -1.0) / length;
            double cos = scale * Math.cos(Math.PI * signedBin / length);
            double sin = -scale * Math.sin(Math.PI * signedBin / length);
            int at = 2 * slot(firstBin + row);
            for (int s = 0; s < averages; s++) {
                rows[row][2 * s] = segments[s][at] * cos - segments[s][at + 1] * sin;
                rows[row][2 * s + 1] = segments[s][at] * sin + segments[s][at + 1] * cos;
            }
        }
        return rows;
    }
}
