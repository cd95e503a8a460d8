package ionlines.baseline;

import ionlines.dsp.BinNoise;
import ionlines.linalg.Matrices;
import ionlines.linalg.Medians;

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
        return less(trend, widthCells);
    }

    /** Does the same for humps of another width. */
    double[] less(double[] trend, double widthCells) {
        double[] flat = bound.clone();
        Matrices.addScaled(flat, -1, trend);
        int half = (int) Math.round(widthCells / 2);
        double[] logLevel = extremes(extremes(flat, half, -1), half, 1);
        dropFeetOfLines(logLevel, flat, widthCells);
        return logLevel;
    }

    /** Returns how far noise alone moves the envelope, as a standard deviation. */
    double scatter() {
        return scatter;
    }

    /** Among crowded lines no whole cell is free, but a gap of a few bins still bounds the floor. */
    private void lowerToGaps(double[] power, Cells cells, BinNoise noise, double longestBins) {
        double[] least = Smoother.filled(bound.length, Double.POSITIVE_INFINITY);
        for (int run = 2; 2 * run <= longestBins; run *= 4) {
            // Wilson and Hilferty's quantile of the gamma distribution
            double ninth = 1 / (9 * noise.shape(run));
            double low = Math.pow(1 - ninth - LOWEST_RUN_SIGMAS * Math.sqrt(ninth), 3);
            for (int c = 0; c < bound.length && low > 0; c++) {
                double level = leastRun(power, cells.start(c), cells.start(c + 1), run) / (run * low);
                least[c] = level < least[c] ? level : least[c];
            }
        }
        for (int c = 0; c < bound.length; c++) {
            bound[c] = Math.min(bound[c], Math.log(least[c]));
        }
    }

    /** Returns the least sum of those runs, laid end to end, that begin in a range. */
    private static double leastRun(double[] power, int from, int to, int run) {
        double least = Double.POSITIVE_INFINITY;
        for (int first = from; first < to && first + run <= power.length; first += run) {
            double sum = Matrices.sum(power, first, first + run);
            least = sum < least ? sum : least;
        }
        return least;
    }

    /** Returns the running maximum, or for a negative sign the minimum. */
    static double[] extremes(double[] values, int wantedReach, int sign) {
        int reach = Math.min(wantedReach, values.length);
        // Van Herk's method: each window is the end of one block of its length, and the beginning of the next.
        int length = 2 * reach + 1;
        double[] fromStart = Smoother.filled((values.length + 2 * length) / length * length, Double.NEGATIVE_INFINITY);
        for (int c = 0; c < values.length; c++) {
            fromStart[reach + c] = sign * values[c];
        }
        double[] toEnd = fromStart.clone();
        for (int block = 0; block < toEnd.length; block += length) {
            for (int up = block + 1, down = block + length - 2; down >= block; up++, down--) {
                fromStart[up] = greater(fromStart[up], fromStart[up - 1]);
                toEnd[down] = greater(toEnd[down], toEnd[down + 1]);
            }
        }
        double[] out = new double[values.length];
        for (int c = 0; c < out.length; c++) {
            out[c] = sign * greater(toEnd[c], fromStart[c + 2 * reach]);
        }
        return out;
    }

    /** Unlike the library's, it need not look for negative zeros. */
    private static double greater(double a, double b) {
        return a > b ? a : b;
    }

    /**
     * A strong line is wider at its foot than at half height, so the cut leaves a stump with steep sides, as a shelf has.
     * But the spectrum lies on a shelf, and towers over a stump. Stumps are bridged from where their sides
     * become steeper than a resonance of the given width can be.
     */
    private void dropFeetOfLines(double[] logLevel, double[] flat, double widthCells) {
        double[] above = flat.clone();
        Matrices.addScaled(above, -1, logLevel);
        for (int from = 0, to; from < logLevel.length; from = to) {
            to = from + 1;
            while (to < logLevel.length && logLevel[to] == logLevel[from]) {
                to++;
            }
            boolean top =
                    from > 0 && to < logLevel.length && Math.max(logLevel[from - 1], logLevel[to]) < logLevel[from];
            if (top && Medians.of(above, from + 1, Math.max(from + 2, to - 1)) > Math.log(2) + 2 * scatter) {
                int low = foot(logLevel, from, -1, widthCells);
                int high = foot(logLevel, to - 1, 1, widthCells);
                for (int c = low + 1; c < high; c++) {
                    logLevel[c] = logLevel[low] + (logLevel[high] - logLevel[low]) * (c - low) / (high - low);
                }
                to = Math.max(to, high);
            }
        }
    }

    /** Goes down a flank for as long as it is steep. */
    private static int foot(double[] logLevel, int start, int direction, double widthCells) {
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
