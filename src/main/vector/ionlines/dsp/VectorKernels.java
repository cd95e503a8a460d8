package ionlines.dsp;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;

/** The Vector API twin of {@link ScalarKernels}. It is loaded by name, so the rest runs without the module. */
final class VectorKernels implements Kernels {
    private static final VectorSpecies<Float> FLOATS =
            FloatVector.SPECIES_PREFERRED.length() > 16 ? FloatVector.SPECIES_512 : FloatVector.SPECIES_PREFERRED;
    private static final VectorSpecies<Integer> INTS = FLOATS.withLanes(int.class);
    private static final int LANES = FLOATS.length();
    /** Moves the even lanes to the lower half, and the odd ones to the upper. */
    private static final VectorShuffle<Float> UNZIP = VectorShuffle.fromOp(FLOATS, i -> 2 * i % LANES + 2 * i / LANES);

    private static final VectorShuffle<Float> SWAP_PAIRS = VectorShuffle.fromOp(FLOATS, i -> i ^ 1);
    private static final VectorSpecies<Integer> HALF_INTS = INTS.withShape(VectorShape.forBitSize(16 * LANES));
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
    public float unpack32(int[] words, int count, boolean floats, float scale, float[] re, float[] im) {
        int whole = FLOATS.loopBound(count);
        for (int i = 0; i < whole; i += LANES / 2) {
            LongVector pairs = IntVector.fromArray(INTS, words, 2 * i).reinterpretAsLongs();
            lowHalves(pairs).intoArray(re, i);
            lowHalves(pairs.lanewise(VectorOperators.LSHR, 32)).intoArray(im, i);
        }
        if (!floats) {
            convert(re, whole);
            convert(im, whole);
        }
        int peak = Math.max(scale(re, whole, scale), scale(im, whole, scale));
        return Float.intBitsToFloat(Math.max(peak, ScalarKernels.unpack32(words, whole, count, floats, scale, re, im)));
    }

    /** Takes the bits of each value for an integer. */
    private static void convert(float[] values, int count) {
        for (int i = 0; i < count; i += LANES) {
            ((FloatVector) load(values, i).reinterpretAsInts().convert(VectorOperators.I2F, 0)).intoArray(values, i);
        }
    }

    /** Returns the bits of the largest magnitude. */
    private static int scale(float[] values, int count, float factor) {
        IntVector peak = IntVector.zero(INTS);
        for (int i = 0; i < count; i += LANES) {
            FloatVector scaled = load(values, i).mul(factor);
            scaled.intoArray(values, i);
            peak = peak.max(scaled.abs().reinterpretAsInts());
        }
        return peak.reduceLanes(VectorOperators.MAX);
    }

    @Override
    public void peakAndEnergy(float[] re, float[] im, int count, float[] out, int at) {
        // The bits of a positive float rise with it, and the integer maximum is one instruction.
        IntVector peak = IntVector.zero(INTS);
        FloatVector sum = FloatVector.zero(FLOATS);
        int whole = FLOATS.loopBound(count);
        for (int i = 0; i < whole; i += LANES) {
            FloatVector x = load(re, i);
            FloatVector y = load(im, i);
            FloatVector power = multiplyAdd(x, x, y.mul(y));
            peak = peak.max(power.reinterpretAsInts());
            sum = sum.add(power);
        }
        out[at] = Float.intBitsToFloat(peak.reduceLanes(VectorOperators.MAX));
        out[at + 1] = total(sum);
        ScalarKernels.addPeakAndEnergy(re, im, whole, count, out, at);
    }

    @Override
    public void mix(float[] re, float[] im, int from, int count, Phasors phasors, float[] outRe, float[] outIm) {
        float[] cos = phasors.cos;
        float[] sin = phasors.sin;
        int at = phasors.at;
        FloatVector turnRe = FloatVector.broadcast(FLOATS, phasors.rotorRe);
        FloatVector turnIm = FloatVector.broadcast(FLOATS, phasors.rotorIm);
        for (int i = 0; i < count; i += LANES) {
            FloatVector tableCos = load(cos, at + i);
            FloatVector tableSin = load(sin, at + i);
            FloatVector c = tableCos.mul(turnRe).sub(tableSin.mul(turnIm));
            FloatVector s = multiplyAdd(tableCos, turnIm, tableSin.mul(turnRe));
            FloatVector x = load(re, from + i);
            FloatVector y = load(im, from + i);
            x.mul(c).sub(y.mul(s)).intoArray(outRe, i);
            multiplyAdd(x, s, y.mul(c)).intoArray(outIm, i);
        }
    }

    @Override
    public void split(float[] in, int from, int pairs, float[] even, float[] odd, int to) {
        // A pair is one 64-bit word, so narrowing it is the shuffle. That is faster than rearrange on JDK 17.
        for (int i = 0; i < pairs; i += LANES / 2) {
            LongVector words = load(in, from + 2 * i).reinterpretAsLongs();
            lowHalves(words).intoArray(even, to + i);
            lowHalves(words.lanewise(VectorOperators.LSHR, 32)).intoArray(odd, to + i);
        }
    }

    private static FloatVector lowHalves(LongVector words) {
        return ((IntVector) words.convertShape(VectorOperators.L2I, HALF_INTS, 0)).reinterpretAsFloats();
    }

    @Override
    public void halfBand(float[] even, float[] odd, float[] taps, int count, float[] out) {
        for (int k = 0; k < taps.length; k += 4) {
            boolean first = k == 0;
            float[] base = first ? odd : out;
            int baseAt = first ? taps.length - 1 : 0;
            float baseWeight = first ? 0.5f : 1;
            if (k + 4 <= taps.length) {
                addFourTaps(even, taps, k, base, baseAt, baseWeight, count, out);
            } else {
                addTwoTaps(even, taps, k, base, baseAt, baseWeight, count, out);
            }
        }
    }

    private static void addTwoTaps(
            float[] even, float[] taps, int k, float[] base, int baseAt, float baseWeight, int count, float[] out) {
        FloatVector weight = FloatVector.broadcast(FLOATS, baseWeight);
        FloatVector outer = FloatVector.broadcast(FLOATS, taps[k]);
        FloatVector inner = FloatVector.broadcast(FLOATS, taps[k + 1]);
        // These are the innermost taps, so their samples are neighbours.
        for (int i = 0; i < count; i += LANES) {
            FloatVector sum = load(base, i + baseAt).mul(weight);
            sum = multiplyAdd(load(even, i + k).add(load(even, i + k + 3)), outer, sum);
            multiplyAdd(load(even, i + k + 1).add(load(even, i + k + 2)), inner, sum)
                    .intoArray(out, i);
        }
    }

    /** Four taps a pass: a loop over taps inside the loop over samples is too short for the JIT to do well. */
    private static void addFourTaps(
            float[] even, float[] taps, int k, float[] base, int baseAt, float baseWeight, int count, float[] out) {
        int mirror = 2 * taps.length - 1 - k;
        FloatVector weight = FloatVector.broadcast(FLOATS, baseWeight);
        FloatVector tap0 = FloatVector.broadcast(FLOATS, taps[k]);
        FloatVector tap1 = FloatVector.broadcast(FLOATS, taps[k + 1]);
        FloatVector tap2 = FloatVector.broadcast(FLOATS, taps[k + 2]);
        FloatVector tap3 = FloatVector.broadcast(FLOATS, taps[k + 3]);
        for (int i = 0; i < count; i += LANES) {
            FloatVector sum = load(base, i + baseAt).mul(weight);
            sum = multiplyAdd(load(even, i + k).add(load(even, i + mirror)), tap0, sum);
            sum = multiplyAdd(load(even, i + k + 1).add(load(even, i + mirror - 1)), tap1, sum);
            sum = multiplyAdd(load(even, i + k + 2).add(load(even, i + mirror - 2)), tap2, sum);
            sum = multiplyAdd(load(even, i + k + 3).add(load(even, i + mirror - 3)), tap3, sum);
            sum.intoArray(out, i);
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
        return total(sum);
    }

    /** reduceLanes may add in any order, and changes it when the JIT steps in. This order is fixed. */
    private static float total(FloatVector lanes) {
        FloatVector sum = fold(fold(lanes));
        if (LANES > 4) {
            sum = fold(sum);
        }
        if (LANES > 8) {
            sum = fold(sum);
        }
        return sum.lane(0);
    }

    @Override
    public void radix4(
            float[] re, float[] im, int length, int run, float[] twiddles, float[] outRe, float[] outIm, int to) {
        int quarter = length / 4;
        int shift = Integer.numberOfTrailingZeros(run);
        // One flat loop: in the first pass, a run is a single vector.
        for (int i = 0; i < quarter; i += LANES) {
            int w = 6 * (i >> shift);
            int at = to + i + 3 * (i & -run);
            FloatVector aRe = load(re, i);
            FloatVector aIm = load(im, i);
            FloatVector bRe = load(re, i + quarter);
            FloatVector bIm = load(im, i + quarter);
            FloatVector cRe = load(re, i + 2 * quarter);
            FloatVector cIm = load(im, i + 2 * quarter);
            FloatVector dRe = load(re, i + 3 * quarter);
            FloatVector dIm = load(im, i + 3 * quarter);
            FloatVector sumRe = aRe.add(cRe);
            FloatVector sumIm = aIm.add(cIm);
            FloatVector differenceRe = aRe.sub(cRe);
            FloatVector differenceIm = aIm.sub(cIm);
            FloatVector oddSumRe = bRe.add(dRe);
            FloatVector oddSumIm = bIm.add(dIm);
            FloatVector oddDifferenceRe = bRe.sub(dRe);
            FloatVector oddDifferenceIm = bIm.sub(dIm);
            sumRe.add(oddSumRe).intoArray(outRe, at);
            sumIm.add(oddSumIm).intoArray(outIm, at);
            storeTurned(
                    differenceRe.add(oddDifferenceIm),
                    differenceIm.sub(oddDifferenceRe),
                    twiddles,
                    w,
                    outRe,
                    outIm,
                    at + run);
            storeTurned(sumRe.sub(oddSumRe), sumIm.sub(oddSumIm), twiddles, w + 2, outRe, outIm, at + 2 * run);
            storeTurned(
                    differenceRe.sub(oddDifferenceIm),
                    differenceIm.add(oddDifferenceRe),
                    twiddles,
                    w + 4,
                    outRe,
                    outIm,
                    at + 3 * run);
        }
    }

    private static void storeTurned(
            FloatVector x, FloatVector y, float[] twiddles, int w, float[] re, float[] im, int at) {
        FloatVector cos = FloatVector.broadcast(FLOATS, twiddles[w]);
        FloatVector sin = FloatVector.broadcast(FLOATS, twiddles[w + 1]);
        x.mul(cos).sub(y.mul(sin)).intoArray(re, at);
        multiplyAdd(x, sin, y.mul(cos)).intoArray(im, at);
    }

    @Override
    public void radix2(float[] values, int length) {
        for (int i = 0, half = length / 2; i < half; i += LANES) {
            FloatVector first = load(values, i);
            FloatVector second = load(values, i + half);
            first.add(second).intoArray(values, i);
            first.sub(second).intoArray(values, i + half);
        }
    }

    /** Only Hann's and Hamming's three weights have a vector path. */
    @Override
    public void addPower(float[] re, float[] im, int from, int count, float[] weights, float[] sum) {
        int whole = weights.length == 2 ? FLOATS.loopBound(count) : 0;
        FloatVector own = FloatVector.broadcast(FLOATS, weights[0]);
        FloatVector beside = FloatVector.broadcast(FLOATS, weights[weights.length - 1]);
        for (int k = 0; k < whole; k += LANES) {
            int at = from + k;
            FloatVector x = multiplyAdd(
                    load(re, at - 1).add(load(re, at + 1)), beside, load(re, at).mul(own));
            FloatVector y = multiplyAdd(
                    load(im, at - 1).add(load(im, at + 1)), beside, load(im, at).mul(own));
            multiplyAdd(x, x, multiplyAdd(y, y, load(sum, k))).intoArray(sum, k);
        }
        ScalarKernels.addPower(re, im, from, whole, count, weights, sum);
    }

    private static FloatVector fold(FloatVector sum) {
        return sum.add(sum.rearrange(SWAP_PAIRS)).rearrange(UNZIP);
    }
}
