package ionlines.kernels;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;

/** The vectors of this machine, and what all vector kernels do with them. */
final class Lanes {
    static final VectorSpecies<Float> FLOATS =
            FloatVector.SPECIES_PREFERRED.length() > 16 ? FloatVector.SPECIES_512 : FloatVector.SPECIES_PREFERRED;
    static final VectorSpecies<Integer> INTS = FLOATS.withLanes(int.class);
    static final int LANES = FLOATS.length();
    /** Without the instruction, fma falls back on BigDecimal. */
    static final boolean FUSED = KernelChoice.vmFlag("UseFMA").equals("true");

    /** Moves the even lanes to the lower half, and the odd ones to the upper. */
    private static final VectorShuffle<Float> UNZIP = VectorShuffle.fromOp(FLOATS, i -> 2 * i % LANES + 2 * i / LANES);

    private static final VectorShuffle<Float> SWAP_PAIRS = VectorShuffle.fromOp(FLOATS, i -> i ^ 1);

    private Lanes() {}

    static int bits() {
        return FLOATS.vectorBitSize();
    }

    static FloatVector multiplyAdd(FloatVector a, FloatVector b, FloatVector c) {
        return FUSED ? a.fma(b, c) : a.mul(b).add(c);
    }

    static FloatVector load(float[] array, int at) {
        return FloatVector.fromArray(FLOATS, array, at);
    }

    /** reduceLanes may add in any order, and changes it when the JIT steps in. This order is fixed. */
    static float total(FloatVector lanes) {
        FloatVector sum = fold(fold(lanes));
        if (LANES > 4) {
            sum = fold(sum);
        }
        if (LANES > 8) {
            sum = fold(sum);
        }
        return sum.lane(0);
    }

    private static FloatVector fold(FloatVector sum) {
        return sum.add(sum.rearrange(SWAP_PAIRS)).rearrange(UNZIP);
    }
}
