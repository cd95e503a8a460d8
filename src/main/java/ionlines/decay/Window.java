package ionlines.decay;

import ionlines.linalg.Matrices;
import java.util.Arrays;

/**
 * The DFT bins of one window, as a fit sees them: in units of their noise, and without the smooth background that
 * stands for all lines far away.
 */
final class Window {
    static final int MARGIN_BINS = 15;

    private final Patterns patterns;
    private final int firstBin;
    private final double[] bins;
    private final double noisePower;
    private final double[] weights;
    private final double[][] background;
    private final double[] data;
    private final Work work;

    /** Makes a window of white noise. The background's rows are orthonormal real functions of the bin. */
    Window(Patterns patterns, int firstBin, double[] bins, double noisePower, double[][] background, Work work) {
        this(patterns, firstBin, bins, noisePower, background, new double[0], work);
    }

    private Window(
            Patterns patterns,
            int firstBin,
            double[] bins,
            double noisePower,
            double[][] background,
            double[] weights,
            Work work) {
        this.patterns = patterns;
        this.firstBin = firstBin;
        this.bins = bins;
        this.noisePower = noisePower;
        this.background = background;
        this.weights = weights;
        this.work = work;
        data = whitened(times(bins, 1 / unit(), 0));
    }

    /** Returns orthonormal polynomials over so many bins. */
    static double[][] polynomials(int count, int bins) {
        double[][] powers = new double[count][bins];
        for (int p = 0; p < count; p++) {
            int exponent = p;
            Arrays.setAll(powers[p], k -> Math.pow(2.0 * k / (bins - 1) - 1, exponent));
        }
        return Matrices.orthonormal(powers);
    }

    static double[] times(double[] pairs, double re, double im) {
        double[] product = new double[pairs.length];
        for (int k = 0; k < pairs.length; k += 2) {
            product[k] = re * pairs[k] - im * pairs[k + 1];
            product[k + 1] = re * pairs[k + 1] + im * pairs[k];
        }
        return product;
    }

    /** Returns this window of white noise with each bin's noise power multiplied by its level. */
    Window coloured(double[] levels) {
        double[] newWeights = new double[levels.length];
        Arrays.setAll(newWeights, k -> 1 / Math.sqrt(levels[k]));
        double[][] weighted = Matrices.copy(background);
        for (double[] function : weighted) {
            Arrays.setAll(function, k -> function[k] * newWeights[k]);
        }
        return new Window(patterns, firstBin, bins, noisePower, Matrices.orthonormal(weighted), newWeights, work);
    }

    Window withNoise(double otherPower) {
        return new Window(patterns, firstBin, bins, otherPower, background, weights, work);
    }

    Window withBackgroundTerms(int terms) {
        return new Window(patterns, firstBin, bins, noisePower, Arrays.copyOf(background, terms), weights, work);
    }

    /** Returns this window of white noise with an offset of the samples as a part of its background. */
    Window withFreeOffset() {
        int index = Math.floorMod(-firstBin, patterns.length());
        if (index >= binCount()) {
            return this;
        }
        double[][] functions = Arrays.copyOf(Matrices.copy(background), background.length + 1);
        functions[background.length] = new double[binCount()];
        functions[background.length][index] = 1;
        return new Window(patterns, firstBin, bins, noisePower, Matrices.orthonormal(functions), work);
    }

    /** Returns the window with other data, which are in units of the noise already. */
    Window holding(double[] otherData) {
        double[] otherBins = new double[otherData.length];
        Arrays.setAll(otherBins, k -> otherData[k] * unit() / weight(k / 2));
        return new Window(patterns, firstBin, otherBins, noisePower, background, weights, work);
    }

    Patterns patterns() {
        return patterns;
    }

    Work work() {
        return work;
    }

    /** Returns the bins as the record has them. */
    double[] bins() {
        return bins;
    }

    /** Returns the bin that lies at zero frequency in the window's coarse samples. */
    int middleBin() {
        return firstBin + binCount() / 2;
    }

    int firstBin() {
        return firstBin;
    }

    int binCount() {
        return bins.length / 2;
    }

    /** Tells whether the window holds all bins of the record, so that it has no edges. */
    boolean isWhole() {
        return binCount() == patterns.length();
    }

    /** Returns how many bins at either edge are never asked for their lines. */
    int margin() {
        return isWhole() ? 0 : MARGIN_BINS;
    }

    /** Tells whether a shape lies where it may be reported. Elsewhere it only has to keep its tail out of the way. */
    boolean counts(Shape shape) {
        return isWhole() || Math.abs(shape.middleBin() - firstBin - binCount() / 2.0) <= binCount() / 2.0 - MARGIN_BINS;
    }

    int backgroundTerms() {
        return background.length;
    }

    double[] data() {
        return data;
    }

    /** Returns the power of the white noise in a bin. */
    double noisePower() {
        return noisePower;
    }

    /** Returns the standard deviation of the real or the imaginary part of that noise. */
    double unit() {
        return Math.sqrt(noisePower / 2);
    }

    /** Returns the white noise's amplitude over that of all noise, in the window's bin of that index. */
    double weight(int index) {
        return weights.length == 0 ? 1 : weights[Math.max(0, Math.min(weights.length - 1, index))];
    }

    double weightAt(Shape shape) {
        return weight((int) Math.round(shape.middleBin()) - firstBin);
    }

    /** Weighs bins and takes their background out, in place. */
    double[] whitened(double[] pairs) {
        for (int k = 0; k < weights.length; k++) {
            pairs[2 * k] *= weights[k];
            pairs[2 * k + 1] *= weights[k];
        }
        for (double[] function : background) {
            double re = 0;
            double im = 0;
            for (int k = 0; k < function.length; k++) {
                re += function[k] * pairs[2 * k];
                im += function[k] * pairs[2 * k + 1];
            }
            for (int k = 0; k < function.length; k++) {
                pairs[2 * k] -= re * function[k];
                pairs[2 * k + 1] -= im * function[k];
            }
        }
        return pairs;
    }
}
