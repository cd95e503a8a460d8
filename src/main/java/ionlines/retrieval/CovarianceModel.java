package ionlines.retrieval;

import ionlines.linalg.Cholesky;
import ionlines.linalg.Matrices;
import ionlines.retrieval.clusters.Lags;
import ionlines.retrieval.clusters.Shape;
import ionlines.retrieval.clusters.ShapeModel;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The Wishart likelihood of a band's unwindowed bins for bands of Gaussian noise. It is exact for lines about a bin
 * wide, whose periodogram bins are too correlated for {@link PeriodogramModel} to give honest errors.
 */
final class CovarianceModel extends ShapeModel {
    /** The model at one place. {@code whitened} is the measured covariance in units of the expected one. */
    private record Point(double[] parameters, double[][] whitener, double[][] whitened, double cost) {}

    private final BandBins band;
    private final Lags lags;
    private @Nullable Point last;

    CovarianceModel(BandBins band, List<Shape> shapes, BinRange centres) {
        super(shapes, new double[0], centres);
        this.band = band;
        lags = band.lags();
    }

    /** Returns the log-likelihood by which the shapes beat the background alone. */
    static double gain(BandBins band, List<Shape> shapes) {
        CovarianceModel model = new CovarianceModel(band, shapes, band.bins());
        double background =
                Cholesky.ofSemidefinite(band.noise()).logDeterminant() + Matrices.trace(band.whiteCovariance());
        return band.averages() * background - model.cost(model.start());
    }

    @Override
    public double cost(double[] parameters) {
        return at(parameters).cost();
    }

    /** A fit asks for the cost and then the slope at the same place. */
    private Point at(double[] parameters) {
        if (last == null || !Arrays.equals(parameters, last.parameters())) {
            double[][] expected = Matrices.copy(band.noise());
            for (Shape shape : shapes(parameters)) {
                add(derivatives(shape, 1)[0], expected);
            }
            Cholesky factor = Cholesky.of(expected);
            double[][] whitener = (factor == null ? Cholesky.ofSemidefinite(expected) : factor).whitener();
            double[][] whitened = Matrices.sandwich(whitener, band.covariance());
            double cost = factor == null
                    ? Double.POSITIVE_INFINITY
                    : band.averages() * (factor.logDeterminant() + Matrices.trace(whitened));
            last = new Point(parameters, whitener, whitened, cost);
        }
        return last;
    }

    private static void add(double[][] matrix, double[][] sum) {
        for (int k = 0; k < sum.length; k++) {
            Matrices.addScaled(sum[k], 1, matrix[k]);
        }
    }

    @Override
    public Slope slope(double[] parameters) {
        Point point = at(parameters);
        double[][] excess = Matrices.copy(point.whitened());
        for (int k = 0; k < excess.length; k++) {
            excess[k][k] -= 1;
        }
        double[][] rows = new double[parameters.length][];
        int at = 0;
        for (Shape shape : shapes(parameters)) {
            for (double[][] derivative : derivatives(shape, shape.parameterCount())) {
                rows[at++] = flattened(Matrices.sandwich(point.whitener(), derivative), 1);
            }
        }
        return new Slope(Matrices.apply(rows, flattened(excess, -1)), Matrices.gram(rows));
    }

    /** Returns the information on the log power of this model's only shape. */
    double powerInformation() {
        double[][] own = derivatives(shapes(start()).get(0), 1)[0];
        double[][] expected = Matrices.copy(band.noise());
        add(own, expected);
        double[] flat =
                flattened(Matrices.sandwich(Cholesky.ofSemidefinite(expected).whitener(), own), 1);
        return Matrices.dot(flat, flat);
    }

    private double[] flattened(double[][] matrix, double sign) {
        double scale = sign * Math.sqrt(band.averages());
        double[] flat = new double[matrix.length * matrix.length];
        for (int k = 0; k < matrix.length; k++) {
            System.arraycopy(matrix[k], 0, flat, k * matrix.length, matrix.length);
        }
        Matrices.scale(flat, scale);
        return flat;
    }

    /** Returns the derivatives of a shape's covariance by its first parameters; the first is the covariance. */
    private double[][][] derivatives(Shape shape, int count) {
        double[] phasors = lags.phasors(shape.centre() - band.bins().from());
        double[][] diagonalTerms = Matrices.zeros(count, 2 * lags.count());
        double[][] sineTerms = Matrices.zeros(count, 2 * lags.count());
        double[] terms = new double[2 * shape.parameterCount()];
        for (int q = 0; q < lags.count(); q++) {
            double lag = lags.at(q);
            shape.correlation(lag, phasors[2 * q], phasors[2 * q + 1], count, terms);
            for (int p = 0; p < count; p++) {
                diagonalTerms[p][2 * q] = 2 * (1 - lag) * terms[2 * p];
                diagonalTerms[p][2 * q + 1] = 2 * (1 - lag) * terms[2 * p + 1];
                sineTerms[p][2 * q] = terms[2 * p + 1];
                sineTerms[p][2 * q + 1] = -terms[2 * p];
            }
        }
        double[][] diagonal = lags.perBin(diagonalTerms);
        double[][] sine = lags.perBin(sineTerms);
        double[][][] matrices = new double[count][][];
        for (int p = 0; p < count; p++) {
            matrices[p] = filled(diagonal[p], sine[p]);
        }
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
