package ionlines.retrieval;

import ionlines.dsp.Periodogram;
import ionlines.linalg.Cholesky;
import ionlines.linalg.Matrices;
import org.jspecify.annotations.Nullable;

/**
 * The unwindowed DFT bins of one band over a frame, and the covariance that they would have without its lines.
 *
 * <p>Phases refer to the middle of a segment, so a tone's pattern over the bins is real. Real and imaginary parts are
 * then two snapshots of the same real problem, and only the real part of the average of y·yᴴ matters.
 */
public final class BandBins {
    private static final double SERIES_SQUARE = 0.01;

    private final BinRange bins;
    private final int length;
    private final double[][] snapshots;
    private final double[][] covariance;
    private final double[][] noise;
    private final double[][] whitener;
    private final double[][] whiteCovariance;
    private @Nullable Lags lags;

    /** Takes the rows of {@link Periodogram#centredBins}, and the length of a segment. */
    BandBins(double[][] snapshots, int length, BinRange bins, double[][] noise) {
        this.bins = bins;
        this.noise = noise;
        this.length = length;
        this.snapshots = snapshots;
        covariance = Matrices.gram(snapshots);
        for (double[] row : covariance) {
            Matrices.scale(row, 1.0 / averages());
        }
        whitener = Cholesky.ofSemidefinite(noise).whitener();
        whiteCovariance = Matrices.sandwich(whitener, covariance);
    }

    /** Takes a band whose noise is white, of the given positive power per bin. */
    public static BandBins inWhiteNoise(Periodogram frame, BinRange bins, double noisePower) {
        if (!(noisePower > 0) || Double.isInfinite(noisePower)) {
            throw new IllegalArgumentException("noisePower must be positive and finite, not " + noisePower);
        }
        if (bins.count() < 1 || bins.count() > frame.length() || frame.averages() < 1) {
            throw new IllegalArgumentException(
                    "the frame must hold a segment, and bins from one bin to all of its " + frame.length());
        }
        LineFinder.requireFinite(frame.power());
        double[][] noise = Matrices.zeros(bins.count(), bins.count());
        for (int k = 0; k < noise.length; k++) {
            noise[k][k] = noisePower;
        }
        return new BandBins(frame.centredBins(bins.from(), bins.count()), frame.length(), bins, noise);
    }

    Lags lags() {
        if (lags == null) {
            lags = new Lags(bins.count());
        }
        return lags;
    }

    BinRange bins() {
        return bins;
    }

    int segmentLength() {
        return length;
    }

    int averages() {
        return snapshots[0].length / 2;
    }

    double[][] covariance() {
        return covariance;
    }

    double[][] noise() {
        return noise;
    }

    /** Returns the covariance in the basis where the noise's is the identity. */
    double[][] whiteCovariance() {
        return whiteCovariance;
    }

    /** Returns the outputs of filters that are given in the whitened basis: re and im of each segment in turn. */
    double[][] filter(double[][] whiteFilters) {
        return Matrices.times(Matrices.times(whiteFilters, whitener), snapshots);
    }

    double[] whitePattern(double position) {
        return whitened(pattern(bins, length, position));
    }

    /** Returns the derivative of {@link #whitePattern}. */
    double[] whitePatternSlope(double position) {
        double[] slope = pattern(bins, length, position);
        long nearest = Math.round(position);
        double cosine = Math.cos(Math.PI * (position - nearest));
        for (int k = 0; k < slope.length; k++) {
            double x = Math.PI * (position - bins.from() - k);
            double cos = ((nearest - bins.from() - k) & 1) == 0 ? cosine : -cosine;

            slope[k] = Math.abs(x) < 1e-4
                    ? -Math.PI * x / 3
                    : Math.PI * (cos - slope[k] * cos(x / length)) / (length * sin(x / length));
        }
        return whitened(slope);
    }

    /** The whitener is a lower triangle. */
    private double[] whitened(double[] vector) {
        double[] white = new double[vector.length];
        for (int k = 0; k < white.length; k++) {
            white[k] = Matrices.dot(whitener[k], 0, vector, 0, k + 1);
        }
        return white;
    }

    /** Returns what a tone of unit amplitude adds to each bin. */
    static double[] pattern(BinRange bins, int length, double position) {
        double[] pattern = new double[bins.count()];
        long nearest = Math.round(position);
        double sine = Math.sin(Math.PI * (position - nearest));
        double radPerBin = Math.PI / length;
        double numerator = (((nearest - bins.from()) & 1) == 0 ? sine : -sine) / length;
        for (int k = 0; k < pattern.length; k++, numerator = -numerator) {
            double distance = position - bins.from() - k;
            pattern[k] = Math.abs(distance) < 1e-9 ? 1 : numerator / sin(distance * radPerBin);
        }
        return pattern;
    }

    private static double cos(double rad) {
        double half = sin(rad / 2);
        return 1 - 2 * half * half;
    }

    /** Most angles here are small, and the series is then as exact, and several times as fast. */
    private static double sin(double rad) {
        double square = rad * rad;
        return square > SERIES_SQUARE
                ? Math.sin(rad)
                : rad
                        * (1
                                - square
                                        * (1.0 / 6
                                                - square
                                                        * (1.0 / 120
                                                                - square * (1.0 / 5040 - square * (1.0 / 362_880)))));
    }

    /** Returns the log-likelihood gain over the background that no model of the covariance can pass. */
    double highestGain() {
        Cholesky factor = Cholesky.of(whiteCovariance);
        return factor == null
                ? Double.POSITIVE_INFINITY
                : averages() * (Matrices.trace(whiteCovariance) - whiteCovariance.length - factor.logDeterminant());
    }
}
