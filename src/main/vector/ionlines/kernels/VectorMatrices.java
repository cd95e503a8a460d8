package ionlines.kernels;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** The vector kernel for products of matrices. */
final class VectorMatrices {
    private static final VectorSpecies<Double> DOUBLES = Lanes.FLOATS.withLanes(double.class);
    private static final int LANES = DOUBLES.length();

    private VectorMatrices() {}

    private static DoubleVector multiplyAdd(DoubleVector a, DoubleVector b, DoubleVector c) {
        return Lanes.FUSED ? a.fma(b, c) : a.mul(b).add(c);
    }

    static void products(
            double[] upper, double[] lower, double[] b0, double[] b1, double[] b2, double[] b3, double[] out) {
        DoubleVector u0 = DoubleVector.zero(DOUBLES);
        DoubleVector u1 = DoubleVector.zero(DOUBLES);
        DoubleVector u2 = DoubleVector.zero(DOUBLES);
        DoubleVector u3 = DoubleVector.zero(DOUBLES);
        DoubleVector l0 = DoubleVector.zero(DOUBLES);
        DoubleVector l1 = DoubleVector.zero(DOUBLES);
        DoubleVector l2 = DoubleVector.zero(DOUBLES);
        DoubleVector l3 = DoubleVector.zero(DOUBLES);
        int whole = DOUBLES.loopBound(upper.length);
        for (int k = 0; k < whole; k += LANES) {
            DoubleVector u = DoubleVector.fromArray(DOUBLES, upper, k);
            DoubleVector l = DoubleVector.fromArray(DOUBLES, lower, k);
            DoubleVector b = DoubleVector.fromArray(DOUBLES, b0, k);
            u0 = multiplyAdd(u, b, u0);
            l0 = multiplyAdd(l, b, l0);
            b = DoubleVector.fromArray(DOUBLES, b1, k);
            u1 = multiplyAdd(u, b, u1);
            l1 = multiplyAdd(l, b, l1);
            b = DoubleVector.fromArray(DOUBLES, b2, k);
            u2 = multiplyAdd(u, b, u2);
            l2 = multiplyAdd(l, b, l2);
            b = DoubleVector.fromArray(DOUBLES, b3, k);
            u3 = multiplyAdd(u, b, u3);
            l3 = multiplyAdd(l, b, l3);
        }
        u0.intoArray(out, 0);
        u1.intoArray(out, LANES);
        u2.intoArray(out, 2 * LANES);
        u3.intoArray(out, 3 * LANES);
        l0.intoArray(out, 4 * LANES);
        l1.intoArray(out, 5 * LANES);
        l2.intoArray(out, 6 * LANES);
        l3.intoArray(out, 7 * LANES);
        // In a fixed order, which reduceLanes does not promise.
        for (int product = 0; product < 8; product++) {
            double sum = 0;
            for (int lane = 0; lane < LANES; lane++) {
                sum += out[product * LANES + lane];
            }
            out[product] = sum;
        }
        ScalarKernels.addProducts(upper, lower, b0, b1, b2, b3, whole, out);
    }
}
