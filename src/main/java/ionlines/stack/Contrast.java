package ionlines.stack;

import ionlines.dsp.BinNoise;
import ionlines.linalg.Medians;

/**
 * The logarithm of a spectrum over its floor, on cells. Its noise is the same in every bin, and no line outweighs the
 * others, however the intensities change from one injection to the next.
 *
 * @param variance what the noise of each bin adds to the variance of a sum over bins
 */
record Contrast(double[] logs, double variance) {
    /** Takes the mean of so many segments on cells, and its floor on bins. The gain is taken out. */
    static Contrast of(double[] spectrum, double segments, double[] floor, boolean[] hidden) {
        double[] logs = new double[spectrum.length];
        for (int cell = 0; cell < logs.length; cell++) {
            logs[cell] = Math.log(Math.max(Double.MIN_NORMAL, spectrum[cell]) / atCell(floor, cell));
        }
        double middle = Medians.of(logs, 0, logs.length);
        for (int cell = 0; cell < logs.length; cell++) {
            logs[cell] = hidden[cell] ? 0 : logs[cell] - middle;
        }
        double perSegment = new BinNoise(StackGrid.WINDOW, 1).shapePerBin() * StackGrid.INDEPENDENT_SHARE;
        // The variance of the logarithm of a mean of n exponentials is close to 1 / (n - 1/2).
        return new Contrast(logs, 1 / (perSegment * (segments - 0.5)));
    }

    static double atCell(double[] bins, int cell) {
        return (bins[cell / 2] + bins[Math.min(bins.length - 1, (cell + 1) / 2)]) / 2;
    }

    double at(double cell) {
        return between(logs, cell);
    }

    /** Interpolates, and returns zero beyond the ends. */
    static double between(double[] values, double at) {
        if (!(at >= 0 && at < values.length - 1)) {
            return 0;
        }
        int below = (int) at;
        return values[below] + (at - below) * (values[below + 1] - values[below]);
    }
}
