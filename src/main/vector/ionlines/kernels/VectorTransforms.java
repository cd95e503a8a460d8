package ionlines.kernels;

import static ionlines.kernels.Lanes.FLOATS;
import static ionlines.kernels.Lanes.INTS;
import static ionlines.kernels.Lanes.LANES;
import static ionlines.kernels.Lanes.load;
import static ionlines.kernels.Lanes.multiplyAdd;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShuffle;

/** The vector kernels that turn a segment into its spectrum. */
final class VectorTransforms {
    /** Rows that are transposed together, few enough to stay in the first cache. */
    private static final int TILE_ROWS = 256;

    private static final VectorMask<Float> ODD_LANES = VectorMask.fromLong(FLOATS, 0xAAAA);
    private static final VectorMask<Float> ODD_PAIRS = VectorMask.fromLong(FLOATS, 0xCCCC);
    private static final VectorMask<Float> ODD_FOURS = VectorMask.fromLong(FLOATS, 0xF0F0);
    private static final VectorMask<Float> ODD_EIGHTS = VectorMask.fromLong(FLOATS, 0xFF00);
    private static final VectorShuffle<Integer> SWAP_PAIRS = VectorShuffle.fromOp(INTS, i -> i ^ 2);

    private VectorTransforms() {}

    static void radix4(Planes in, int length, int run, float[] twiddles, Planes out) {
        float[] re = in.re;
        float[] im = in.im;
        float[] outRe = out.re;
        float[] outIm = out.im;
        int from = in.at;
        int to = out.at;
        int quarter = length / 4;
        int shift = Integer.numberOfTrailingZeros(run);
        // One flat loop: in the first pass, a run is a single vector.
        for (int i = 0; i < quarter; i += LANES) {
            int w = 6 * (i >> shift);
            int at = to + i + 3 * (i & -run);
            FloatVector aRe = load(re, from + i);
            FloatVector aIm = load(im, from + i);
            FloatVector bRe = load(re, from + i + quarter);
            FloatVector bIm = load(im, from + i + quarter);
            FloatVector cRe = load(re, from + i + 2 * quarter);
            FloatVector cIm = load(im, from + i + 2 * quarter);
            FloatVector dRe = load(re, from + i + 3 * quarter);
            FloatVector dIm = load(im, from + i + 3 * quarter);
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
        storeTimes(x, y, cos, sin, re, im, at);
    }

    static void radix2(Planes in, int length, Phasors table, Planes out) {
        float[] re = in.re;
        float[] im = in.im;
        float[] outRe = out.re;
        float[] outIm = out.im;
        float[] cos = table.cos;
        float[] sin = table.sin;
        int from = in.at;
        int to = out.at;
        for (int i = 0, half = length / 2; i < half; i += LANES) {
            int j = half + i;
            FloatVector aRe = load(re, from + i);
            FloatVector aIm = load(im, from + i);
            FloatVector bRe = load(re, from + j);
            FloatVector bIm = load(im, from + j);
            storeTimes(aRe.add(bRe), aIm.add(bIm), load(cos, i), load(sin, i), outRe, outIm, to + i);
            storeTimes(aRe.sub(bRe), aIm.sub(bIm), load(cos, j), load(sin, j), outRe, outIm, to + j);
        }
    }

    private static void storeTimes(
            FloatVector x, FloatVector y, FloatVector cos, FloatVector sin, float[] re, float[] im, int at) {
        x.mul(cos).sub(y.mul(sin)).intoArray(re, at);
        multiplyAdd(x, sin, y.mul(cos)).intoArray(im, at);
    }

    static void transpose(float[] values, int from, int rows, float[] out, int to) {
        int row = 0;
        // Even without rows the kernel is called, which is how it is warmed up.
        do {
            for (int column = 0; column < 16; column += 4) {
                int at = from + 16 * row + column;
                transposeFourColumns(values, at, Math.min(TILE_ROWS, rows), out, to + column * rows + row, rows);
            }
            row += TILE_ROWS;
        } while (row < rows);
    }

    /** Each four lanes transpose a square of their own. Shuffles of two vectors would be dearer than these blends. */
    private static void transposeFourColumns(float[] values, int from, int rows, float[] out, int to, int columnStep) {
        for (int row = 0; row < rows; row += LANES) {
            int at = from + 16 * row;
            FloatVector a = fours(values, at);
            FloatVector b = fours(values, at + 16);
            FloatVector c = fours(values, at + 32);
            FloatVector d = fours(values, at + 48);
            FloatVector even = c.blend(a, ODD_PAIRS)
                    .reinterpretAsInts()
                    .rearrange(SWAP_PAIRS)
                    .reinterpretAsFloats();
            FloatVector odd = d.blend(b, ODD_PAIRS)
                    .reinterpretAsInts()
                    .rearrange(SWAP_PAIRS)
                    .reinterpretAsFloats();
            storeZipped(a.blend(even, ODD_PAIRS), b.blend(odd, ODD_PAIRS), out, to + row, columnStep);
            storeZipped(even.blend(c, ODD_PAIRS), odd.blend(d, ODD_PAIRS), out, to + row + 2 * columnStep, columnStep);
        }
    }

    /** Returns four neighbours from every fourth row. Loads that are shifted put them in their lanes. */
    private static FloatVector fours(float[] values, int at) {
        FloatVector fours = load(values, at);
        if (LANES > 4) {
            fours = fours.blend(load(values, at + 60), ODD_FOURS);
        }
        if (LANES > 8) {
            fours = fours.blend(load(values, at + 120).blend(load(values, at + 180), ODD_FOURS), ODD_EIGHTS);
        }
        return fours;
    }

    private static void storeZipped(FloatVector a, FloatVector b, float[] out, int at, int step) {
        FloatVector raised =
                b.reinterpretAsLongs().lanewise(VectorOperators.LSHL, 32).reinterpretAsFloats();
        FloatVector lowered =
                a.reinterpretAsLongs().lanewise(VectorOperators.LSHR, 32).reinterpretAsFloats();
        a.blend(raised, ODD_LANES).intoArray(out, at);
        lowered.blend(b, ODD_LANES).intoArray(out, at + step);
    }

    /** Only Hann's and Hamming's three weights have a vector path. */
    static void addPower(float[] re, float[] im, int from, int count, float[] weights, float[] sum) {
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
}
