package ionlines.decay;

import ionlines.dsp.BandLimitedDecimator;
import ionlines.linalg.Medians;

/** The noise power of a record's bins, from medians of its Hann-windowed spectrum, where lines have no tails. */
final class NoiseLevel {
    /** Lines more than 110 dB under the strongest could be the rounding errors of single precision. */
    private static final double DYNAMIC_RANGE = 1e-11;

    private static final int WIDE_BINS = 1024;
    private static final int NARROW_BINS = 128;
    private static final int NARROW_STEP_BINS = 32;
    /** The share of a bin's power that Hann's window leaves, times the median of an exponential variable. */
    private static final double MEDIAN_SHARE = 0.375 * Math.log(2);

    private final double[] power;
    private final double least;

    /** Medians are taken when they are first asked for. Zero stands for one that has not been. */
    private final double[] wide;

    private final double[] narrow;

    NoiseLevel(BandLimitedDecimator record, double leastPower) {
        double[] bins = record.bins(-1, record.length() + 2);
        power = new double[record.length()];
        double strongest = 0;
        for (int k = 0; k < power.length; k++) {
            double re = 0.5 * bins[2 * k + 2] - 0.25 * (bins[2 * k] + bins[2 * k + 4]);
            double im = 0.5 * bins[2 * k + 3] - 0.25 * (bins[2 * k + 1] + bins[2 * k + 5]);
            power[k] = (re * re + im * im) / MEDIAN_SHARE;
            strongest = Math.max(strongest, bins[2 * k] * bins[2 * k] + bins[2 * k + 1] * bins[2 * k + 1]);
        }
        least = Math.max(DYNAMIC_RANGE * strongest, leastPower);
        wide = new double[power.length / (WIDE_BINS / 2) + 2];
        narrow = new double[power.length / NARROW_STEP_BINS + 2];
    }

    private synchronized double median(double[] known, int index, int stepBins, int count) {
        if (known[index] == 0) {
            known[index] = median(index * stepBins, count);
        }
        return known[index];
    }

    private double median(int centre, int count) {
        double[] near = new double[Math.min(count, power.length)];
        int from = Math.floorMod(centre - near.length / 2, power.length);
        int beforeEnd = Math.min(near.length, power.length - from);
        System.arraycopy(power, from, near, 0, beforeEnd);
        System.arraycopy(power, 0, near, beforeEnd, near.length - beforeEnd);
        return Medians.ranked(near, near.length, near.length / 2);
    }

    /** A wide median is the more exact, but a narrow one that is plainly higher shows a step or a hump. */
    double at(int bin) {
        int index = (Math.floorMod(bin, power.length) + NARROW_STEP_BINS / 2) / NARROW_STEP_BINS;
        return Math.max(smoothAt(bin), median(narrow, index, NARROW_STEP_BINS, NARROW_BINS) / 1.6 + least);
    }

    /** Returns the wide median alone. */
    double smoothAt(int bin) {
        double position = Math.floorMod(bin, power.length) / (WIDE_BINS / 2.0);
        int left = (int) position;
        double below = median(wide, left, WIDE_BINS / 2, WIDE_BINS);
        return below + (position - left) * (median(wide, left + 1, WIDE_BINS / 2, WIDE_BINS) - below) + least;
    }

    /** Returns the lowest level that means anything. */
    double least() {
        return least;
    }

    /** Returns the relative variance of the estimate. */
    double relativeVariance(boolean real) {
        return 3.5 / Math.min(WIDE_BINS, real ? power.length / 2 : power.length);
    }
}
