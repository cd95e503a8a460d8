package ionlines.linalg;

import org.jspecify.annotations.Nullable;

/** The factor L of a small symmetric positive definite matrix A = L Lᵀ. */
public final class Cholesky {
    private final double[][] lower;

    private Cholesky(double[][] lower) {
        this.lower = lower;
    }

    /** Returns null if {@code a} is not positive definite, which for a trial step of a fit is no error. */
    public static @Nullable Cholesky of(double[][] a) {
        double[][] lower = Matrices.zeros(a.length, a.length);
        for (int i = 0; i < a.length; i++) {
            for (int j = 0; j < i; j++) {
                lower[i][j] = (a[i][j] - Matrices.dot(lower[i], lower[j], j)) / lower[j][j];
            }
            double pivot = a[i][i] - Matrices.dot(lower[i], lower[i], i);
            if (!(pivot > 1e-15 * a[i][i] && pivot > 0) || Double.isInfinite(pivot)) {
                return null;
            }
            lower[i][i] = Math.sqrt(pivot);
        }
        return new Cholesky(lower);
    }

    /** Factors a semidefinite matrix by raising its diagonal as little as it takes. */
    public static Cholesky ofSemidefinite(double[][] a) {
        Cholesky factor = of(a);
        for (double ridge = 1e-13; factor == null; ridge *= 100) {
            if (ridge > 1e3) {
                throw new ArithmeticException("the matrix is far from positive definite");
            }
            double[][] raised = Matrices.copy(a);
            for (int i = 0; i < a.length; i++) {
                raised[i][i] = a[i][i] * (1 + ridge) + 1e-100;
            }
            factor = of(raised);
        }
        return factor;
    }

    /** Returns L⁻¹ b, which has unit covariance if b has covariance A. */
    public double[] whiten(double[] b) {
        double[] x = new double[b.length];
        for (int i = 0; i < x.length; i++) {
            x[i] = (b[i] - Matrices.dot(lower[i], x, i)) / lower[i][i];
        }
        return x;
    }

    /** Returns A⁻¹ b. */
    public double[] solve(double[] b) {
        double[] x = whiten(b);
        for (int i = x.length - 1; i >= 0; i--) {
            x[i] /= lower[i][i];
            for (int j = 0; j < i; j++) {
                x[j] -= lower[i][j] * x[i];
            }
        }
        return x;
    }

    /** Returns L⁻¹. */
    public double[][] whitener() {
        double[][] inverse = Matrices.zeros(lower.length, lower.length);
        for (int i = 0; i < lower.length; i++) {
            inverse[i][i] = 1 / lower[i][i];
            for (int k = 0; k < i; k++) {
                Matrices.addScaled(inverse[i], -lower[i][k] / lower[i][i], inverse[k]);
            }
        }
        return inverse;
    }

    /** Returns A⁻¹. */
    public double[][] inverse() {
        double[][] columns = new double[lower.length][];
        for (int i = 0; i < lower.length; i++) {
            double[] unit = new double[lower.length];
            unit[i] = 1;
            columns[i] = whiten(unit);
        }
        return Matrices.gram(columns);
    }

    public double logDeterminant() {
        LogSum logs = new LogSum();
        for (int i = 0; i < lower.length; i++) {
            logs.add(lower[i][i]);
        }
        return 2 * logs.total();
    }
}
