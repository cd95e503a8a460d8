package ionlines.decay;

import ionlines.linalg.Cholesky;
import ionlines.linalg.Likelihood;
import ionlines.linalg.Matrices;
import java.util.Arrays;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The likelihood of poles for the DFT bins of one window. The parameters are each pole's position and decay; their
 * amplitudes, and a smooth background that stands for all lines far away, are solved for.
 */
final class WindowModel implements Likelihood {
    /** Broader poles cannot be told from the background. */
    static final double MAX_DECAY = 2 * Math.PI * 24;

    /**
     * The linear part of a fit. Rows hold interleaved pairs, in units of the noise, with the background taken out.
     *
     * @param rows for each pole, its pattern and i times that
     * @param amplitudes for each pole, real and imaginary part
     */
    record Solution(double[][] rows, double[][] slopes, Cholesky gram, double[] amplitudes, double[] residual) {}

    private final int firstBin;
    private final int length;
    private final double[] data;
    private final double[][] background;
    private final double unit;
    private double[] solvedAt = {Double.NaN};
    private @Nullable Solution solved;

    /** The background's rows are orthonormal real functions of the bin. */
    WindowModel(double[] bins, int firstBin, int length, double noisePower, double[][] background) {
        this.firstBin = firstBin;
        this.length = length;
        this.background = background;
        unit = Math.sqrt(noisePower / 2);
        data = Arrays.stream(bins).map(value -> value / unit).toArray();
        removeBackground(data);
    }

    /** Returns a model of other bins of the same window, given in units of the noise. */
    WindowModel with(double[] otherData) {
        return new WindowModel(
                Arrays.stream(otherData).map(value -> value * unit).toArray(),
                firstBin,
                length,
                2 * unit * unit,
                background);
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

    int firstBin() {
        return firstBin;
    }

    int binCount() {
        return data.length / 2;
    }

    /** Returns the standard deviation of the real or the imaginary part of a bin's noise. */
    double unit() {
        return unit;
    }

    /** Returns the degrees of freedom that a fit of so many poles leaves. */
    int freedom(int poles) {
        return Math.max(1, data.length - 2 * background.length - 4 * poles);
    }

    private void removeBackground(double[] pairs) {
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
    }

    static double[] times(double[] pairs, double re, double im) {
        double[] product = new double[pairs.length];
        for (int k = 0; k < pairs.length; k += 2) {
            product[k] = re * pairs[k] - im * pairs[k + 1];
            product[k + 1] = re * pairs[k + 1] + im * pairs[k];
        }
        return product;
    }

    /** The last answer is kept, because the slope is asked for where the cost just was. */
    Solution solve(double[] parameters) {
        if (solved != null && Arrays.equals(parameters, solvedAt)) {
            return solved;
        }
        double[][] rows = new double[parameters.length][];
        double[][] slopes = new double[parameters.length / 2][data.length];
        for (int j = 0; j < slopes.length; j++) {
            rows[2 * j] = new double[data.length];
            new Pole(parameters[2 * j], parameters[2 * j + 1]).pattern(firstBin, length, rows[2 * j], slopes[j]);
            removeBackground(rows[2 * j]);
            rows[2 * j + 1] = times(rows[2 * j], 0, 1);
        }
        Cholesky gram = Cholesky.ofSemidefinite(pairedGram(rows));
        double[] amplitudes = gram.solve(Matrices.apply(rows, data));
        double[] residual = data.clone();
        for (int r = 0; r < rows.length; r++) {
            Matrices.addScaled(residual, -amplitudes[r], rows[r]);
        }
        solvedAt = parameters.clone();
        solved = new Solution(rows, slopes, gram, amplitudes, residual);
        return solved;
    }

    private static double[][] pairedGram(double[][] rows) {
        return pairedProduct(rows, rows, true);
    }

    /** Returns A Bᵀ where each odd row is i times the row before it, which fixes half of the products. */
    private static double[][] pairedProduct(double[][] a, double[][] b, boolean symmetric) {
        double[][] product = new double[a.length][b.length];
        for (int i = 0; i < a.length; i += 2) {
            for (int j = 0; j < (symmetric ? i + 1 : b.length); j += 2) {
                double along = Matrices.dot(a[i], b[j]);
                double across = symmetric && i == j ? 0 : Matrices.dot(a[i], b[j + 1]);
                setPair(product, i, j, along, across);
                if (symmetric) {
                    setPair(product, j, i, along, -across);
                }
            }
        }
        return product;
    }

    private static void setPair(double[][] matrix, int i, int j, double along, double across) {
        matrix[i][j] = along;
        matrix[i + 1][j + 1] = along;
        matrix[i][j + 1] = across;
        matrix[i + 1][j] = -across;
    }

    /** Returns the model's derivatives by 2π·position and by decay; the second is i times the first. */
    double[][] poleRows(Solution solution) {
        double[][] rows = new double[solution.rows().length][];
        for (int j = 0; j < rows.length; j += 2) {
            rows[j] = times(solution.slopes()[j / 2], -solution.amplitudes()[j + 1], solution.amplitudes()[j]);
            removeBackground(rows[j]);
            rows[j + 1] = times(rows[j], 0, 1);
        }
        return rows;
    }

    /** Returns the covariance of all 2π·positions and decays, followed by the amplitudes in units of the noise. */
    double[][] covariance(Solution solution) {
        double[][] all = Stream.concat(Arrays.stream(poleRows(solution)), Arrays.stream(solution.rows()))
                .toArray(double[][]::new);
        return Cholesky.ofSemidefinite(pairedGram(all)).inverse();
    }

    @Override
    public double cost(double[] parameters) {
        double[] residual = solve(parameters).residual();
        return Matrices.dot(residual, residual) / 2;
    }

    /** Kaufman's form of variable projection. */
    @Override
    public Slope slope(double[] parameters) {
        Solution solution = solve(parameters);
        double[][] rows = poleRows(solution);
        double[][] information = pairedGram(rows);
        double[][] absorbed = Matrices.gram(Arrays.stream(pairedProduct(rows, solution.rows(), false))
                .map(solution.gram()::whiten)
                .toArray(double[][]::new));
        double[] gradient = Matrices.apply(rows, solution.residual());
        for (int i = 0; i < rows.length; i++) {
            double scale = i % 2 == 0 ? 2 * Math.PI : 1;
            gradient[i] *= -scale;
            for (int j = 0; j < rows.length; j++) {
                information[i][j] = (information[i][j] - absorbed[i][j]) * scale * (j % 2 == 0 ? 2 * Math.PI : 1);
            }
        }
        return new Slope(gradient, information);
    }

    /** Poles may leave the window, to stand for a strong line just outside it. */
    private double reachBins() {
        return Math.min(binCount() / 2.0, (length - binCount()) / 2.0) + 0.5;
    }

    @Override
    public double lowerBound(int parameter) {
        return parameter % 2 == 0 ? firstBin - reachBins() : 0;
    }

    @Override
    public double upperBound(int parameter) {
        return parameter % 2 == 0 ? firstBin + binCount() - 1 + reachBins() : MAX_DECAY;
    }
}
