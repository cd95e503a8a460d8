package ionlines.baseline;

import ionlines.dsp.BinNoise;

/** The noise under the lines of an averaged periodogram, with its uncertainty. */
public interface Floor {
    /** An error of the floor that adds less than this share to the variance of a line's area is left out. */
    double NOTICEABLE = 0.08;

    /** Makes a first estimate from positive bins. */
    interface Maker {
        Floor make(double[] power, BinNoise noise);
    }

    /** Fits the floor again, to the bins that are not {@code masked}. */
    void refit(boolean[] masked);

    /**
     * Fits the floor again, to all bins less the lines.
     *
     * @param weights how far each bin counts, from 0 to 1
     */
    default void refit(double[] lines, double[] weights) {
        boolean[] masked = new boolean[weights.length];
        for (int k = 0; k < masked.length; k++) {
            masked[k] = weights[k] < 0.8;
        }
        refit(masked);
    }

    /** Returns the expected noise power of each bin. */
    double[] level();

    /** Returns what a line must stand over. Beside a step, that is the higher side, which a smooth level cuts under. */
    default double[] ceiling() {
        return level();
    }

    /** Returns the full width up to which this floor has left wide humps of the spectrum to the lines, or zero. */
    default double widestLineBins() {
        return 0;
    }

    /** Returns the variance of the level's logarithm; zero before the first {@link #refit}. */
    double relativeVariance(int bin);

    /**
     * Returns a few curves over the given bins. The error of the level's logarithm is their sum, each times a standard
     * normal number, so that a line fit can carry the baseline's uncertainty.
     */
    double[][] errorCurves(int firstBin, int count);
}
