package ionlines.baseline;

import ionlines.dsp.BinNoise;
import ionlines.linalg.Matrices;
import ionlines.linalg.Series;

/** A grid of cells over a spectrum's bins, as nearly equal as can be. It keeps the floor's equations small and sound. */
final class Cells {
    /** The gamma shape that a cell should reach for its logarithm to be nearly Gaussian. */
    static final double SHAPE = 8;

    private static final int MIN_COUNT = 4;

    /** Each cell's logarithm, and its inverse variance: zero for a cell without bins. */
    record Logs(double[] values, double[] weights) {
        private void set(int cell, double sum, double bins, BinNoise noise) {
            // The logarithm of a mean of few values is low: this is the digamma function's series.
            double inverse = 1 / noise.shape((int) Math.ceil(bins));
            values[cell] = Math.log(sum / bins) + inverse / 2 + inverse * inverse / 12;
            weights[cell] = bins * noise.shapePerBin();
        }
    }

    private final int[] starts;
    private final double width;
    private final double perBin;

    Cells(int bins, BinNoise noise, int maxCount) {
        int wanted = (int) Math.min(bins / 2.0, bins * noise.shapePerBin() / SHAPE);
        starts = new int[Math.max(MIN_COUNT, Math.min(maxCount, wanted)) + 1];
        width = (double) bins / count();
        perBin = 1 / width;
        for (int c = 0; c < starts.length; c++) {
            starts[c] = (int) (c * width + 0.5);
        }
    }

    int count() {
        return starts.length - 1;
    }

    double width() {
        return width;
    }

    int start(int cell) {
        return starts[cell];
    }

    int at(int bin) {
        return Math.min(count() - 1, (int) (bin * perBin));
    }

    /** Returns the logarithm of each cell's mean power. */
    Logs logs(double[] power, BinNoise noise) {
        Logs logs = new Logs(new double[count()], new double[count()]);
        for (int c = 0; c < count(); c++) {
            logs.set(c, Matrices.sum(power, start(c), start(c + 1)), start(c + 1) - start(c), noise);
        }
        return logs;
    }

    /** Returns the logarithm of the weighted mean of power over level. A cell with less than half a bin has none. */
    Logs logs(double[] power, double[] level, double[] weights, BinNoise noise) {
        Logs logs = new Logs(new double[count()], new double[count()]);
        for (int c = 0; c < count(); c++) {
            double free = 0;
            double sum = 0;
            for (int bin = start(c), end = start(c + 1); bin < end; bin++) {
                free += weights[bin];
                sum += weights[bin] * power[bin] / level[bin];
            }
            if (free > 0.5) {
                logs.set(c, sum, free, noise);
            }
        }
        return logs;
    }

    double interpolate(double[] perCell, int bin) {
        double at = (bin + 0.5) * perBin - 0.5;
        int left = Math.max(0, Math.min(count() - 2, (int) at));
        return perCell[left] + (at - left) * (perCell[left + 1] - perCell[left]);
    }

    /** Returns the exponential of the interpolated values, for every bin. */
    double[] exponential(double[] perCell) {
        double[] level = new double[start(count())];
        double logFirst = perCell[0];
        double first = Math.exp(logFirst);
        // Between two cells' middles, the level grows by one factor from bin to bin.
        for (int left = 0, bin = 0; left + 1 < count(); left++) {
            int end = left + 2 == count() ? level.length : (int) ((left + 1.5) * width + 0.5);
            double factor = Series.exp((perCell[left + 1] - perCell[left]) * perBin);
            double log = interpolate(perCell, bin);
            first *= Series.exp(log - logFirst);
            logFirst = log;
            for (double value = first; bin < end; bin++, value *= factor) {
                level[bin] = value;
            }
        }
        return level;
    }
}
