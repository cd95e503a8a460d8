package ionlines.dsp;

import ionlines.kernels.KernelChoice;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Reads a segment between its samples. A transform gives the values half-way between them, so that a short filter can do
 * the rest without weakening the ends of the spectrum. Not thread-safe.
 */
public final class Resampler {
    /** At twice the rate, these leave errors about 70 dB down. */
    private static final int TAPS = 12;

    private static final double KAISER_BETA = 9;
    private static final int PHASES = 4096;
    private static final float[] FILTERS = filters();

    private final int length;
    private final SegmentTransform transform;
    private final float[][] block;
    private final float[][] bins;
    private final float[][] halfSample;
    /** The block at twice its rate. */
    private final float[][] fine;

    public Resampler(int length) {
        this.length = length;
        transform = SegmentTransform.of(KernelChoice.BEST, 2 * length);
        block = new float[2][2 * length];
        bins = new float[2][2 * length];
        halfSample = new float[2][2 * length];
        fine = new float[2][4 * length];
        for (int k = 0; k < 2 * length; k++) {
            double phaseRad = Math.PI * (k < length ? k : k - 2 * length) / (2 * length);
            halfSample[0][k] = (float) (Math.cos(phaseRad) / (2 * length));
            halfSample[1][k] = (float) (Math.sin(phaseRad) / (2 * length));
        }
    }

    private static float[] filters() {
        float[] filters = new float[(PHASES + 1) * TAPS];
        for (int i = 0; i < filters.length; i++) {
            int phase = i / TAPS;
            double x = i % TAPS - (TAPS / 2.0 - 1) - (double) phase / PHASES;
            double sinc = x == 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x);
            filters[i] = (float) (sinc * Window.kaiserAt(2 * x / TAPS, KAISER_BETA));
        }
        return filters;
    }

    /** Takes a segment's two planes, and those of its neighbours; null where there is a hole instead. */
    public void load(float @Nullable [][] before, float[][] segment, float @Nullable [][] after) {
        int lead = length / 2;
        for (int p = 0; p < 2; p++) {
            Arrays.fill(block[p], 0);
            if (before != null) {
                System.arraycopy(before[p], length - lead, block[p], 0, lead);
            }
            System.arraycopy(segment[p], 0, block[p], lead, length);
            if (after != null) {
                System.arraycopy(after[p], 0, block[p], lead + length, length - lead);
            }
        }
        interleave(0);
        transform.forward(block[0], block[1], 0, bins[0], bins[1], 0);
        for (int k = 0; k < 2 * length; k++) {
            float re = bins[0][k];
            bins[0][k] = re * halfSample[0][k] - bins[1][k] * halfSample[1][k];
            bins[1][k] = re * halfSample[1][k] + bins[1][k] * halfSample[0][k];
        }
        // With its parts swapped, the forward transform runs backwards.
        transform.forward(bins[1], bins[0], 0, block[1], block[0], 0);
        interleave(1);
    }

    private void interleave(int first) {
        for (int p = 0; p < 2; p++) {
            for (int n = 0; n < 2 * length; n++) {
                fine[p][2 * n + first] = block[p][n];
            }
        }
    }

    /** Writes the value at a position, which counts from the segment's first sample, to {@code out[plane][n]}. */
    public void read(double position, float[][] out, int n) {
        int lead = length / 2;
        double place = 2 * (lead + position) - (TAPS / 2.0 - 1);
        int first = (int) place;
        float re = 0;
        float im = 0;
        if (place >= 0 && first <= fine[0].length - TAPS) {
            int filter = TAPS * (int) ((place - first) * PHASES + 0.5);
            for (int i = 0; i < TAPS; i++) {
                re += FILTERS[filter + i] * fine[0][first + i];
                im += FILTERS[filter + i] * fine[1][first + i];
            }
        }
        out[0][n] = re;
        out[1][n] = im;
    }
}
