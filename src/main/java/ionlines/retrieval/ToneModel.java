package ionlines.retrieval;

import ionlines.linalg.Cholesky;
import ionlines.linalg.Likelihood;
import ionlines.linalg.Matrices;
import ionlines.linalg.Medians;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The likelihood of tones that have any amplitude and phase in each segment. The amplitudes are solved for, so the
 * parameters are the positions alone. The errors follow Stoica and Nehorai, IEEE Trans. ASSP 38, 1990.
 */
final class ToneModel implements Likelihood {
    /** Closer than this, two tones are one tone and its derivative. */
    static final double MIN_SPACING_BINS = 0.02;

    private static final int MIN_MARGIN_BINS = 8;

    /**
     * The linear part of the fit, in the whitened basis.
     *
     * @param filters give each tone's amplitude from the bins
     * @param noise covariance that noise gives those amplitudes
     * @param moments their measured covariance, noise included
     * @param seenPatterns the band's covariance times each pattern
     */
    record Amplitudes(
            double[][] patterns,
            double[][] gram,
            double[][] filters,
            double[][] noise,
            double[][] moments,
            double[][] seenPatterns) {
        /** Returns the power over the noise's along a vector's remainder. {@code seen} is the covariance times the vector. */
        double remainingPower(double[] vector, double[] seen) {
            double[] amplitudes = Matrices.apply(filters, vector);
            double power = 0;
            double size = 0;
            for (int k = 0; k < vector.length; k++) {
                double rest = vector[k];
                double seenRest = seen[k];
                for (int j = 0; j < amplitudes.length; j++) {
                    rest -= amplitudes[j] * patterns[j][k];
                    seenRest -= amplitudes[j] * seenPatterns[j][k];
                }
                power += rest * seenRest;
                size += rest * rest;
            }
            return power / size;
        }

        /** Returns what is left of a vector when the tones' patterns are projected out. */
        double[] remainder(double[] vector) {
            double[] rest = Arrays.copyOf(vector, vector.length);
            for (int j = 0; j < patterns.length; j++) {
                Matrices.addScaled(rest, -Matrices.dot(filters[j], vector), patterns[j]);
            }
            return rest;
        }

        double power(int tone) {
            return moments[tone][tone] - noise[tone][tone];
        }
    }

    private final BandBins band;
    private final BinRange range;
    private double[] solvedAt = {};
    private @Nullable Amplitudes solved;

    /** Tones stay within {@code range}. */
    ToneModel(BandBins band, BinRange range) {
        this.band = band;
        this.range = range;
    }

    private double[][] patterns(double[] positions) {
        double[][] patterns = new double[positions.length][];
        for (int j = 0; j < patterns.length; j++) {
            patterns[j] = band.whitePattern(positions[j]);
        }
        return patterns;
    }

    /** The cost, the slope and the errors are asked for at the same place in turn. */
    Amplitudes amplitudes(double[] positions) {
        if (solved == null || !Arrays.equals(positions, solvedAt)) {
            solvedAt = Arrays.copyOf(positions, positions.length);
            solved = solve(positions);
        }
        return solved;
    }

    private Amplitudes solve(double[] positions) {
        double[][] patterns = patterns(positions);
        double[][] gram = Matrices.gram(patterns);
        double[][] noise = Cholesky.ofSemidefinite(gram).inverse();
        double[][] filters = Matrices.times(noise, patterns);
        double[][] seen = Matrices.times(patterns, band.whiteCovariance());
        return new Amplitudes(
                patterns, gram, filters, noise, Matrices.symmetricProduct(Matrices.times(noise, seen), filters), seen);
    }

    /**
     * Returns how many times noisier than expected the bins outside the range are, if plainly so, and otherwise one. A
     * glitch near the end of a segment escapes the window, and so the floor, but not the unwindowed bins.
     */
    double marginLevel(double[] positions) {
        Amplitudes known = amplitudes(positions);
        BinRange bins = band.bins();
        double[] levels = new double[bins.count()];
        int count = 0;
        for (int k = 0; k < levels.length; k++) {
            if (!range.holds(bins.from() + k)) {
                double[] unit = new double[bins.count()];
                unit[k] = 1;
                levels[count++] = known.remainingPower(unit, band.whiteCovariance()[k]);
            }
        }
        return count < MIN_MARGIN_BINS
                ? 1
                : Math.max(1, Medians.of(levels, 0, count) / (1 + 0.8 / Math.sqrt(band.averages())));
    }

    static double spacing(double[] positions) {
        double least = Double.POSITIVE_INFINITY;
        for (int i = 0; i < positions.length; i++) {
            for (int j = 0; j < i; j++) {
                least = Math.min(least, Math.abs(positions[i] - positions[j]));
            }
        }
        return least;
    }

    @Override
    public double cost(double[] positions) {
        if (!(spacing(positions) >= MIN_SPACING_BINS)) {
            return Double.POSITIVE_INFINITY;
        }
        return band.averages() * (Matrices.trace(band.whiteCovariance()) - Matrices.trace(explained(positions)));
    }

    /** Returns the band's covariance along the tones' patterns, in an orthonormal basis of them. */
    double[][] explained(double[] positions) {
        if (positions.length == 1) {
            Amplitudes one = amplitudes(positions);
            return new double[][] {{one.moments()[0][0] * one.gram()[0][0]}};
        }
        // Close tones would cost the amplitudes the digits that a line 100 dB over the noise needs.
        return Matrices.sandwich(Matrices.orthonormal(patterns(positions)), band.whiteCovariance());
    }

    @Override
    public Slope slope(double[] positions) {
        Amplitudes amplitudes = amplitudes(positions);
        double[][] slopes = slopes(positions, amplitudes);
        double[] gradient = new double[positions.length];
        for (int j = 0; j < gradient.length; j++) {
            double[] seen = Matrices.apply(band.whiteCovariance(), amplitudes.filters()[j]);
            gradient[j] = -2 * band.averages() * Matrices.dot(slopes[j], seen);
        }
        return new Slope(gradient, curvature(slopes, amplitudes));
    }

    /** Returns the covariance of the positions. It exceeds the inverse curvature when single segments are noisy. */
    double[][] covariance(double[] positions) {
        Amplitudes amplitudes = amplitudes(positions);
        double[][] slopes = slopes(positions, amplitudes);
        double[][] inverse =
                Cholesky.ofSemidefinite(curvature(slopes, amplitudes)).inverse();
        return Matrices.sandwich(inverse, information(slopes, amplitudes, 0));
    }

    private double[][] slopes(double[] positions, Amplitudes amplitudes) {
        double[][] slopes = new double[positions.length][];
        for (int j = 0; j < slopes.length; j++) {
            slopes[j] = amplitudes.remainder(band.whitePatternSlope(positions[j]));
        }
        return slopes;
    }

    private double[][] curvature(double[][] slopes, Amplitudes amplitudes) {
        // Taking all of the noise out of a tone that is hardly there leaves a matrix that is not positive.
        for (double share = 1; share > 0.1; share = 2 * share - 1.02) {
            double[][] curvature = information(slopes, amplitudes, share);
            if (Cholesky.of(curvature) != null) {
                return curvature;
            }
        }
        return information(slopes, amplitudes, 0);
    }

    private double[][] information(double[][] slopes, Amplitudes amplitudes, double noiseShareRemoved) {
        double[][] information = Matrices.gram(slopes);
        for (int i = 0; i < slopes.length; i++) {
            for (int j = 0; j < slopes.length; j++) {
                double moment = amplitudes.moments()[i][j]
                        - noiseShareRemoved * amplitudes.noise()[i][j];
                information[i][j] *= 2 * band.averages() * moment;
            }
            information[i][i] = Math.max(information[i][i], noiseShareRemoved == 0 ? 1e-6 : 0);
        }
        return information;
    }

    @Override
    public double lowerBound(int parameter) {
        return range.from() - 0.5;
    }

    @Override
    public double upperBound(int parameter) {
        return range.to() - 0.5;
    }
}
