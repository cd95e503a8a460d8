package ionlines.kernels;

import static ionlines.kernels.Lanes.FLOATS;
import static ionlines.kernels.Lanes.INTS;
import static ionlines.kernels.Lanes.LANES;
import static ionlines.kernels.Lanes.load;
import static ionlines.kernels.Lanes.multiplyAdd;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShuffle;

/**
 * The vector kernels that unpack samples and look at their sizes. They compare bits: those of a magnitude rise with
 * it, those of NaN are the highest, and the integer maximum is one instruction.
 */
final class VectorSamples {
    private static final VectorShuffle<Integer> TWICE = VectorShuffle.fromOp(INTS, i -> i / 2);
    private static final VectorShuffle<Integer> FOUR_TIMES = VectorShuffle.fromOp(INTS, i -> i / 4);

    private VectorSamples() {}

    static float unpack(float[] words, int count, Field field, float[] out, int at) {
        int whole = FLOATS.loopBound(count);
        int peak = field.floats
                ? unpackFloats(words, whole, field, out, at)
                : field.spread == 0
                        ? unpackOneToAWord(words, whole, field, out, at)
                        : unpackSeveralToAWord(words, whole, field, out, at);
        return Float.intBitsToFloat(Math.max(peak, ScalarKernels.unpack(words, whole, count, field, out, at)));
    }

    private static int unpackFloats(float[] words, int count, Field field, float[] out, int at) {
        float gain = field.gain;
        float offset = field.offset;
        IntVector peak = IntVector.zero(INTS);
        for (int i = 0; i < count; i += LANES) {
            FloatVector value = load(words, i).mul(gain).add(offset);
            value.intoArray(out, at + i);
            peak = peak.max(value.abs().reinterpretAsInts());
        }
        return peak.reduceLanes(VectorOperators.MAX);
    }

    private static int unpackOneToAWord(float[] words, int count, Field field, float[] out, int at) {
        int left = field.lefts[0];
        int flip = field.flip;
        int right = field.right;
        float gain = field.gain;
        float offset = field.offset;
        IntVector peak = IntVector.zero(INTS);
        for (int i = 0; i < count; i += LANES) {
            IntVector top = load(words, i).reinterpretAsInts().lanewise(VectorOperators.LSHL, left);
            FloatVector value = scaled(top, flip, right, gain, offset);
            value.intoArray(out, at + i);
            peak = peak.max(value.abs().reinterpretAsInts());
        }
        return peak.reduceLanes(VectorOperators.MAX);
    }

    private static int unpackSeveralToAWord(float[] words, int count, Field field, float[] out, int at) {
        int spread = field.spread;
        VectorShuffle<Integer> repeat = spread == 1 ? TWICE : FOUR_TIMES;
        IntVector lefts = IntVector.fromArray(INTS, field.lefts, 0);
        int flip = field.flip;
        int right = field.right;
        float gain = field.gain;
        float offset = field.offset;
        IntVector peak = IntVector.zero(INTS);
        for (int i = 0; i < count; i += LANES) {
            IntVector top = load(words, i >> spread)
                    .reinterpretAsInts()
                    .rearrange(repeat)
                    .lanewise(VectorOperators.LSHL, lefts);
            FloatVector value = scaled(top, flip, right, gain, offset);
            value.intoArray(out, at + i);
            peak = peak.max(value.abs().reinterpretAsInts());
        }
        return peak.reduceLanes(VectorOperators.MAX);
    }

    private static FloatVector scaled(IntVector top, int flip, int right, float gain, float offset) {
        IntVector number = top.lanewise(VectorOperators.XOR, flip).lanewise(VectorOperators.ASHR, right);
        return ((FloatVector) number.convert(VectorOperators.I2F, 0)).mul(gain).add(offset);
    }

    static int countReaching(float[] re, float[] im, int from, int count, float level) {
        IntVector below = IntVector.broadcast(INTS, Float.floatToRawIntBits(level) - 1);
        IntVector counts = IntVector.zero(INTS);
        int end = from + FLOATS.loopBound(count);
        for (int i = from; i < end; i += LANES) {
            IntVector size = load(re, i).abs().reinterpretAsInts();
            size = size.max(load(im, i).abs().reinterpretAsInts());
            counts = counts.add(below.sub(size).lanewise(VectorOperators.LSHR, 31));
        }
        return counts.reduceLanes(VectorOperators.ADD) + ScalarKernels.reaching(re, im, end, from + count, level);
    }

    static void peakAndEnergy(float[] re, float[] im, int from, int count, float[] out, int at) {
        IntVector peak = IntVector.zero(INTS);
        FloatVector sum = FloatVector.zero(FLOATS);
        int end = from + FLOATS.loopBound(count);
        for (int i = from; i < end; i += LANES) {
            FloatVector x = load(re, i);
            FloatVector y = load(im, i);
            FloatVector power = multiplyAdd(x, x, y.mul(y));
            peak = peak.max(power.reinterpretAsInts());
            sum = sum.add(power);
        }
        out[at] = Float.intBitsToFloat(peak.reduceLanes(VectorOperators.MAX));
        out[at + 1] = Lanes.total(sum);
        ScalarKernels.addPeakAndEnergy(re, im, end, from + count, out, at);
    }
}
