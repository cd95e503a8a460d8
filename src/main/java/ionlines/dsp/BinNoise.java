package ionlines.dsp;

import java.util.Arrays;

/** How much the bins of a windowed periodogram of noise scatter. A window makes neighbours share their noise. */
public final class BinNoise {
    private static final int REFERENCE_LENGTH = 128;
    private static final int REACH_BINS = 16;

    private final int averages;
    /** For each length of a run, the sum over its lags of their correlation, and of that times the lag. */
    private final double[] sums = new double[REACH_BINS + 1];

    private final double[] moments = new double[REACH_BINS + 1];
    private final double bandwidthBins;
    private final double shapePerBin;

    public BinNoise(Window window, int averages) {
        if (averages < 1) {
            throw new IllegalArgumentException("averages must be 1 or more, not " + averages);
        }
        this.averages = averages;
        double[] taper = window.samples(REFERENCE_LENGTH);
        double energy = Arrays.stream(taper).map(w -> w * w).sum();
        bandwidthBins =
                REFERENCE_LENGTH * energy / Math.pow(Arrays.stream(taper).sum(), 2);
        for (int lag = 1; lag < REACH_BINS; lag++) {
            double sum = 0;
            for (int i = 0; i < taper.length; i++) {
                sum += taper[i] * taper[i] * Math.cos(2 * Math.PI * lag * i / taper.length);
            }
            double correlation = sum * sum / (energy * energy);
            sums[lag + 1] = sums[lag] + correlation;
            moments[lag + 1] = moments[lag] + correlation * lag;
        }
        shapePerBin = averages / (1 + 2 * sums[REACH_BINS]);
    }

    public int averages() {
        return averages;
    }

    /** Returns the window's equivalent noise bandwidth: a tone's power over its peak bin's. */
    public double bandwidthBins() {
        return bandwidthBins;
    }

    /** Returns the shape of the gamma distribution of the mean of adjacent bins: one over its relative variance. */
    public double shape(int bins) {
        int lags = Math.min(bins, REACH_BINS);
        return bins <= 0 ? 0 : (double) averages * bins * bins / (bins + 2 * (bins * sums[lags] - moments[lags]));
    }

    /** Returns what one more bin adds to the {@link #shape} of a long run. */
    public double shapePerBin() {
        return shapePerBin;
    }
}
