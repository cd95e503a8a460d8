package ionlines.stack;

import ionlines.baseline.Medians;
import ionlines.dsp.Periodogram;
import ionlines.dsp.Window;
import ionlines.linalg.Matrices;

/** Turns segments into spectra on cells of half a bin, by padding each to twice its length. Not thread-safe. */
final class Segments {
    /** So many transforms are held before their powers are collected, which costs about as much as one. */
    private static final int BATCH = 8;
    /** A pulse has this many times the median power: 44 times the mean of complex noise, and 116 of real. */
    private static final double COMPLEX_PULSE = 64;

    private static final double REAL_PULSE = 256;
    /** The median of so many samples is good to a fifth, for which the limits above leave room. */
    private static final int MEDIAN_SAMPLES = 63;

    private final float[] taper;
    private final float[] paddedRe;
    private final float[] paddedIm;
    private final double[] some;
    private final Periodogram batch;
    private final int firstCell;
    private final double scale;

    /** {@code firstBin} counts from the frequency that is zero in the samples. */
    Segments(int length, int firstBin) {
        double[] window = StackGrid.WINDOW.samples(length);
        taper = new float[length];
        for (int i = 0; i < length; i++) {
            taper[i] = (float) window[i];
        }
        paddedRe = new float[2 * length];
        paddedIm = new float[2 * length];
        some = new double[Math.min(length, MEDIAN_SAMPLES)];
        batch = new Periodogram(2 * length, BATCH, Window.RECTANGULAR);
        firstCell = length + 2 * firstBin;
        scale = 4.0 * length / Matrices.dot(window, window);
    }

    /** Tells whether a segment holds a stray pulse. One under the ends of the window does no harm, and is let pass. */
    boolean hasPulse(float[] re, float[] im, boolean real) {
        float peak = 0;
        for (int i = 0; i < taper.length; i++) {
            float power = (re[i] * re[i] + im[i] * im[i]) * taper[i] * taper[i];
            peak = power > peak ? power : peak;
        }
        for (int i = 0; i < some.length; i++) {
            int at = (int) ((long) i * taper.length / some.length);
            some[i] = (double) re[at] * re[at] + (double) im[at] * im[at];
        }
        double median = Medians.ranked(some, some.length, some.length / 2);
        // A coarse converter may give zero more often than not.
        return median > 0 && peak > (real ? REAL_PULSE : COMPLEX_PULSE) * median;
    }

    /** Adds a segment's spectrum to {@code sum}, at the latest on the next {@link #collect}. */
    void add(float[] re, float[] im, float[] sum) {
        for (int i = 0; i < taper.length; i++) {
            paddedRe[i] = re[i] * taper[i];
            paddedIm[i] = im[i] * taper[i];
        }
        batch.add(paddedRe, paddedIm, 0, paddedRe.length);
        if (batch.averages() == BATCH) {
            collect(sum);
        }
    }

    void collect(float[] sum) {
        if (batch.averages() > 0) {
            double[] power = batch.power();
            double factor = scale * batch.averages();
            for (int cell = 0; cell < sum.length; cell++) {
                sum[cell] += (float) (factor * power[(firstCell + cell) % power.length]);
            }
            batch.clear();
        }
    }
}
