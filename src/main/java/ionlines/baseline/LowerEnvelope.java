package ionlines.baseline;

import ionlines.dsp.BinNoise;
import ionlines.linalg.Matrices;

/**
 * What is left of a spectrum's logarithm when every hump narrower than a given width is cut off. Steps, notches and wide
 * shelves stay. It comes from below, so no number of lines can lift it while there are gaps between them.
 */
final class LowerEnvelope {
    /** Cells are smoothed until they scatter this much, which is under the height of any line in so many bins. */
    private static final double SCATTER = 0.04;
    /** Of the thousand or so runs under one hump's width, the lowest lies about this many deviations under the mean. */
    private static final double LOWEST_RUN_SIGMAS = 3.5;

    /** For each cell, the most that the floor is likely to be. */
    private final double[] bound;

    private final double widthCells;
    private final double scatter;

    /** {@code logMeans} holds the logarithm of each cell's mean power, and {@code widthCells} is a full width. */
    LowerEnvelope(double[] power, double[] logMeans, Cells cells, BinNoise noise, double widthCells) {
        this.widthCells = widthCells;
        double cellVariance = 1 / noise.shape((int) cells.width());
        int reach = (int) Math.min(widthCells / 16, cellVariance / (SCATTER * SCATTER) / 2 + 0.5);
        // A median keeps edges sharp, and has π/2 times the variance of a mean.
        scatter = Math.sqrt(cellVariance * (reach == 0 ? 1 : Math.PI / 2) / (2 * reach + 1));
        bound = Medians.running(logMeans, reach);
        // The cut comes to rest on the lowest of the stretches under it.
        double lowestSigmas = 0.8 * Math.sqrt(Math.log(Math.max(1, widthCells / (2 * reach + 1))));
        for (int c = 0; c < bound.length; c++) {
            bound[c] += lowestSigmas * scatter;
        }
        lowerToGaps(power, cells, noise, (2 * reach + 1) * cells.width());
    }

    /** Returns the envelope of the spectrum less a trend. On a slope, a level cut leaves a terrace under each line. */
    double[] less(double[] trend) {
        double[] flat = bound.clone();
        Matrices.addScaled(flat, -1, trend);
        int half = (int) Math.round(widthCells / 2);
        double[] logLevel = extremes(extremes(flat, half, -1), half, 1);
        dropFeetOfLines(logLevel, flat);
        return logLevel;
    }

    /** Returns how far noise alone moves the envelope, as a standard deviation. */
    double scatter() {
        return scatter;
    }

    /** Among crowded lines no whole cell is free, but a gap of a few bins still bounds the floor. */
    private void lowerToGaps(double[] power, Cells cells, BinNoise noise, double longestBins) {
        for (int run = 2; 2 * run <= longestBins; run *= 4) {
            // Wilson and Hilferty's quantile of the gamma distribution
            double ninth = 1 / (9 * noise.shape(run));
            double low = Math.pow(1 - ninth - LOWEST_RUN_SIGMAS * Math.sqrt(ninth), 3);
            for (int c = 0; c < bound.length && low > 0; c++) {
                double least = Double.POSITIVE_INFINITY;
                for (int from = cells.start(c); from < cells.start(c + 1) && from + run <= power.length; from += run) {
                    double sum = Matrices.sum(power, from, from + run);
                    least = sum < least ? sum : least;
                }
                bound[c] = Math.min(bound[c], Math.log(least / run / low));
            }
        }
    }

    /** Returns the running maximum, or for a negative sign the minimum. */
    static double[] extremes(double[] values, int reach, int sign) {
        double[] out = new double[values.length];
        int best = 0;
        for (int c = 0, next = 0; c < out.length; c++) {
            if (best < c - reach) {
                best = c - reach;
                next = best;
            }
            for (; next <= Math.min(out.length - 1, c + reach); next++) {
                best = sign * values[next] >= sign * values[best] ? next : best;
            }
            out[c] = values[best];
        }
        return out;
    }

    /**
     * A strong line is wider at its foot than at half height, so the cut leaves a stump with steep sides, as a shelf has.
     * But the spectrum lies on a shelf, and towers over a stump. Stumps are bridged from where their sides
     * become steeper than a resonance of the given width can be.
     */
    private void dropFeetOfLines(double[] logLevel, double[] flat) {
        double[] above = flat.clone();
        Matrices.addScaled(above, -1, logLevel);
        for (int from = 0, to = 0; from < logLevel.length; from = to) {
            while (to < logLevel.length && logLevel[to] == logLevel[from]) {
                to++;
            }
            boolean top =
                    from > 0 && to < logLevel.length && Math.max(logLevel[from - 1], logLevel[to]) < logLevel[from];
            if (top && Medians.of(above, from + 1, Math.max(from + 2, to - 1)) > Math.log(2) + 2 * scatter) {
                int low = foot(logLevel, from, -1);
                int high = foot(logLevel, to - 1, 1);
                for (int c = low + 1; c < high; c++) {
                    logLevel[c] = logLevel[low] + (logLevel[high] - logLevel[low]) * (c - low) / (high - low);
                }
                to = Math.max(to, high);
            }
        }
    }

    /** Goes down a flank for as long as it is steep. */
    private int foot(double[] logLevel, int start, int direction) {
        int look = (int) Math.max(1, widthCells / 4);
        int foot = start;
        while (foot + direction >= 0 && foot + direction < logLevel.length) {
            int ahead = Math.max(0, Math.min(logLevel.length - 1, foot + direction * look));
            if (logLevel[foot] - logLevel[ahead] < 2.0 * look / widthCells) {
                break;
            }
            foot += direction;
        }
        return foot;
    }
}
