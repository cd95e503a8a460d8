package ionlines.denoise;

import ionlines.linalg.Lanczos;
import ionlines.linalg.Matrices;
import java.util.Arrays;

/**
 * The leading left singular vectors of a sequence's partial circulant matrix X. They are the eigenvectors of X·Xᵀ, the
 * Toeplitz matrix of the circular autocorrelation, so X is never formed.
 */
final class Components {
    private static final double WIGGLY_NMTV = 0.1;
    /** An eigenvalue this far under the first is rounding. */
    private static final double NEGLIGIBLE = 1e-15;

    private static final int MAX_STEPS = 400;

    private final double[] sequence;
    private final Circular whole;
    private final Circular padded;
    private final int rows;
    private final double[] keptPower;
    private double droppedEnergy;
    private int rank;

    /** With a {@code wantedRank} of zero, it keeps the vectors before the first wiggly one, and at least one. */
    Components(double[] sequence, Circular whole, int rows, int wantedRank) {
        this.sequence = sequence;
        this.whole = whole;
        this.rows = rows;
        keptPower = new double[Integer.highestOneBit(4 * rows - 1)];
        padded = new Circular(keptPower.length);
        double[] lags = whole.lags(whole.power(sequence), rows);
        droppedEnergy = rows * lags[0];
        if (lags[0] > 0) {
            keep(padded.response(lags), wantedRank);
        }
    }

    private void keep(double[] toeplitz, int wantedRank) {
        // Each eigenvector is even or odd. A sine and its cosine have nearly one eigenvalue, and are found apart.
        Lanczos[] halves = {half(toeplitz, 1), half(toeplitz, -1)};
        int[] taken = new int[2];
        double least = NEGLIGIBLE * droppedEnergy;
        while (rank < (wantedRank > 0 ? wantedRank : Denoiser.MAX_RANK)) {
            int side = halves[0].value(taken[0]) >= halves[1].value(taken[1]) ? 0 : 1;
            double value = halves[side].value(taken[side]);
            if (value <= least) {
                return;
            }
            double[] vector = halves[side].vector(taken[side]++);
            if (wantedRank == 0 && rank > 0 && Denoiser.nmtv(vector) >= WIGGLY_NMTV) {
                return;
            }
            Matrices.addScaled(keptPower, 1.0 / rows, padded.power(vector));
            droppedEnergy -= value;
            rank++;
        }
    }

    private Lanczos half(double[] toeplitz, int sign) {
        return new Lanczos(
                vector -> {
                    double[] product = padded.filter(vector, toeplitz);
                    double[] part = new double[rows];
                    Arrays.setAll(part, i -> (product[i] + sign * product[rows - 1 - i]) / 2);
                    return part;
                },
                rows,
                MAX_STEPS);
    }

    int rank() {
        return rank;
    }

    /** The paper's Eq. 12. */
    double noiseSigma() {
        return Math.sqrt(Math.max(0, droppedEnergy) / rows / sequence.length);
    }

    /** Averaging the low-rank matrix along its cyclic antidiagonals is a filter with response Σ|FFT(u)|² / rows. */
    double[] reconstruction() {
        return whole.filter(sequence, whole.response(padded.lags(keptPower, rows)));
    }
}
