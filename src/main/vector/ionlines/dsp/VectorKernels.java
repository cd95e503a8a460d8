package ionlines.dsp;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;

/** The Vector API twin of {@link ScalarKernels}. It is loaded by name, so the rest runs without the module. */
final class VectorKernels implements Kernels {
    private static final VectorSpecies<Float> FLOATS =
            FloatVector.SPECIES_PREFERRED.length() > 16 ? FloatVector.SPECIES_512 : FloatVector.SPECIES_PREFERRED;
    private static final VectorSpecies<Integer> INTS = FLOATS.withLanes(int.class);
    private static final int LANES = FLOATS.length();
    private static final VectorShuffle<Float> EVENS = VectorShuffle.fromOp(FLOATS, i -> 2 * i % LANES);
    private static final VectorShuffle<Float> ODDS = VectorShuffle.fromOp(FLOATS, i -> (2 * i + 1) % LANES);
    private static final VectorMask<Float> UPPER = VectorMask.fromLong(FLOATS, -1L << (LANES / 2));
    private static final boolean FUSED = KernelChoice.vmFlag("UseFMA").equals("true");
    private static final int TAPS_PER_FLOAT_SUM = 4096;

    VectorKernels() {
        if (LANES < 4) {
            throw new UnsupportedOperationException("vectors are narrower than 128 bits");
        }
    }

    @Override
    public String description() {
        return "vector (" + FLOATS.vectorBitSize() + "-bit)";
    }

    /** Without the instruction, fma falls back on BigDecimal. */
    private static FloatVector multiplyAdd(FloatVector a, FloatVector b, FloatVector c) {
        return FUSED ? a.fma(b, c) : a.mul(b).add(c);
    }

    private static FloatVector load(float[] array, int at) {
        return FloatVector.fromArray(FLOATS, array, at);
    }

    @Override
    public int unpack16(int[] words, int count, float scale, float[] re, float[] im) {
        IntVector peak = IntVector.zero(INTS);
        int whole = INTS.loopBound(count);
        for (int i = 0; i < whole; i += LANES) {
            IntVector word = IntVector.fromArray(INTS, words, i);
            IntVector low = word.lanewise(VectorOperators.LSHL, 16).lanewise(VectorOperators.ASHR, 16);
            IntVector high = word.lanewise(VectorOperators.ASHR, 16);
            peak = peak.max(low.abs().max(high.abs()));
            ((FloatVector) low.convert(VectorOperators.I2F, 0)).mul(scale).intoArray(re, i);
            ((FloatVector) high.convert(VectorOperators.I2F, 0)).mul(scale).intoArray(im, i);
        }
        return Math.max(
                peak.reduceLanes(VectorOperators.MAX), ScalarKernels.unpack16(words, whole, count, scale, re, im));
    }

    @Override
    public void mix(
            float[] re, float[] im, int count, float[] cos, float[] sin, int tableAt, float rotorRe, float rotorIm) {
        FloatVector turnRe = FloatVector.broadcast(FLOATS, rotorRe);
        FloatVector turnIm = FloatVector.broadcast(FLOATS, rotorIm);
        for (int i = 0; i < count; i += LANES) {
            FloatVector tableCos = load(cos, tableAt + i);
            FloatVector tableSin = load(sin, tableAt + i);
            FloatVector c = tableCos.mul(turnRe).sub(tableSin.mul(turnIm));
            FloatVector s = multiplyAdd(tableCos, turnIm, tableSin.mul(turnRe));
            FloatVector x = load(re, i);
            FloatVector y = load(im, i);
            x.mul(c).sub(y.mul(s)).intoArray(re, i);
            multiplyAdd(x, s, y.mul(c)).intoArray(im, i);
        }
    }

    @Override
    public void split(float[] in, int from, int pairs, float[] even, float[] odd, int to) {
        for (int i = 0; i < pairs; i += LANES) {
            FloatVector first = load(in, from + 2 * i);
            FloatVector second = load(in, from + 2 * i + LANES);
            first.rearrange(EVENS).blend(second.rearrange(EVENS), UPPER).intoArray(even, to + i);
            first.rearrange(ODDS).blend(second.rearrange(ODDS), UPPER).intoArray(odd, to + i);
        }
    }

    @Override
    public void halfBand(float[] even, float[] odd, float[] taps, int count, float[] out) {
        int last = 2 * taps.length - 1;
        for (int i = 0; i < count; i += LANES) {
            load(odd, i + taps.length - 1).mul(0.5f).intoArray(out, i);
        }
        for (int k = 0; k < taps.length; k++) {
            FloatVector tap = FloatVector.broadcast(FLOATS, taps[k]);
            for (int i = 0; i < count; i += LANES) {
                multiplyAdd(load(even, i + k).add(load(even, i + last - k)), tap, load(out, i))
                        .intoArray(out, i);
            }
        }
    }

    @Override
    public float dot(float[] in, int from, float[] taps) {
        double total = 0;
        for (int start = 0; start < taps.length; start += TAPS_PER_FLOAT_SUM) {
            total += partialDot(in, from, taps, start, Math.min(taps.length, start + TAPS_PER_FLOAT_SUM));
        }
        return (float) total;
    }

    private static float partialDot(float[] in, int from, float[] taps, int start, int end) {
        FloatVector sum = FloatVector.zero(FLOATS);
        for (int k = start; k < end; k += LANES) {
            sum = multiplyAdd(load(in, from + k), load(taps, k), sum);
        }
        // reduceLanes may add in any order, and changes it when the JIT steps in. This order is fixed.
        for (int lanes = LANES; lanes > 1; lanes /= 2) {
            sum = sum.rearrange(EVENS).add(sum.rearrange(ODDS));
            if (lanes > 2) {
                sum = sum.blend(0, UPPER);
            }
        }
        return sum.lane(0);
    }
}
