package ionlines.retrieval;

import ionlines.fit.Objective;
import ionlines.fit.Parameter;
import ionlines.linalg.Cholesky;
import ionlines.linalg.Matrices;
import ionlines.linalg.Medians;
import java.util.Arrays;
import java.util.List;

/**
 * The likelihood of tones at some positions, that have any amplitude and phase in each segment. The amplitudes are solved for, so the
 * parameters are the positions alone. The errors follow Stoica and Nehorai, IEEE Trans. ASSP 38, 1990.
 */
final class ToneModel implements Objective.Point {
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
    private final double[] positions;
    private final Amplitudes amplitudes;

    /** Tones stay within {@code range}. */
    ToneModel(BandBins band, BinRange range, double[] positions) {
        this.band = band;
        this.range = range;
        this.positions = positions;
        amplitudes = solve();
    }

    static List<Parameter> parameters(BinRange range, double[] start) {
        return Arrays.stream(start)
                .mapToObj(bin -> Parameter.between("bin", bin, range.from() - 0.5, range.to() - 0.5))
                .toList();
    }

    ToneModel at(double[] otherPositions) {
        return new ToneModel(band, range, otherPositions);
    }

    double[] positions() {
        return positions;
    }

    Amplitudes amplitudes() {
        return amplitudes;
    }

    private Amplitudes solve() {
        double[][] patterns = new double[positions.length][];
        Arrays.setAll(patterns, j -> band.whitePattern(positions[j]));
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
    double marginLevel() {
        BinRange bins = band.bins();
        double[] levels = new double[bins.count()];
        int count = 0;
        for (int k = 0; k < levels.length; k++) {
            if (!range.holds(bins.from() + k)) {
                double[] unit = new double[bins.count()];
                unit[k] = 1;
                levels[count++] = amplitudes.remainingPower(unit, band.whiteCovariance()[k]);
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
    public double cost() {
        if (!(spacing(positions) >= MIN_SPACING_BINS)) {
            return Double.POSITIVE_INFINITY;
        }
        return band.averages() * (Matrices.trace(band.whiteCovariance()) - Matrices.trace(explained()));
    }

    /** Returns the band's covariance along the tones' patterns, in an orthonormal basis of them. */
    double[][] explained() {
        if (positions.length == 1) {
            return new double[][] {{amplitudes.moments()[0][0] * amplitudes.gram()[0][0]}};
        }
        // Close tones would cost the amplitudes the digits that a line 100 dB over the noise needs.
        return Matrices.sandwich(Matrices.orthonormal(amplitudes.patterns()), band.whiteCovariance());
    }

    @Override
    public Objective.Slope slope() {
        double[][] slopes = slopes();
        double[] gradient = new double[positions.length];
        double[][] seen = Matrices.times(amplitudes.noise(), amplitudes.seenPatterns());
        for (int j = 0; j < gradient.length; j++) {
            gradient[j] = -2 * band.averages() * Matrices.dot(slopes[j], seen[j]);
        }
        return new Objective.Slope(gradient, curvature(slopes));
    }

    /** Returns the covariance of the positions. It exceeds the inverse curvature when single segments are noisy. */
    double[][] covariance() {
        double[][] slopes = slopes();
        double[][] inverse = Cholesky.ofSemidefinite(curvature(slopes)).inverse();
        return Matrices.sandwich(inverse, information(slopes, 0));
    }

    private double[][] slopes() {
        double[][] slopes = new double[positions.length][];
        for (int j = 0; j < slopes.length; j++) {
            slopes[j] = amplitudes.remainder(band.whitePatternSlope(positions[j]));
        }
        return slopes;
    }

    private double[][] curvature(double[][] slopes) {
        // Taking all of the noise out of a tone that is hardly there leaves a matrix that is not positive.
        for (double share = 1; share > 0.1; share = 2 * share - 1.02) {
            double[][] curvature = information(slopes, share);
            if (Cholesky.of(curvature) != null) {
                return curvature;
            }
        }
        return information(slopes, 0);
    }

    private double[][] information(double[][] slopes, double noiseShareRemoved) {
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
}
