package ionlines.kernels;

import static ionlines.kernels.Lanes.FLOATS;
import static ionlines.kernels.Lanes.INTS;
import static ionlines.kernels.Lanes.LANES;
import static ionlines.kernels.Lanes.load;
import static ionlines.kernels.Lanes.multiplyAdd;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorShuffle;

/** The vector kernels that mix and decimate. They take two vectors at a time, which is one for each side of a deal. */
final class VectorFilters {
    /** Moves the even lanes to the lower half, and the odd ones to the upper. JDK 17 shuffles integers the fastest. */
    private static final VectorShuffle<Integer> UNZIP = VectorShuffle.fromOp(INTS, i -> 2 * i % LANES + 2 * i / LANES);

    private static final long LOW_HALF = 0xFFFF_FFFFL;
    private static final int TAPS_PER_FLOAT_SUM = 4096;

    private VectorFilters() {}

    /** The JIT inlines no method of ours at the end of a long kernel, so two of them have this one written out. */
    private static void put(FloatVector earlier, FloatVector later, Outlet out, int pair) {
        if (out.dealt) {
            LongVector a = earlier.reinterpretAsLongs();
            LongVector b = later.reinterpretAsLongs();
            a.and(LOW_HALF)
                    .or(b.lanewise(LSHL, 32))
                    .reinterpretAsInts()
                    .rearrange(UNZIP)
                    .reinterpretAsFloats()
                    .intoArray(out.first, out.firstAt + pair);
            b.and(~LOW_HALF)
                    .or(a.lanewise(LSHR, 32))
                    .reinterpretAsInts()
                    .rearrange(UNZIP)
                    .reinterpretAsFloats()
                    .intoArray(out.second, out.secondAt + pair);
        } else {
            earlier.intoArray(out.first, out.firstAt + 2 * pair);
            later.intoArray(out.first, out.firstAt + 2 * pair + LANES);
        }
    }

    static void copy(float[] values, int count, Outlet out) {
        Outlet to = out.copy();
        for (int pair = 0; pair < (count + 1) / 2; pair += LANES) {
            put(load(values, 2 * pair), load(values, 2 * pair + LANES), to, pair);
        }
    }

    private static FloatVector weighted(FloatVector a, FloatVector aWeight, FloatVector b, FloatVector bWeight) {
        return multiplyAdd(a, aWeight, b.mul(bWeight));
    }

    static void mix(float[] re, float[] im, int from, int count, Phasors phasors, Outlet outRe, Outlet outIm) {
        float[] cos = phasors.cos;
        float[] sin = phasors.sin;
        int at = phasors.at;
        FloatVector turnRe = FloatVector.broadcast(FLOATS, phasors.rotorRe);
        FloatVector turnIm = FloatVector.broadcast(FLOATS, phasors.rotorIm);
        FloatVector backIm = FloatVector.broadcast(FLOATS, -phasors.rotorIm);
        Outlet toRe = outRe.copy();
        Outlet toIm = outIm.copy();
        for (int pair = 0; pair < (count + 1) / 2; pair += LANES) {
            int i = 2 * pair;
            FloatVector cos0 = load(cos, at + i);
            FloatVector sin0 = load(sin, at + i);
            FloatVector cos1 = load(cos, at + i + LANES);
            FloatVector sin1 = load(sin, at + i + LANES);
            FloatVector c0 = weighted(cos0, turnRe, sin0, backIm);
            FloatVector s0 = weighted(cos0, turnIm, sin0, turnRe);
            FloatVector c1 = weighted(cos1, turnRe, sin1, backIm);
            FloatVector s1 = weighted(cos1, turnIm, sin1, turnRe);
            FloatVector x0 = load(re, from + i);
            FloatVector y0 = load(im, from + i);
            FloatVector x1 = load(re, from + i + LANES);
            FloatVector y1 = load(im, from + i + LANES);
            FloatVector re0 = x0.mul(c0).sub(y0.mul(s0));
            FloatVector re1 = x1.mul(c1).sub(y1.mul(s1));
            FloatVector im0 = weighted(x0, s0, y0, c0);
            FloatVector im1 = weighted(x1, s1, y1, c1);
            put(re0, re1, toRe, pair);
            if (toIm.dealt) {
                LongVector a = im0.reinterpretAsLongs();
                LongVector b = im1.reinterpretAsLongs();
                a.and(LOW_HALF)
                        .or(b.lanewise(LSHL, 32))
                        .reinterpretAsInts()
                        .rearrange(UNZIP)
                        .reinterpretAsFloats()
                        .intoArray(toIm.first, toIm.firstAt + pair);
                b.and(~LOW_HALF)
                        .or(a.lanewise(LSHR, 32))
                        .reinterpretAsInts()
                        .rearrange(UNZIP)
                        .reinterpretAsFloats()
                        .intoArray(toIm.second, toIm.secondAt + pair);
            } else {
                im0.intoArray(toIm.first, toIm.firstAt + i);
                im1.intoArray(toIm.first, toIm.firstAt + i + LANES);
            }
        }
    }

    static void mixReal(float[] values, int from, int count, Phasors phasors, Outlet outRe, Outlet outIm) {
        scaleByPhasors(values, from, count, phasors, phasors.rotorRe, -phasors.rotorIm, outRe);
        scaleByPhasors(values, from, count, phasors, phasors.rotorIm, phasors.rotorRe, outIm);
    }

    private static void scaleByPhasors(
            float[] values, int from, int count, Phasors phasors, float ofCos, float ofSin, Outlet out) {
        float[] cos = phasors.cos;
        float[] sin = phasors.sin;
        int at = phasors.at;
        FloatVector cosWeight = FloatVector.broadcast(FLOATS, ofCos);
        FloatVector sinWeight = FloatVector.broadcast(FLOATS, ofSin);
        Outlet to = out.copy();
        for (int pair = 0; pair < (count + 1) / 2; pair += LANES) {
            int i = 2 * pair;
            FloatVector earlier = weighted(load(cos, at + i), cosWeight, load(sin, at + i), sinWeight);
            FloatVector later = weighted(load(cos, at + i + LANES), cosWeight, load(sin, at + i + LANES), sinWeight);
            put(earlier.mul(load(values, from + i)), later.mul(load(values, from + i + LANES)), to, pair);
        }
    }

    /** Four taps a pass: a loop over taps inside the loop over samples is too short for the JIT to do well. */
    static void halfBand(float[] even, float[] odd, float[] taps, int count, Outlet scratch, Outlet out) {
        for (int k = 0; k < taps.length; k += 4) {
            float[] base = k == 0 ? odd : scratch.first;
            if (k + 4 <= taps.length) {
                addFourTaps(even, taps, k, base, count, k + 4 == taps.length ? out : scratch);
            } else {
                addTwoTaps(even, taps, k, base, count, out);
            }
        }
    }

    /** Adds two taps, for the samples from {@code low} upwards and from {@code high} downwards. */
    private static FloatVector withTaps(
            FloatVector sum, float[] even, int low, int high, FloatVector outer, FloatVector inner) {
        FloatVector partial = multiplyAdd(load(even, low).add(load(even, high)), outer, sum);
        return multiplyAdd(load(even, low + 1).add(load(even, high - 1)), inner, partial);
    }

    private static void addTwoTaps(float[] even, float[] taps, int k, float[] base, int count, Outlet out) {
        int baseAt = k == 0 ? taps.length - 1 : 0;
        FloatVector weight = FloatVector.broadcast(FLOATS, k == 0 ? 0.5f : 1);
        FloatVector outer = FloatVector.broadcast(FLOATS, taps[k]);
        FloatVector inner = FloatVector.broadcast(FLOATS, taps[k + 1]);
        Outlet to = out.copy();
        // These are the innermost taps, so their samples are neighbours.
        for (int pair = 0; pair < (count + 1) / 2; pair += LANES) {
            int i = 2 * pair;
            int j = i + LANES;
            FloatVector earlier = withTaps(load(base, baseAt + i).mul(weight), even, k + i, k + i + 3, outer, inner);
            FloatVector later = withTaps(load(base, baseAt + j).mul(weight), even, k + j, k + j + 3, outer, inner);
            put(earlier, later, to, pair);
        }
    }

    private static void addFourTaps(float[] even, float[] taps, int k, float[] base, int count, Outlet out) {
        int mirror = 2 * taps.length - 1 - k;
        int baseAt = k == 0 ? taps.length - 1 : 0;
        FloatVector weight = FloatVector.broadcast(FLOATS, k == 0 ? 0.5f : 1);
        FloatVector tap0 = FloatVector.broadcast(FLOATS, taps[k]);
        FloatVector tap1 = FloatVector.broadcast(FLOATS, taps[k + 1]);
        FloatVector tap2 = FloatVector.broadcast(FLOATS, taps[k + 2]);
        FloatVector tap3 = FloatVector.broadcast(FLOATS, taps[k + 3]);
        Outlet to = out.copy();
        for (int pair = 0; pair < (count + 1) / 2; pair += LANES) {
            int i = 2 * pair;
            int j = i + LANES;
            FloatVector earlier = withTaps(load(base, baseAt + i).mul(weight), even, k + i, mirror + i, tap0, tap1);
            FloatVector later = withTaps(load(base, baseAt + j).mul(weight), even, k + j, mirror + j, tap0, tap1);
            earlier = withTaps(earlier, even, k + i + 2, mirror + i - 2, tap2, tap3);
            later = withTaps(later, even, k + j + 2, mirror + j - 2, tap2, tap3);
            if (to.dealt) {
                LongVector a = earlier.reinterpretAsLongs();
                LongVector b = later.reinterpretAsLongs();
                a.and(LOW_HALF)
                        .or(b.lanewise(LSHL, 32))
                        .reinterpretAsInts()
                        .rearrange(UNZIP)
                        .reinterpretAsFloats()
                        .intoArray(to.first, to.firstAt + pair);
                b.and(~LOW_HALF)
                        .or(a.lanewise(LSHR, 32))
                        .reinterpretAsInts()
                        .rearrange(UNZIP)
                        .reinterpretAsFloats()
                        .intoArray(to.second, to.secondAt + pair);
            } else {
                earlier.intoArray(to.first, to.firstAt + i);
                later.intoArray(to.first, to.firstAt + i + LANES);
            }
        }
    }

    static void addFiltered(float[] in, int from, float[] taps, float[] sums, int at, int count) {
        for (int i = 0; i < count; i += LANES) {
            FloatVector sum = FloatVector.zero(FLOATS);
            for (int k = 0; k < taps.length; k++) {
                sum = multiplyAdd(load(in, from + i + k), FloatVector.broadcast(FLOATS, taps[k]), sum);
            }
            sum.add(load(sums, at + i)).intoArray(sums, at + i);
        }
    }

    static float dot(float[] in, int from, float[] taps) {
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
        return Lanes.total(sum);
    }
}
