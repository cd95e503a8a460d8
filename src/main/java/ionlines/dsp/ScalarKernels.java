package ionlines.dsp;

/** The reference implementation, which runs on any JVM. */
final class ScalarKernels implements Kernels {
    private final String reason;

    ScalarKernels(String reason) {
        this.reason = reason;
    }

    @Override
    public String description() {
        return "scalar (" + reason + ")";
    }

    @Override
    public int unpack16(int[] words, int count, float scale, float[] re, float[] im) {
        return unpack16(words, 0, count, scale, re, im);
    }

    static int unpack16(int[] words, int from, int to, float scale, float[] re, float[] im) {
        int peak = 0;
        for (int i = from; i < to; i++) {
            int low = (short) words[i];
            int high = words[i] >> 16;
            peak = Math.max(peak, Math.max(Math.abs(low), Math.abs(high)));
            re[i] = low * scale;
            im[i] = high * scale;
        }
        return peak;
    }

    @Override
    public float unpack32(int[] words, int count, boolean floats, float scale, float[] re, float[] im) {
        return Float.intBitsToFloat(unpack32(words, 0, count, floats, scale, re, im));
    }

    /** Returns the bits of the largest magnitude. They rise with it, and those of NaN are the highest. */
    static int unpack32(int[] words, int from, int to, boolean floats, float scale, float[] re, float[] im) {
        int peak = 0;
        for (int i = from; i < to; i++) {
            re[i] = scale * (floats ? Float.intBitsToFloat(words[2 * i]) : (float) words[2 * i]);
            im[i] = scale * (floats ? Float.intBitsToFloat(words[2 * i + 1]) : (float) words[2 * i + 1]);
            peak = Math.max(peak, Float.floatToRawIntBits(re[i]) & Integer.MAX_VALUE);
            peak = Math.max(peak, Float.floatToRawIntBits(im[i]) & Integer.MAX_VALUE);
        }
        return peak;
    }

    @Override
    public void peakAndEnergy(float[] re, float[] im, int count, float[] out, int at) {
        out[at] = 0;
        out[at + 1] = 0;
        addPeakAndEnergy(re, im, 0, count, out, at);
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
    public void mix(float[] re, float[] im, int from, int count, Phasors phasors, float[] outRe, float[] outIm) {
        float[] cos = phasors.cos;
        float[] sin = phasors.sin;
        int at = phasors.at;
        float rotorRe = phasors.rotorRe;
        float rotorIm = phasors.rotorIm;
        for (int i = 0; i < count; i++) {
            float c = cos[at + i] * rotorRe - sin[at + i] * rotorIm;
            float s = cos[at + i] * rotorIm + sin[at + i] * rotorRe;
            float x = re[from + i];
            float y = im[from + i];
            outRe[i] = x * c - y * s;
            outIm[i] = x * s + y * c;
        }
    }

    @Override
    public void split(float[] in, int from, int pairs, float[] even, float[] odd, int to) {
        for (int i = 0; i < pairs; i++) {
            even[to + i] = in[from + 2 * i];
            odd[to + i] = in[from + 2 * i + 1];
        }
    }

    @Override
    public void halfBand(float[] even, float[] odd, float[] taps, int count, float[] out) {
        int last = 2 * taps.length - 1;
        for (int i = 0; i < count; i++) {
            out[i] = 0.5f * odd[i + taps.length - 1];
        }
        for (int k = 0; k < taps.length; k++) {
            float tap = taps[k];
            for (int i = 0; i < count; i++) {
                out[i] += tap * (even[i + k] + even[i + last - k]);
            }
        }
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
    public void radix4(
            float[] re, float[] im, int length, int run, float[] twiddles, float[] outRe, float[] outIm, int to) {
        int quarter = length / 4;
        for (int first = 0, w = 0; first < quarter; first += run, w += 6) {
            for (int i = first; i < first + run; i++) {
                float sumRe = re[i] + re[i + 2 * quarter];
                float sumIm = im[i] + im[i + 2 * quarter];
                float differenceRe = re[i] - re[i + 2 * quarter];
                float differenceIm = im[i] - im[i + 2 * quarter];
                float oddSumRe = re[i + quarter] + re[i + 3 * quarter];
                float oddSumIm = im[i + quarter] + im[i + 3 * quarter];
                float oddDifferenceRe = re[i + quarter] - re[i + 3 * quarter];
                float oddDifferenceIm = im[i + quarter] - im[i + 3 * quarter];
                int at = to + i + 3 * first;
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
    public void radix2(float[] values, int length) {
        for (int i = 0, half = length / 2; i < half; i++) {
            float first = values[i];
            values[i] = first + values[i + half];
            values[i + half] = first - values[i + half];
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

    static float convolved(float[] bins, int at, float[] weights) {
        float sum = weights[0] * bins[at];
        for (int m = 1; m < weights.length; m++) {
            sum += weights[m] * (bins[at - m] + bins[at + m]);
        }
        return sum;
    }
}
