package ionlines.device.fpga;

import ionlines.linalg.Cholesky;
import ionlines.linalg.Matrices;
import java.util.Arrays;

/** Undoes the droop of a fourth-order CIC over the middle half of its output band, to 0.005 dB. */
final class DroopFilter {
    /** The taps on either side of the middle one. */
    static final int REACH = 5;

    private static final int GRID = 200;

    private final float[] taps = new float[REACH + 1];

    /** Fits the taps by least squares; {@code gain} is folded into them. */
    DroopFilter(int decimation, double gain) {
        double[][] responses = new double[REACH + 1][GRID];
        for (int g = 0; g < GRID; g++) {
            double rad = Math.PI * FpgaSettings.MAX_FRACTION * (g + 0.5) / GRID;
            double cic = Math.pow(Math.sin(rad / 2) / (decimation * Math.sin(rad / 2 / decimation)), 4);
            for (int k = 0; k <= REACH; k++) {
                responses[k][g] = cic * (k == 0 ? 1 : 2 * Math.cos(k * rad));
            }
        }
        double[] sums = Arrays.stream(responses)
                .mapToDouble(row -> Arrays.stream(row).sum())
                .toArray();
        double[] fitted = Cholesky.ofSemidefinite(Matrices.gram(responses)).solve(sums);
        for (int k = 0; k <= REACH; k++) {
            taps[k] = (float) (gain * fitted[k]);
        }
    }

    /** Gives {@code count} outputs from that many inputs and {@link #REACH} more on either side. */
    void apply(float[] in, int count, float[] out) {
        for (int i = 0; i < count; i++) {
            out[i] = taps[0] * in[i + REACH];
        }
        for (int k = 1; k <= REACH; k++) {
            float tap = taps[k];
            for (int i = 0; i < count; i++) {
                out[i] += tap * (in[i + REACH - k] + in[i + REACH + k]);
            }
        }
    }
}
