package ionlines.retrieval;

import ionlines.linalg.Cholesky;
import ionlines.linalg.Matrices;
import ionlines.retrieval.clusters.Lags;
import ionlines.retrieval.clusters.Shape;
import ionlines.retrieval.clusters.ShapeModel;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The Wishart likelihood of a band's unwindowed bins for bands of Gaussian noise. It is exact for lines about a bin
 * wide, whose periodogram bins are too correlated for {@link PeriodogramModel} to give honest errors.
 */
final class CovarianceModel extends ShapeModel {

    private final BandBins band;
    private final Lags lags;
    private double @Nullable [] factored;
    private @Nullable Cholesky factor;

    CovarianceModel(BandBins band, List<Shape> shapes, BinRange centres) {
        super(shapes, new double[0], centres);
        this.band = band;
        lags = band.lags();
    }

    /** Returns the log-likelihood by which the shapes beat the background alone. */
    static double gain(BandBins band, List<Shape> shapes) {
        CovarianceModel model = new CovarianceModel(band, shapes, band.bins());
        return new CovarianceModel(band, List.of(), band.bins()).cost(new double[0]) - model.cost(model.start());
    }

    @Override
    public double cost(double[] parameters) {
        Cholesky factor = factor(parameters);
        if (factor == null) {
            return Double.POSITIVE_INFINITY;
        }
        double misfit = Matrices.trace(Matrices.sandwich(factor.whitener(), band.covariance()));
        return band.averages() * (factor.logDeterminant() + misfit);
    }

    /** A fit asks for the cost and then the slope at the same place. */
    private @Nullable Cholesky factor(double[] parameters) {
        if (!Arrays.equals(parameters, factored)) {
            factored = parameters;
            factor = Cholesky.of(expected(shapes(parameters)));
        }
        return factor;
    }

    private double[][] expected(List<Shape> shapes) {
        double[][] sum = Matrices.copy(band.noise());
        for (Shape shape : shapes) {
            double[][] own = derivatives(shape, 1)[0];
            for (int k = 0; k < sum.length; k++) {
                Matrices.addScaled(sum[k], 1, own[k]);
            }
        }
        return sum;
    }

    @Override
    public Slope slope(double[] parameters) {
        List<Shape> shapes = shapes(parameters);
        double[][] whitener = Objects.requireNonNullElseGet(
                        factor(parameters), () -> Cholesky.ofSemidefinite(expected(shapes)))
                .whitener();
        double[][] excess = Matrices.sandwich(whitener, band.covariance());
        for (int k = 0; k < excess.length; k++) {
            excess[k][k] -= 1;
        }
        double[][] rows = shapes.stream()
                .flatMap(shape -> Arrays.stream(derivatives(shape, shape.parameterCount())))
                .map(derivative -> flattened(Matrices.sandwich(whitener, derivative), 1))
                .toArray(double[][]::new);
        return new Slope(Matrices.apply(rows, flattened(excess, -1)), Matrices.gram(rows));
    }

    /** Returns the information on the log power of this model's only shape. */
    double powerInformation() {
        double[][] own = derivatives(shapes(start()).get(0), 1)[0];
        double[][] whitener = Cholesky.ofSemidefinite(expected(shapes(start()))).whitener();
        double[] flat = flattened(Matrices.sandwich(whitener, own), 1);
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
        int size = band.bins().count();
        double[][] diagonalTerms = Matrices.zeros(count, 2 * lags.count());
        double[][] sineTerms = Matrices.zeros(count, 2 * lags.count());
        double[] terms = new double[2 * shape.parameterCount()];
        for (int q = 0; q < lags.count(); q++) {
            double lag = lags.at(q);
            double phaseRad = 2 * Math.PI * (shape.centre() - band.bins().from()) * lag;
            shape.correlation(
                    lag, lags.weight(q) * Math.cos(phaseRad), lags.weight(q) * Math.sin(phaseRad), count, terms);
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
            matrices[p] = Matrices.zeros(size, size);
            for (int k = 0; k < size; k++) {
                matrices[p][k][k] = diagonal[p][k];
                for (int m = 0; m < k; m++) {
                    double sign = (k - m) % 2 == 0 ? 1 : -1;
                    matrices[p][k][m] = sign * (sine[p][k] - sine[p][m]) / (Math.PI * (k - m));
                    matrices[p][m][k] = matrices[p][k][m];
                }
            }
        }
        return matrices;
    }
}
