package ionlines.kernels;

import java.util.Arrays;

/** The reference implementation, which runs on any JVM. */
public final class ScalarKernels implements Kernels {
    private final String reason;

    public ScalarKernels(String reason) {
        this.reason = reason;
    }

    @Override
    public String description() {
        return "scalar (" + reason + ")";
    }

    @Override
    public float unpack(float[] words, int count, Field field, float[] out, int at) {
        return Float.intBitsToFloat(unpack(words, 0, count, field, out, at));
    }

    /** Returns the bits of the largest magnitude. They rise with it, and those of NaN are the highest. */
    static int unpack(float[] words, int from, int to, Field field, float[] out, int at) {
        int peak = 0;
        for (int i = from; i < to; i++) {
            float word = words[i >> field.spread];
            int top = (Float.floatToRawIntBits(word) << field.lefts[i & 3]) ^ field.flip;
            float value = (field.floats ? word : (float) (top >> field.right)) * field.gain + field.offset;
            out[at + i] = value;
            peak = Math.max(peak, Float.floatToRawIntBits(value) & Integer.MAX_VALUE);
        }
        return peak;
    }

    @Override
    public int countReaching(float[] re, float[] im, int from, int count, float level) {
        return reaching(re, im, from, from + count, level);
    }

    static int reaching(float[] re, float[] im, int from, int to, float level) {
        int count = 0;
        for (int i = from; i < to; i++) {
            count += Math.abs(re[i]) < level && Math.abs(im[i]) < level ? 0 : 1;
        }
        return count;
    }

    @Override
    public void peakAndEnergy(float[] re, float[] im, int from, int count, float[] out, int at) {
        out[at] = 0;
        out[at + 1] = 0;
        addPeakAndEnergy(re, im, from, from + count, out, at);
    }

    static void addPeakAndEnergy(float[] re, float[] im, int from, int to, float[] out, int at) {
        float peak = out[at];
        double energy = out[at + 1];
        for (int i = from; i < to; i++) {
            float power = re[i] * re[i] + im[i] * im[i];
            peak = power > peak ? power : peak;
            energy += power;
        }
        out[at] = peak;
        out[at + 1] = (float) energy;
    }

    @Override
    public void copy(float[] values, int count, Outlet out) {
        for (int i = 0; i < count; i++) {
            out.put(i, values[i]);
        }
    }

    @Override
    public void mix(float[] re, float[] im, int from, int count, Phasors phasors, Outlet outRe, Outlet outIm) {
        for (int i = 0; i < count; i++) {
            mix(re[from + i], im[from + i], phasors, outRe, outIm, i);
        }
    }

    @Override
    public void mixReal(float[] values, int from, int count, Phasors phasors, Outlet outRe, Outlet outIm) {
        for (int i = 0; i < count; i++) {
            mix(values[from + i], 0, phasors, outRe, outIm, i);
        }
    }

    private static void mix(float x, float y, Phasors phasors, Outlet outRe, Outlet outIm, int index) {
        float cos = phasors.cos[phasors.at + index];
        float sin = phasors.sin[phasors.at + index];
        float c = cos * phasors.rotorRe - sin * phasors.rotorIm;
        float s = cos * phasors.rotorIm + sin * phasors.rotorRe;
        outRe.put(index, x * c - y * s);
        outIm.put(index, x * s + y * c);
    }

    @Override
    public void halfBand(float[] even, float[] odd, float[] taps, int count, Outlet scratch, Outlet out) {
        float[] sums = scratch.first;
        int last = 2 * taps.length - 1;
        for (int i = 0; i < count; i++) {
            sums[i] = 0.5f * odd[i + taps.length - 1];
        }
        for (int k = 0; k < taps.length; k++) {
            float tap = taps[k];
            for (int i = 0; i < count; i++) {
                sums[i] += tap * (even[i + k] + even[i + last - k]);
            }
        }
        copy(sums, count, out);
    }

    @Override
    public float dot(float[] in, int from, float[] taps) {
        // Millions of taps would outgrow a float's digits.
        double sum = 0;
        for (int k = 0; k < taps.length; k++) {
            sum += in[from + k] * taps[k];
        }
        return (float) sum;
    }

    @Override
    public void addFiltered(float[] in, int from, float[] taps, float[] sums, int at, int count) {
        for (int i = 0; i < count; i++) {
            sums[at + i] += dot(in, from + i, taps);
        }
    }

    @Override
    public void radix4(Planes in, int length, int run, float[] twiddles, Planes out) {
        float[] re = in.re;
        float[] im = in.im;
        float[] outRe = out.re;
        float[] outIm = out.im;
        int quarter = length / 4;
        for (int first = 0, w = 0; first < quarter; first += run, w += 6) {
            for (int i = in.at + first; i < in.at + first + run; i++) {
                float sumRe = re[i] + re[i + 2 * quarter];
                float sumIm = im[i] + im[i + 2 * quarter];
                float differenceRe = re[i] - re[i + 2 * quarter];
                float differenceIm = im[i] - im[i + 2 * quarter];
                float oddSumRe = re[i + quarter] + re[i + 3 * quarter];
                float oddSumIm = im[i + quarter] + im[i + 3 * quarter];
                float oddDifferenceRe = re[i + quarter] - re[i + 3 * quarter];
                float oddDifferenceIm = im[i + quarter] - im[i + 3 * quarter];
                int at = out.at - in.at + i + 3 * first;
                outRe[at] = sumRe + oddSumRe;
                outIm[at] = sumIm + oddSumIm;
                storeTurned(
                        differenceRe + oddDifferenceIm,
                        differenceIm - oddDifferenceRe,
                        twiddles,
                        w,
                        outRe,
                        outIm,
                        at + run);
                storeTurned(sumRe - oddSumRe, sumIm - oddSumIm, twiddles, w + 2, outRe, outIm, at + 2 * run);
                storeTurned(
                        differenceRe - oddDifferenceIm,
                        differenceIm + oddDifferenceRe,
                        twiddles,
                        w + 4,
                        outRe,
                        outIm,
                        at + 3 * run);
            }
        }
    }

    private static void storeTurned(float x, float y, float[] twiddles, int w, float[] re, float[] im, int at) {
        re[at] = x * twiddles[w] - y * twiddles[w + 1];
        im[at] = x * twiddles[w + 1] + y * twiddles[w];
    }

    @Override
    public void radix2(Planes in, int length, Phasors table, Planes out) {
        for (int i = 0, half = length / 2; i < half; i++) {
            float aRe = in.re[in.at + i];
            float aIm = in.im[in.at + i];
            float bRe = in.re[in.at + half + i];
            float bIm = in.im[in.at + half + i];
            storeTimes(aRe + bRe, aIm + bIm, table, out, i);
            storeTimes(aRe - bRe, aIm - bIm, table, out, half + i);
        }
    }

    private static void storeTimes(float x, float y, Phasors table, Planes out, int index) {
        out.re[out.at + index] = x * table.cos[index] - y * table.sin[index];
        out.im[out.at + index] = x * table.sin[index] + y * table.cos[index];
    }

    @Override
    public void transpose(float[] values, int from, int rows, float[] out, int to) {
        for (int row = 0; row < rows; row += 16) {
            for (int column = 0; column < 16; column++) {
                for (int i = row; i < row + 16; i++) {
                    out[to + column * rows + i] = values[from + 16 * i + column];
                }
            }
        }
    }

    @Override
    public void addPower(float[] re, float[] im, int from, int count, float[] weights, float[] sum) {
        addPower(re, im, from, 0, count, weights, sum);
    }

    static void addPower(float[] re, float[] im, int from, int first, int end, float[] weights, float[] sum) {
        for (int k = first; k < end; k++) {
            float x = convolved(re, from + k, weights);
            float y = convolved(im, from + k, weights);
            sum[k] += x * x + y * y;
        }
    }

    /** Returns one part of a bin, convolved as {@link #addPower} does it. */
    public static float convolved(float[] bins, int at, float[] weights) {
        float sum = weights[0] * bins[at];
        for (int m = 1; m < weights.length; m++) {
            sum += weights[m] * (bins[at - m] + bins[at + m]);
        }
        return sum;
    }

    @Override
    public void products(
            double[] upper, double[] lower, double[] b0, double[] b1, double[] b2, double[] b3, double[] out) {
        Arrays.fill(out, 0, 8, 0);
        addProducts(upper, lower, b0, b1, b2, b3, 0, out);
    }

    /** Eight products at once need six loads instead of sixteen. */
    static void addProducts(
            double[] upper,
            double[] lower,
            double[] b0,
            double[] b1,
            double[] b2,
            double[] b3,
            int from,
            double[] out) {
        double u0 = out[0];
        double u1 = out[1];
        double u2 = out[2];
        double u3 = out[3];
        double l0 = out[4];
        double l1 = out[5];
        double l2 = out[6];
        double l3 = out[7];
        for (int k = from; k < upper.length; k++) {
            u0 += upper[k] * b0[k];
            u1 += upper[k] * b1[k];
            u2 += upper[k] * b2[k];
            u3 += upper[k] * b3[k];
            l0 += lower[k] * b0[k];
            l1 += lower[k] * b1[k];
            l2 += lower[k] * b2[k];
            l3 += lower[k] * b3[k];
        }
        out[0] = u0;
        out[1] = u1;
        out[2] = u2;
        out[3] = u3;
        out[4] = l0;
        out[5] = l1;
        out[6] = l2;
        out[7] = l3;
    }
}
