package ionlines.retrieval;

import ionlines.linalg.Matrices;
import java.util.Arrays;
import org.hipparchus.exception.MathRuntimeException;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.EigenDecompositionNonSymmetric;
import org.hipparchus.linear.EigenDecompositionSymmetric;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.RealMatrix;

/**
 * Frequency-selective harmonic retrieval (Chen, Phys. Rev. E 101, 053310, 2020): tone frequencies from a few DFT bins,
 * with no starting guess and below the bin width.
 *
 * <p>The paper's nodes exp(2πik/N) crowd together as N grows, and the method then fails even without noise. Here they
 * are mapped to t = tan(π(k - centre)/N), scaled to ±1. That spans the same spaces, is well conditioned at any N, and
 * makes every matrix real: a tone at t₀ adds a multiple of 1/(t₀ - t) to the bins.
 */
public final class HarmonicRetrieval {
    private HarmonicRetrieval() {}

    /** Returns the most tones that a band of so many bins can yield. */
    public static int maxCount(int bins) {
        return (bins - 1) / 2;
    }

    /**
     * Returns {@code count} positions in bins, rising; or none if the data are degenerate, such as all zero.
     *
     * @param central the paper's central band, within {@code band}; bins far from the tones only add noise
     */
    public static double[] positions(BandBins band, BinRange central, int count) {
        int size = central.count();
        if (count < 1 || count > maxCount(size)) {
            throw new IllegalArgumentException(size + " bins cannot yield " + count + " tones");
        }
        double radPerBin = Math.PI / band.segmentLength();
        double middle = (size - 1) / 2.0;
        double scale = Math.tan(middle * radPerBin);
        double[][] powers = Matrices.zeros(count + 1, size);
        double[] unfold = new double[size];
        for (int k = 0; k < size; k++) {
            unfold[k] = (k % 2 == 0 ? 1 : -1) * Math.cos((k - middle) * radPerBin);
            for (int l = 0; l <= count; l++) {
                powers[l][k] = Math.pow(Math.tan((k - middle) * radPerBin) / scale, l);
            }
        }
        try {
            RealMatrix range = new Array2DRowRealMatrix(powers, false)
                    .multiply(leadingVectors(signalMatrix(band, central, powers, unfold), count));
            // With the paper's L = J + 1 the shift equation is square, and its total least squares solution exact.
            RealMatrix shift = new LUDecomposition(range.getSubMatrix(0, count - 1, 0, count - 1), 1e-300)
                    .getSolver()
                    .solve(range.getSubMatrix(1, count, 0, count - 1));
            // A pair that noise has merged comes out complex; its imaginary part is the scale of the splitting.
            return Arrays.stream(new EigenDecompositionNonSymmetric(shift).getEigenvalues())
                    .mapToDouble(pole -> pole.getReal() + pole.getImaginary())
                    .map(t -> middle + Math.atan(t * scale) / radPerBin)
                    .map(at -> central.from() + Math.max(0, Math.min(size - 1, at)))
                    .sorted()
                    .toArray();
        } catch (MathRuntimeException degenerate) {
            return new double[0];
        }
    }

    /** Returns a central band that holds the positions {@code low} to {@code high}, and just suffices for the count. */
    static BinRange centralBand(BandBins band, double low, double high, int count) {
        BinRange central = BinRange.around(low, high, 2.5).within(band.bins());
        while (maxCount(central.count() - 2) < count
                && central.count() < band.bins().count()) {
            central = central.widened(1).within(band.bins());
        }
        return central;
    }

    /** The paper's ⟨Y P Yᴴ⟩ - D (Eqs. 23 and 24), scaled to order one. */
    private static double[][] signalMatrix(BandBins band, BinRange central, double[][] powers, double[] unfold) {
        int size = unfold.length;
        int skip = central.from() - band.bins().from();
        double[][] basis = Matrices.orthonormal(powers);
        double norm = 1 / (Matrices.trace(band.covariance()) + Matrices.trace(band.noise()));
        double[][] signal = Matrices.zeros(size, size);
        for (int k = 0; k < size; k++) {
            for (int m = 0; m <= k; m++) {
                double projector = k == m ? 1 : 0;
                for (double[] row : basis) {
                    projector -= row[k] * row[m];
                }
                double excess = band.covariance()[skip + k][skip + m] - band.noise()[skip + k][skip + m];
                signal[k][m] = norm * unfold[k] * unfold[m] * projector * excess;
                signal[m][k] = signal[k][m];
            }
        }
        return signal;
    }

    private static RealMatrix leadingVectors(double[][] symmetric, int count) {
        // Hipparchus sorts a symmetric matrix's eigenvalues downwards.
        return new EigenDecompositionSymmetric(new Array2DRowRealMatrix(symmetric, false))
                .getV()
                .getSubMatrix(0, symmetric.length - 1, 0, count - 1);
    }
}
