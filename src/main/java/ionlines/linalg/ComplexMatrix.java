package ionlines.linalg;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/** A small dense complex matrix, with the few operations that signal diagonalization needs and no library offers. */
public final class ComplexMatrix {
    private static final int MAX_SWEEPS = 60;

    private final double[][] re;
    private final double[][] im;

    /** Wraps arrays of rows. */
    public ComplexMatrix(double[][] re, double[][] im) {
        this.re = re;
        this.im = im;
    }

    public int rows() {
        return re.length;
    }

    private ComplexMatrix copy() {
        return new ComplexMatrix(Matrices.copy(re), Matrices.copy(im));
    }

    public ComplexMatrix conjugate() {
        double[][] negated = Matrices.copy(im);
        for (double[] row : negated) {
            Matrices.scale(row, -1);
        }
        return new ComplexMatrix(re, negated);
    }

    /** Returns this times the transpose, without conjugation, of {@code other}. */
    public ComplexMatrix timesTransposed(ComplexMatrix other) {
        ComplexMatrix product = new ComplexMatrix(new double[rows()][other.rows()], new double[rows()][other.rows()]);
        double[] sums = new double[4];
        for (int i = 0; i < rows(); i++) {
            for (int j = 0; j < other.rows(); j++) {
                multiplyRows(i, other, j, sums);
                product.re[i][j] = sums[0] - sums[1];
                product.im[i][j] = sums[2] + sums[3];
            }
        }
        return product;
    }

    /** Writes the inner products re·re, im·im, re·im and im·re of a row with one of {@code other}, in one pass. */
    private void multiplyRows(int row, ComplexMatrix other, int otherRow, double[] sums) {
        double[] aRe = re[row];
        double[] aIm = im[row];
        double[] bRe = other.re[otherRow];
        double[] bIm = other.im[otherRow];
        double reRe = 0;
        double imIm = 0;
        double reIm = 0;
        double imRe = 0;
        for (int k = 0; k < aRe.length; k++) {
            reRe += aRe[k] * bRe[k];
            imIm += aIm[k] * bIm[k];
            reIm += aRe[k] * bIm[k];
            imRe += aIm[k] * bRe[k];
        }
        sums[0] = reRe;
        sums[1] = imIm;
        sums[2] = reIm;
        sums[3] = imRe;
    }

    /** Adds a complex multiple of row {@code from} to row {@code to}. */
    private void addRow(int to, double factorRe, double factorIm, int from) {
        for (int k = 0; k < re[to].length; k++) {
            re[to][k] += factorRe * re[from][k] - factorIm * im[from][k];
            im[to][k] += factorRe * im[from][k] + factorIm * re[from][k];
        }
    }

    private void swapRows(int a, int b) {
        Collections.swap(Arrays.asList(re), a, b);
        Collections.swap(Arrays.asList(im), a, b);
    }

    private double energy(int row) {
        return Matrices.dot(re[row], re[row]) + Matrices.dot(im[row], im[row]);
    }

    /** Returns orthonormal rows that span the given ones, but for remainders of less than {@code leastEnergy}. */
    public ComplexMatrix rowBasis(double leastEnergy, int maxRank) {
        ComplexMatrix work = copy();
        double[] sums = new double[4];
        int rank = 0;
        for (; rank < Math.min(maxRank, rows()); rank++) {
            int pivot = rank;
            double most = 0;
            for (int i = rank; i < rows(); i++) {
                double energy = work.energy(i);
                pivot = energy > most ? i : pivot;
                most = Math.max(most, energy);
            }
            if (!(most > leastEnergy)) {
                break;
            }
            work.swapRows(rank, pivot);
            work.scaleRow(rank, 1 / Math.sqrt(most), 0);
            for (int i = rank + 1; i < rows(); i++) {
                work.multiplyRows(i, work, rank, sums);
                work.addRow(i, -sums[0] - sums[1], sums[2] - sums[3], rank);
            }
        }
        return new ComplexMatrix(Arrays.copyOf(work.re, rank), Arrays.copyOf(work.im, rank));
    }

    private double magnitude(int row, int column) {
        return Math.abs(re[row][column]) + Math.abs(im[row][column]);
    }

    /** Returns the inverse of this square matrix times {@code right}; not finite if this is singular. */
    public ComplexMatrix solve(ComplexMatrix right) {
        ComplexMatrix a = copy();
        ComplexMatrix x = right.copy();
        for (int c = 0; c < rows(); c++) {
            int pivot = c;
            for (int i = c + 1; i < rows(); i++) {
                pivot = a.magnitude(i, c) > a.magnitude(pivot, c) ? i : pivot;
            }
            a.swapRows(c, pivot);
            x.swapRows(c, pivot);
            double norm = a.re[c][c] * a.re[c][c] + a.im[c][c] * a.im[c][c];
            double inverseRe = a.re[c][c] / norm;
            double inverseIm = -a.im[c][c] / norm;
            a.scaleRow(c, inverseRe, inverseIm);
            x.scaleRow(c, inverseRe, inverseIm);
            for (int i = 0; i < rows(); i++) {
                if (i != c) {
                    x.addRow(i, -a.re[i][c], -a.im[i][c], c);
                    a.addRow(i, -a.re[i][c], -a.im[i][c], c);
                }
            }
        }
        return x;
    }

    private void scaleRow(int row, double factorRe, double factorIm) {
        for (int k = 0; k < re[row].length; k++) {
            double real = re[row][k];
            re[row][k] = factorRe * real - factorIm * im[row][k];
            im[row][k] = factorRe * im[row][k] + factorIm * real;
        }
    }

    /** Returns the eigenvalues as pairs of real and imaginary part, by the shifted QR method; fewer if it stalls. */
    public List<double[]> eigenvalues() {
        ComplexMatrix a = copy();
        for (int c = 0; c + 2 < rows(); c++) {
            for (int i = c + 2; i < rows(); i++) {
                a.annihilate(i, c, rows());
            }
        }
        List<double[]> values = new ArrayList<>();
        int size = rows();
        for (int sweeps = 0; size > 0 && sweeps < MAX_SWEEPS; sweeps++) {
            int low = size - 1;
            while (low > 0
                    && !(a.magnitude(low, low - 1)
                            <= 1e-15 * (a.magnitude(low, low) + a.magnitude(low - 1, low - 1)))) {
                low--;
            }
            if (low > 0) {
                a.re[low][low - 1] = 0;
                a.im[low][low - 1] = 0;
            }
            if (low == size - 1) {
                size--;
                values.add(new double[] {a.re[size][size], a.im[size][size]});
                sweeps = 0;
            } else {
                a.sweep(low, size, sweeps % 10 == 9);
            }
        }
        return values;
    }

    /** One implicit QR step on the Hessenberg block from {@code low} up to {@code size}, with Wilkinson's shift. */
    private void sweep(int low, int size, boolean breakCycle) {
        int n = size - 1;
        double halfRe = (re[n - 1][n - 1] - re[n][n]) / 2;
        double halfIm = (im[n - 1][n - 1] - im[n][n]) / 2;
        double squareRe = halfRe * halfRe - halfIm * halfIm + re[n][n - 1] * re[n - 1][n] - im[n][n - 1] * im[n - 1][n];
        double squareIm = 2 * halfRe * halfIm + re[n][n - 1] * im[n - 1][n] + im[n][n - 1] * re[n - 1][n];
        double radius = Math.sqrt(Math.hypot(squareRe, squareIm));
        double rootRe = radius * Math.cos(Math.atan2(squareIm, squareRe) / 2);
        double rootIm = radius * Math.sin(Math.atan2(squareIm, squareRe) / 2);
        double sign = halfRe * rootRe + halfIm * rootIm > 0 ? -1 : 1;
        double shiftRe = re[n][n] + (breakCycle ? magnitude(n, n - 1) : halfRe + sign * rootRe);
        double shiftIm = im[n][n] + halfIm + sign * rootIm;
        rotate(low, low + 1, re[low][low] - shiftRe, im[low][low] - shiftIm, re[low + 1][low], im[low + 1][low], size);
        for (int i = low + 1; i < n; i++) {
            annihilate(i + 1, i - 1, size);
        }
    }

    /** Rotates an element into the subdiagonal above it. Its rounding error must go too, or it keeps coming back. */
    private void annihilate(int row, int column, int size) {
        int above = column + 1;
        rotate(above, row, re[above][column], im[above][column], re[row][column], im[row][column], size);
        re[row][column] = 0;
        im[row][column] = 0;
    }

    /** Applies, as a similarity, the rotation of rows p and q that turns the vector (x, y) into (r, 0). */
    private void rotate(int p, int q, double xRe, double xIm, double yRe, double yIm, int size) {
        double r = Math.sqrt(xRe * xRe + xIm * xIm + yRe * yRe + yIm * yIm);
        if (r == 0) {
            return;
        }
        double cRe = xRe / r;
        double cIm = xIm / r;
        double sRe = yRe / r;
        double sIm = yIm / r;
        for (int k = 0; k < size; k++) {
            turn(p, k, q, k, cRe, -cIm, sRe, -sIm);
        }
        for (int k = 0; k < size; k++) {
            turn(k, p, k, q, cRe, cIm, sRe, sIm);
        }
    }

    /** Replaces the elements (u, v) by (c u + s v, c* v - s* u). */
    private void turn(int uRow, int uColumn, int vRow, int vColumn, double cRe, double cIm, double sRe, double sIm) {
        double uRe = re[uRow][uColumn];
        double uIm = im[uRow][uColumn];
        double vRe = re[vRow][vColumn];
        double vIm = im[vRow][vColumn];
        re[uRow][uColumn] = cRe * uRe - cIm * uIm + sRe * vRe - sIm * vIm;
        im[uRow][uColumn] = cRe * uIm + cIm * uRe + sRe * vIm + sIm * vRe;
        re[vRow][vColumn] = cRe * vRe + cIm * vIm - sRe * uRe - sIm * uIm;
        im[vRow][vColumn] = cRe * vIm - cIm * vRe - sRe * uIm + sIm * uRe;
    }
}
