package ionlines.dsp;

import java.util.Arrays;

/**
 * Designs half-band filters of nearly equal ripple, which are a third shorter than windowed ones.
 *
 * <p>The response is 1/2 + x·P(x²) with x = cos ω, so P must be 1/(2x) over the pass band. Making it so at Chebyshev's
 * nodes comes close to the best fit. The stop band is the mirror image.
 */
final class HalfBand {
    /** Nodes in a narrower band would coincide, and the filter could be no shorter. */
    private static final double MIN_PASS_CYCLES = 0.005;

    private HalfBand() {}

    /** Returns all 4K - 1 taps for K nodes. */
    static float[] taps(int nodeCount, double passCycles) {
        double edge = Math.pow(Math.cos(2 * Math.PI * Math.max(MIN_PASS_CYCLES, passCycles)), 2);
        double[] nodes = new double[nodeCount];
        Arrays.setAll(nodes, j -> (1 + edge + (1 - edge) * Math.cos(Math.PI * (j + 0.5) / nodeCount)) / 2);
        double[] sides = new double[nodeCount];
        for (int point = 0; point < nodeCount; point++) {
            double rad = Math.PI * (point + 0.5) / (2 * nodeCount);
            double response = Math.cos(rad) * interpolated(nodes, Math.cos(rad) * Math.cos(rad));
            for (int k = 0; k < nodeCount; k++) {
                sides[k] += response * Math.cos((2 * k + 1) * rad) / nodeCount;
            }
        }
        int middle = 2 * nodeCount - 1;
        float[] taps = new float[2 * middle + 1];
        taps[middle] = 0.5f;
        for (int k = 0; k < nodeCount; k++) {
            taps[middle - 2 * k - 1] = (float) sides[k];
            taps[middle + 2 * k + 1] = (float) sides[k];
        }
        return taps;
    }

    /** P, in Lagrange's form. */
    private static double interpolated(double[] nodes, double square) {
        double sum = 0;
        for (int j = 0; j < nodes.length; j++) {
            double term = 0.5 / Math.sqrt(nodes[j]);
            for (int m = 0; m < nodes.length; m++) {
                term *= m == j ? 1 : (square - nodes[m]) / (nodes[j] - nodes[m]);
            }
            sum += term;
        }
        return sum;
    }
}
