package ionlines.dsp;

import ionlines.linalg.Cholesky;
import ionlines.linalg.Matrices;
import java.util.SplittableRandom;

/**
 * Fills the gaps of a segment with the likeliest samples, given its spectrum, and finds that spectrum in turn (after
 * Janssen, Veldhuis and Vries, IEEE Trans. ASSP 34, 1986). Lines then run on through a gap, and do not spread.
 */
final class Gaps {
    /** The work grows with the cube of their number. */
    static final int MAX_SAMPLES = 256;

    private static final int ROUNDS = 4;
    /** One segment's power is averaged over so many bins on either side. */
    private static final int SMOOTHING_BINS = 2;
    /** The taper keeps strong lines from leaking. It ends at this height, since it is divided out again. */
    private static final double PEDESTAL = 0.1;

    private static final double TAPER_MEAN_SQUARE = 0.5 + 4 / Math.PI * PEDESTAL + PEDESTAL * PEDESTAL;
    private static final double DYNAMIC_RANGE = 1e-12;

    private Gaps() {}

    /** Changes the given samples of a real and an imaginary plane. */
    static void fill(float[][] samples, int[] gap) {
        int length = samples[0].length;
        double[] tapered = new double[2 * length];
        for (int n = 0; n < length; n++) {
            tapered[2 * n] = samples[0][n] * taper(n, length);
            tapered[2 * n + 1] = samples[1][n] * taper(n, length);
        }
        for (int n : gap) {
            tapered[2 * n] = 0;
            tapered[2 * n + 1] = 0;
        }
        Fft fft = new Fft(length);
        for (int round = 0; round < ROUNDS; round++) {
            improve(tapered, gap, fft);
        }
        // What cannot be predicted is drawn, with a fixed seed, or the floor and wide lines would lose the gap's share.
        double[][] whitener = improve(tapered, gap, fft).whitener();
        double[] drawn = new double[2 * gap.length];
        SplittableRandom random = new SplittableRandom(0);
        for (double[] row : whitener) {
            Matrices.addScaled(drawn, random.nextGaussian() / Math.sqrt(2 * TAPER_MEAN_SQUARE), row);
        }
        for (int i = 0; i < drawn.length; i++) {
            int n = gap[i / 2];
            samples[i % 2][n] = (float) (tapered[2 * n + i % 2] / taper(n, length) + drawn[i]);
        }
    }

    private static double taper(int n, int length) {
        return PEDESTAL + Math.sin(Math.PI * n / length);
    }

    /** Minimises the sum of |X|² / S over the bins, and returns its curvature. */
    private static Cholesky improve(double[] values, int[] gap, Fft fft) {
        int length = values.length / 2;
        double[] gradient = values.clone();
        fft.forward(gradient);
        double[] curvature = inversePower(gradient);
        for (int i = 0; i < gradient.length; i++) {
            gradient[i] *= curvature[i & ~1];
        }
        // A second forward transform gives the samples in reverse order.
        fft.forward(gradient);
        fft.forward(curvature);
        double[][] normal = Matrices.zeros(2 * gap.length, 2 * gap.length);
        double[] right = new double[normal.length];
        for (int i = 0; i < gap.length; i++) {
            System.arraycopy(gradient, 2 * Math.floorMod(-gap[i], length), right, 2 * i, 2);
            for (int j = 0; j < gap.length; j++) {
                int lag = 2 * Math.floorMod(gap[j] - gap[i], length);
                normal[2 * i][2 * j] = curvature[lag];
                normal[2 * i][2 * j + 1] = -curvature[lag + 1];
                normal[2 * i + 1][2 * j] = curvature[lag + 1];
                normal[2 * i + 1][2 * j + 1] = curvature[lag];
            }
        }
        Cholesky factor = Cholesky.ofSemidefinite(normal);
        double[] step = factor.solve(right);
        for (int i = 0; i < step.length; i++) {
            values[2 * gap[i / 2] + i % 2] -= step[i];
        }
        return factor;
    }

    /** Returns 1 / S as complex values. */
    private static double[] inversePower(double[] bins) {
        int length = bins.length / 2;
        double[] power = new double[length];
        for (int k = 0; k < length; k++) {
            for (int near = k - SMOOTHING_BINS; near <= k + SMOOTHING_BINS; near++) {
                power[Math.floorMod(near, length)] += bins[2 * k] * bins[2 * k] + bins[2 * k + 1] * bins[2 * k + 1];
            }
        }
        double least = DYNAMIC_RANGE * Matrices.max(power) + Float.MIN_NORMAL;
        double[] inverse = new double[bins.length];
        for (int k = 0; k < length; k++) {
            inverse[2 * k] = (2 * SMOOTHING_BINS + 1) / (power[k] + least);
        }
        return inverse;
    }
}
