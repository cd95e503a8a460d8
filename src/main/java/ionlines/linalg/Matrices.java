package ionlines.linalg;

import ionlines.kernels.KernelChoice;
import ionlines.kernels.Kernels;
import ionlines.kernels.ScalarKernels;

/** Products of small dense matrices, which are arrays of rows. */
public final class Matrices {
    /** On shorter rows, summing the lanes of vectors costs more than they save. */
    private static final int LEAST_VECTOR_ROW = 64;

    private static final Kernels SHORT_ROWS = new ScalarKernels("the rows are short");

    private Matrices() {}

    public static double dot(double[] a, double[] b) {
        return dot(a, b, a.length);
    }

    static double dot(double[] a, double[] b, int count) {
        return dot(a, 0, b, 0, count);
    }

    /** Returns the inner product of two runs; zero if the count is not positive. */
    public static double dot(double[] a, int aFrom, double[] b, int bFrom, int count) {
        // Four sums, because the JIT may not reorder one.
        double s0 = 0;
        double s1 = 0;
        double s2 = 0;
        double s3 = 0;
        int i = 0;
        for (; i + 3 < count; i += 4) {
            s0 += a[aFrom + i] * b[bFrom + i];
            s1 += a[aFrom + i + 1] * b[bFrom + i + 1];
            s2 += a[aFrom + i + 2] * b[bFrom + i + 2];
            s3 += a[aFrom + i + 3] * b[bFrom + i + 3];
        }
        for (; i < count; i++) {
            s0 += a[aFrom + i] * b[bFrom + i];
        }
        return (s0 + s1) + (s2 + s3);
    }

    /** Adds {@code factor * x} to {@code sum}. */
    public static void addScaled(double[] sum, double factor, double[] x) {
        for (int i = 0; i < x.length; i++) {
            sum[i] += factor * x[i];
        }
    }

    /** Returns A x. */
    public static double[] apply(double[][] a, double[] x) {
        double[] y = new double[a.length];
        for (int i = 0; i < y.length; i++) {
            y[i] = dot(a[i], x);
        }
        return y;
    }

    /** Returns A B. */
    public static double[][] times(double[][] a, double[][] b) {
        double[][] product = zeros(a.length, b.length == 0 ? 0 : b[0].length);
        for (int i = 0; i < a.length; i++) {
            combine(a[i], b, product[i]);
        }
        return product;
    }

    /** Four rows a pass, because the sum's loads and stores would otherwise cost more than the products. */
    private static void combine(double[] factors, double[][] rows, double[] sum) {
        int k = 0;
        for (; k + 3 < rows.length; k += 4) {
            double f0 = factors[k];
            double f1 = factors[k + 1];
            double f2 = factors[k + 2];
            double f3 = factors[k + 3];
            if (f0 != 0 || f1 != 0 || f2 != 0 || f3 != 0) {
                double[] r0 = rows[k];
                double[] r1 = rows[k + 1];
                double[] r2 = rows[k + 2];
                double[] r3 = rows[k + 3];
                for (int i = 0; i < sum.length; i++) {
                    sum[i] += (f0 * r0[i] + f1 * r1[i]) + (f2 * r2[i] + f3 * r3[i]);
                }
            }
        }
        for (; k < rows.length; k++) {
            if (factors[k] != 0) {
                addScaled(sum, factors[k], rows[k]);
            }
        }
    }

    /** Returns A Bᵀ for a product known to be symmetric. */
    public static double[][] symmetricProduct(double[][] a, double[][] b) {
        double[][] product = zeros(a.length, a.length);
        double[] tile = new double[Kernels.SLACK];
        int last = a.length - 1;
        Kernels kernels = last < 0 || a[0].length < LEAST_VECTOR_ROW ? SHORT_ROWS : KernelChoice.BEST;
        // At the edge, the last row stands in for missing ones.
        for (int i = 0; i <= last; i += 2) {
            for (int j = 0; j <= Math.min(last, i + 1); j += 4) {
                kernels.products(
                        a[i],
                        a[Math.min(last, i + 1)],
                        b[j],
                        b[Math.min(last, j + 1)],
                        b[Math.min(last, j + 2)],
                        b[Math.min(last, j + 3)],
                        tile);
                for (int row = i; row <= Math.min(last, i + 1); row++) {
                    for (int column = j; column <= Math.min(row, j + 3); column++) {
                        product[row][column] = tile[4 * (row - i) + column - j];
                        product[column][row] = product[row][column];
                    }
                }
            }
        }
        return product;
    }

    /** Multiplies in place. */
    public static void scale(double[] values, double factor) {
        for (int i = 0; i < values.length; i++) {
            values[i] *= factor;
        }
    }

    public static double sum(double[] values, int from, int to) {
        double sum = 0;
        for (int i = from; i < to; i++) {
            sum += values[i];
        }
        return sum;
    }

    /** Returns a matrix of zeros. The JVM makes one of two dimensions in a slow call. */
    public static double[][] zeros(int rows, int columns) {
        double[][] matrix = new double[rows][];
        for (int i = 0; i < rows; i++) {
            matrix[i] = new double[columns];
        }
        return matrix;
    }

    /** Returns A Aᵀ. */
    public static double[][] gram(double[][] a) {
        return symmetricProduct(a, a);
    }

    /** Returns A S Aᵀ for a symmetric S. */
    public static double[][] sandwich(double[][] a, double[][] s) {
        return symmetricProduct(times(a, s), a);
    }

    /** Returns orthonormal rows, of which the first k span what the first k given rows do. */
    public static double[][] orthonormal(double[][] rows) {
        double[][] basis = rows;
        // The second pass removes what rounding leaves of nearly parallel rows.
        for (int pass = 0; pass < 2; pass++) {
            basis = times(Cholesky.ofSemidefinite(gram(basis)).whitener(), basis);
        }
        return basis;
    }

    /** Returns the greatest of one or more values. */
    public static double max(double[] values) {
        double most = values[0];
        for (double value : values) {
            if (value > most) {
                most = value;
            }
        }
        return most;
    }

    public static double trace(double[][] a) {
        double sum = 0;
        for (int i = 0; i < a.length; i++) {
            sum += a[i][i];
        }
        return sum;
    }

    public static double[][] copy(double[][] a) {
        double[][] copy = new double[a.length][];
        for (int i = 0; i < a.length; i++) {
            copy[i] = a[i].clone();
        }
        return copy;
    }
}
