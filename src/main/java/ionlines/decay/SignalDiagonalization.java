package ionlines.decay;

import ionlines.dsp.BandLimitedDecimator;
import ionlines.dsp.Fft;
import ionlines.linalg.ComplexMatrix;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * Decimated signal diagonalization (Belkić et al., J. Phys. Chem. A 104, 2000): the poles of a band, with no starting
 * guess. It solves U·b = u·S·b, where S(n,m) = c(n+m) and U(n,m) = c(n+m+1); the paper's Eqs. 8 and 9 misprint these.
 */
public final class SignalDiagonalization {
    private static final int MAX_RANK = 24;
    /** So many samples at either end ring, and would each take a pole. */
    private static final int RINGING = 2;

    private static final int LEAST_BINS = 2 * RINGING + 4;

    private SignalDiagonalization() {}

    /**
     * Returns the poles of a band of 16 bins or more. Some stand for noise or for the band's edges.
     *
     * @param noisePower of one bin; S is cut to the rank that stands out from it
     */
    public static List<Pole> poles(BandLimitedDecimator record, int firstBin, int count, double noisePower) {
        if (count < LEAST_BINS || count > record.length() || !(noisePower >= 0) || Double.isInfinite(noisePower)) {
            throw new IllegalArgumentException("count must be from " + LEAST_BINS
                    + " to the record's length, and noisePower finite and not negative; they are " + count + " and "
                    + noisePower);
        }
        return poles(record.bins(firstBin, count), firstBin, noisePower, MAX_RANK);
    }

    static List<Pole> poles(double[] bins, int firstBin, double noisePower, int maxRank) {
        int count = bins.length / 2;
        double[] signal = Patterns.signal(bins, new Fft(count), count);
        int size = (count - 2 * RINGING) / 2;
        ComplexMatrix overlap = hankel(signal, RINGING, size);
        ComplexMatrix basis = overlap.rowBasis(1.5 * size * count * noisePower, Math.min(maxRank, size - 1));
        // Single rows of S are noisy; one step of subspace iteration brings them close to its singular vectors.
        ComplexMatrix dual = basis.conjugate()
                .timesTransposed(overlap)
                .rowBasis(0, basis.rows())
                .conjugate();
        ComplexMatrix evolution =
                dual.timesTransposed(hankel(signal, RINGING + 1, size)).timesTransposed(dual);
        int centre = firstBin + count / 2;
        return dual.timesTransposed(overlap).timesTransposed(dual).solve(evolution).eigenvalues().stream()
                .map(u -> new Pole(
                        centre + count * Math.atan2(u[1], u[0]) / (2 * Math.PI),
                        -count * Math.log(Math.hypot(u[0], u[1]))))
                .filter(pole -> Double.isFinite(pole.bin() + pole.decay()))
                .sorted(Comparator.comparingDouble(Pole::bin))
                .toList();
    }

    private static ComplexMatrix hankel(double[] signal, int first, int size) {
        double[] allRe = new double[2 * size - 1];
        double[] allIm = new double[allRe.length];
        for (int n = 0; n < allRe.length; n++) {
            allRe[n] = signal[2 * (first + n)];
            allIm[n] = signal[2 * (first + n) + 1];
        }
        double[][] re = new double[size][];
        double[][] im = new double[size][];
        for (int n = 0; n < size; n++) {
            re[n] = Arrays.copyOfRange(allRe, n, n + size);
            im[n] = Arrays.copyOfRange(allIm, n, n + size);
        }
        return new ComplexMatrix(re, im);
    }
}
