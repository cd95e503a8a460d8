package ionlines.retrieval;

import ionlines.linalg.Cholesky;
import ionlines.linalg.Matrices;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The Wishart likelihood of a band's unwindowed bins for bands of Gaussian noise. It is exact for lines about a bin
 * wide, whose periodogram bins are too correlated for {@link PeriodogramModel} to give honest errors.
 */
final class CovarianceModel extends MixtureModel {

    private final BandBins band;
    private final Lags lags;
    private @Nullable List<Component> factored;
    private @Nullable Cholesky factor;

    CovarianceModel(BandBins band, List<Component> components, BinRange centres) {
        super(components, 0, centres);
        this.band = band;
        lags = band.lags();
    }

    /** Returns the log-likelihood by which the components beat the background alone. */
    static double gain(BandBins band, List<Component> components) {
        CovarianceModel model = new CovarianceModel(band, components, band.bins());
        return model.cost(List.of()) - model.cost(components);
    }

    @Override
    public double cost(double[] parameters) {
        return cost(components(parameters));
    }

    private double cost(List<Component> components) {
        Cholesky factor = factor(components);
        if (factor == null) {
            return Double.POSITIVE_INFINITY;
        }
        double misfit = Matrices.trace(Matrices.sandwich(factor.whitener(), band.covariance()));
        return band.averages() * (factor.logDeterminant() + misfit);
    }

    /** A fit asks for the cost and then the slope of the same components. */
    private @Nullable Cholesky factor(List<Component> components) {
        if (!components.equals(factored)) {
            factored = components;
            factor = Cholesky.of(expected(components));
        }
        return factor;
    }

    private double[][] expected(List<Component> components) {
        double[][] sum = Matrices.copy(band.noise());
        for (Component component : components) {
            double[][] own = derivatives(component, 1)[0];
            for (int k = 0; k < sum.length; k++) {
                Matrices.addScaled(sum[k], 1, own[k]);
            }
        }
        return sum;
    }

    @Override
    public Slope slope(double[] parameters) {
        List<Component> components = components(parameters);
        double[][] whitener = Objects.requireNonNullElseGet(
                        factor(components), () -> Cholesky.ofSemidefinite(expected(components)))
                .whitener();
        double[][] excess = Matrices.sandwich(whitener, band.covariance());
        for (int k = 0; k < excess.length; k++) {
            excess[k][k] -= 1;
        }
        double[][] rows = components.stream()
                .flatMap(component -> Arrays.stream(derivatives(component, component.parameterCount())))
                .map(derivative -> flattened(Matrices.sandwich(whitener, derivative), 1))
                .toArray(double[][]::new);
        return new Slope(Matrices.apply(rows, flattened(excess, -1)), Matrices.gram(rows));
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

    /** Returns the derivatives of a component's covariance by its first parameters; the first is the covariance. */
    private double[][][] derivatives(Component component, int count) {
        int size = band.bins().count();
        double[][] diagonalTerms = Matrices.zeros(count, 2 * lags.count());
        double[][] sineTerms = Matrices.zeros(count, 2 * lags.count());
        double[] envelope = new double[3];
        for (int q = 0; q < lags.count(); q++) {
            double lag = lags.at(q);
            component.envelope(lag, component.gaussianAt(lag), envelope);
            double phaseRad = 2 * Math.PI * (component.centre() - band.bins().from()) * lag;
            double cos = lags.weight(q) * Math.cos(phaseRad);
            double sin = lags.weight(q) * Math.sin(phaseRad);
            for (int p = 0; p < count; p++) {
                // The derivative by the centre is the same integrand, a quarter turn on.
                double factor = p == 1 ? 2 * Math.PI * lag * envelope[0] : envelope[Math.max(0, p - 1)];
                double re = factor * (p == 1 ? -sin : cos);
                double im = factor * (p == 1 ? cos : sin);
                diagonalTerms[p][2 * q] = 2 * (1 - lag) * re;
                diagonalTerms[p][2 * q + 1] = 2 * (1 - lag) * im;
                sineTerms[p][2 * q] = im;
                sineTerms[p][2 * q + 1] = -re;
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
