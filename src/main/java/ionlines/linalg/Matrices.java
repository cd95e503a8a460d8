package ionlines.linalg;

import java.util.Arrays;

/** Products of small dense matrices, which are arrays of rows. */
public final class Matrices {
    private Matrices() {}

    public static double dot(double[] a, double[] b) {
        return dot(a, b, a.length);
    }

    static double dot(double[] a, double[] b, int count) {
        // Four sums, because the JIT may not reorder one.
        double s0 = 0;
        double s1 = 0;
        double s2 = 0;
        double s3 = 0;
        int i = 0;
        for (; i + 3 < count; i += 4) {
            s0 += a[i] * b[i];
            s1 += a[i + 1] * b[i + 1];
            s2 += a[i + 2] * b[i + 2];
            s3 += a[i + 3] * b[i + 3];
        }
        for (; i < count; i++) {
            s0 += a[i] * b[i];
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
        double[][] product = new double[a.length][b.length == 0 ? 0 : b[0].length];
        for (int i = 0; i < a.length; i++) {
            for (int k = 0; k < b.length; k++) {
                if (a[i][k] != 0) {
                    addScaled(product[i], a[i][k], b[k]);
                }
            }
        }
        return product;
    }

    /** Returns A Bᵀ for a product known to be symmetric. */
    public static double[][] symmetricProduct(double[][] a, double[][] b) {
        double[][] product = new double[a.length][a.length];
        for (int i = 0; i < a.length; i++) {
            for (int j = 0; j <= i; j++) {
                product[i][j] = dot(a[i], b[j]);
                product[j][i] = product[i][j];
            }
        }
        return product;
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

    public static double trace(double[][] a) {
        double sum = 0;
        for (int i = 0; i < a.length; i++) {
            sum += a[i][i];
        }
        return sum;
    }

    public static double[][] copy(double[][] a) {
        return Arrays.stream(a).map(double[]::clone).toArray(double[][]::new);
    }
}
