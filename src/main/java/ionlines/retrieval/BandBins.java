package ionlines.retrieval;

import ionlines.dsp.Periodogram;
import ionlines.linalg.Cholesky;
import ionlines.linalg.Matrices;
import java.util.Arrays;

/**
 * The unwindowed DFT bins of one band over a frame, and the covariance that they would have without its lines.
 *
 * <p>Phases refer to the middle of a segment, so a tone's pattern over the bins is real. Real and imaginary parts are
 * then two snapshots of the same real problem, and only the real part of the average of y·yᴴ matters.
 */
public final class BandBins {
    private final BinRange bins;
    private final int length;
    private final double[][] snapshots;
    private final double[][] covariance;
    private final double[][] noise;
    private final double[][] whitener;
    private final double[][] whiteCovariance;

    BandBins(Periodogram frame, BinRange bins, double[][] noise) {
        this.bins = bins;
        this.noise = noise;
        length = frame.length();
        snapshots = frame.centredBins(bins.from(), bins.count());
        covariance = Matrices.gram(snapshots);
        for (double[] row : covariance) {
            Arrays.setAll(row, k -> row[k] / frame.averages());
        }
        whitener = Cholesky.ofSemidefinite(noise).whitener();
        whiteCovariance = Matrices.sandwich(whitener, covariance);
    }

    /** Takes a band whose noise is white, of the given positive power per bin. */
    public static BandBins inWhiteNoise(Periodogram frame, BinRange bins, double noisePower) {
        double[][] noise = new double[bins.count()][bins.count()];
        for (int k = 0; k < noise.length; k++) {
            noise[k][k] = noisePower;
        }
        return new BandBins(frame, bins, noise);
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

    /** Returns the power in one direction of the whitened basis, over the noise's. */
    double powerAlong(double[] direction) {
        return Matrices.dot(direction, Matrices.apply(whiteCovariance, direction)) / Matrices.dot(direction, direction);
    }

    /** Returns the outputs of filters that are given in the whitened basis: re and im of each segment in turn. */
    double[][] filter(double[][] whiteFilters) {
        return Matrices.times(Matrices.times(whiteFilters, whitener), snapshots);
    }

    double[] whitePattern(double position) {
        return Matrices.apply(whitener, pattern(bins, length, position));
    }

    /** Returns the derivative of {@link #whitePattern}. */
    double[] whitePatternSlope(double position) {
        double[] slope = pattern(bins, length, position);
        for (int k = 0; k < slope.length; k++) {
            double x = Math.PI * (position - bins.from() - k);
            slope[k] = Math.abs(x) < 1e-4
                    ? -Math.PI * x / 3
                    : Math.PI * (Math.cos(x) - slope[k] * Math.cos(x / length)) / (length * Math.sin(x / length));
        }
        return Matrices.apply(whitener, slope);
    }

    /** Returns what a tone of unit amplitude adds to each bin. */
    static double[] pattern(BinRange bins, int length, double position) {
        double[] pattern = new double[bins.count()];
        long nearest = Math.round(position);
        double sine = Math.sin(Math.PI * (position - nearest));
        for (int k = 0; k < pattern.length; k++) {
            double x = Math.PI * (position - bins.from() - k);
            double sign = ((nearest - bins.from() - k) & 1) == 0 ? 1 : -1;
            pattern[k] = Math.abs(x) < 1e-9 ? 1 : sign * sine / (length * Math.sin(x / length));
        }
        return pattern;
    }
}
