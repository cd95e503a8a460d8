package ionlines.stack;

import ionlines.dsp.HalfBinPower;
import ionlines.kernels.KernelChoice;
import ionlines.linalg.Medians;

/** Turns segments into spectra on cells of half a bin, and looks for pulses in them. Not thread-safe. */
final class Segments {
    /** So many spectra are summed before they join a slice, lest a long one lose them in rounding. */
    private static final int BATCH = 64;
    /** A pulse has this many times the median power: 44 times the mean of complex noise, and 116 of real. */
    private static final double COMPLEX_PULSE = 64;

    private static final double REAL_PULSE = 256;
    /** The median of so many samples is good to a fifth, for which the limits above leave room. */
    private static final int MEDIAN_SAMPLES = 63;

    private final float[] taper;
    private final double[] some;
    private final float[] peakAndEnergy = new float[2];
    private final HalfBinPower batch;
    private final int firstBin;
    private int batched;

    /** {@code firstBin} counts from the frequency that is zero in the samples. */
    Segments(int length, int firstBin) {
        double[] window = StackGrid.WINDOW.samples(length);
        taper = new float[length];
        for (int i = 0; i < length; i++) {
            taper[i] = (float) window[i];
        }
        some = new double[Math.min(length, MEDIAN_SAMPLES)];
        batch = new HalfBinPower(length);
        this.firstBin = firstBin;
    }

    /** Tells whether a segment holds a stray pulse. One under the ends of the window does no harm, and is let pass. */
    boolean hasPulse(float[] re, float[] im, boolean real) {
        for (int i = 0; i < some.length; i++) {
            int at = (int) ((long) i * taper.length / some.length);
            some[i] = (double) re[at] * re[at] + (double) im[at] * im[at];
        }
        double median = Medians.ranked(some, some.length, some.length / 2);
        double limit = (real ? REAL_PULSE : COMPLEX_PULSE) * median;
        KernelChoice.BEST.peakAndEnergy(re, im, 0, taper.length, peakAndEnergy, 0);
        // A coarse converter may give zero more often than not.
        for (int i = 0; median > 0 && peakAndEnergy[0] > limit && i < taper.length; i++) {
            if ((re[i] * re[i] + im[i] * im[i]) * taper[i] * taper[i] > limit) {
                return true;
            }
        }
        return false;
    }

    /** Adds a segment's spectrum to {@code sum}, at the latest on the next {@link #collect}. */
    void add(float[] re, float[] im, float[] sum) {
        batch.add(re, im);
        if (++batched == BATCH) {
            collect(sum);
        }
    }

    void collect(float[] sum) {
        if (batched > 0) {
            batch.moveTo(sum, firstBin);
            batched = 0;
        }
    }
}
