package ionlines.retrieval;

import ionlines.fit.Curve;
import ionlines.fit.Expectation;
import ionlines.fit.Mixture;
import ionlines.fit.Observation;
import ionlines.fit.Term;
import ionlines.linalg.Cholesky;
import ionlines.linalg.Matrices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/**
 * The Wishart likelihood of a band's unwindowed bins for lines of Gaussian noise. It is exact for lines about a bin
 * wide, whose periodogram bins are too correlated to give honest errors. With K segments of measured covariance R,
 *
 * <pre>cost = K · (ln det C + trace(C⁻¹R)),   C = the background's covariance + the lines'</pre>
 *
 * @param bins where lines may lie
 * @param tones steady ones, which are known already and count as background
 */
record BandNoise(BandBins band, BinRange bins, List<Term> tones) implements Observation {
    /** Without a window, two lines begin to merge at about half a bin. */
    private static final double BLUR = 0.08;

    private static final double MOST_NATS = 6;

    @Override
    public int nuisances() {
        return 0;
    }

    @Override
    public double blur() {
        return BLUR;
    }

    @Override
    public double level() {
        return band.noise()[band.noise().length / 2][band.noise().length / 2];
    }

    @Override
    public Expectation expect(List<Term> terms, double[] nuisance) {
        return new Covariance(terms);
    }

    double cost(List<Term> terms) {
        return new Covariance(terms).cost();
    }

    /** Returns the information on the log power of a lone term, for each segment. */
    double powerInformation(Term term) {
        Curve change = new Covariance(List.of(term)).changes(term.mixture())[0];
        return change.dot(change) / band.averages();
    }

    private final class Covariance extends Expectation {
        private final double[][] expected = Matrices.copy(band.noise());
        private final double[][] whitener;
        /** The measured covariance in units of the expected one. */
        private final double[][] whitened;

        private final double cost;

        Covariance(List<Term> terms) {
            super(terms, new double[0]);
            List<Term> all = new ArrayList<>(tones);
            all.addAll(terms);
            double[][] lines = all.isEmpty() ? new double[0][] : covariances(Mixture.sum(all))[0];
            for (int k = 0; k < lines.length; k++) {
                Matrices.addScaled(expected[k], 1, lines[k]);
            }
            Cholesky factor = Cholesky.of(expected);
            whitener = (factor == null ? Cholesky.ofSemidefinite(band.noise()) : factor).whitener();
            whitened = Matrices.sandwich(whitener, band.covariance());
            cost = factor == null
                    ? Double.POSITIVE_INFINITY
                    : band.averages() * (factor.logDeterminant() + Matrices.trace(whitened));
        }

        @Override
        public double cost() {
            return cost;
        }

        @Override
        protected Linear linearise() {
            List<Curve> slopes = new ArrayList<>();
            for (Term term : terms()) {
                slopes.addAll(Arrays.asList(changes(term.withSlopes())));
            }
            double[][] excess = Matrices.copy(whitened);
            for (int k = 0; k < excess.length; k++) {
                excess[k][k] -= 1;
            }
            return new Linear(slopes.toArray(new Curve[0]), flattened(excess, Math.sqrt(band.averages())));
        }

        @Override
        protected Curve[] changes(Mixture mixture) {
            double[][][] matrices = covariances(mixture);
            Curve[] changes = new Curve[matrices.length];
            Arrays.setAll(
                    changes, p -> flattened(Matrices.sandwich(whitener, matrices[p]), Math.sqrt(band.averages())));
            return changes;
        }

        /** The band is tested as a whole. Its background is only near the truth, so that cannot condemn a line. */
        @Override
        protected List<Excess> excesses(List<List<Term>> lines) {
            Curve residual = linear().residual();
            int count = residual.values().length;
            double excess = Math.max(0, residual.dot(residual) - count);
            double nats = excess * excess / (4 * count * (1 + 2.0 * whitened.length / band.averages()));
            return Collections.nCopies(lines.size(), new Excess(Math.min(MOST_NATS, nats), Optional.empty()));
        }

        /** A line of covariance D has the share trace(D·C⁻¹·X) of a residual X. */
        @Override
        protected Curve[] shares(Mixture mixture) {
            double[][][] matrices = covariances(mixture);
            double[][] root = Matrices.times(whitener, expected);
            Curve[] shares = new Curve[matrices.length];
            for (int p = 0; p < shares.length; p++) {
                double[][] left = Matrices.times(root, matrices[p]);
                Arrays.setAll(left, k -> Matrices.apply(whitener, left[k]));
                shares[p] = flattened(left, 1 / Math.sqrt(band.averages()));
            }
            return shares;
        }
    }

    /** Lays the symmetric part of a matrix out so that inner products are traces. */
    private static Curve flattened(double[][] matrix, double scale) {
        double[] flat = new double[matrix.length * (matrix.length + 1) / 2];
        double offDiagonal = scale / Math.sqrt(2);
        for (int i = 0, at = 0; i < matrix.length; i++) {
            for (int j = 0; j < i; j++) {
                flat[at++] = offDiagonal * (matrix[i][j] + matrix[j][i]);
            }
            flat[at++] = scale * matrix[i][i];
        }
        return new Curve(0, flat);
    }

    /** Returns the covariance of the bins that each row of a mixture gives. */
    private double[][][] covariances(Mixture mixture) {
        Lags lags = band.lags();
        int count = mixture.rows().length;
        double[][] diagonalTerms = Matrices.zeros(count, 2 * lags.count());
        double[] phasors = {};
        for (int j = 0; j < mixture.count(); j++) {
            // The far end of a tail would turn too fast for the lags, and adds next to nothing.
            if (!band.bins().widened(2).holds(mixture.means()[j])) {
                continue;
            }
            if (phasors.length == 0 || mixture.means()[j] != mixture.means()[j - 1]) {
                phasors = lags.phasors(mixture.means()[j] - band.bins().from());
            }
            for (int q = 0; q < lags.count(); q++) {
                double rad = 2 * Math.PI * lags.at(q);
                double exponent = rad * rad * mixture.variances()[j] / 2;
                if (exponent < 40) {
                    double size = Math.exp(-exponent);
                    mixture.addCorrelation(
                            j, rad, size * phasors[2 * q], size * phasors[2 * q + 1], diagonalTerms, 2 * q);
                }
            }
        }
        double[][] sineTerms = Matrices.zeros(count, 2 * lags.count());
        for (int p = 0; p < count; p++) {
            for (int q = 0; q < lags.count(); q++) {
                sineTerms[p][2 * q] = diagonalTerms[p][2 * q + 1];
                sineTerms[p][2 * q + 1] = -diagonalTerms[p][2 * q];
                diagonalTerms[p][2 * q] *= 2 * (1 - lags.at(q));
                diagonalTerms[p][2 * q + 1] *= 2 * (1 - lags.at(q));
            }
        }
        double[][] diagonal = lags.perBin(diagonalTerms);
        double[][] sine = lags.perBin(sineTerms);
        double[][][] matrices = new double[count][][];
        Arrays.setAll(matrices, p -> filled(diagonal[p], sine[p]));
        return matrices;
    }

    /** Off the diagonal, the covariance of two bins is a difference of one term for each, over their distance. */
    private static double[][] filled(double[] diagonal, double[] sine) {
        double[][] matrix = Matrices.zeros(diagonal.length, diagonal.length);
        for (int apart = 1; apart < matrix.length; apart++) {
            double factor = (apart % 2 == 0 ? 1 : -1) / (Math.PI * apart);
            for (int k = apart; k < matrix.length; k++) {
                matrix[k][k - apart] = factor * (sine[k] - sine[k - apart]);
                matrix[k - apart][k] = matrix[k][k - apart];
            }
        }
        for (int k = 0; k < matrix.length; k++) {
            matrix[k][k] = diagonal[k];
        }
        return matrix;
    }
}
