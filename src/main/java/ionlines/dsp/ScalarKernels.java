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
    public void mix(
            float[] re, float[] im, int count, float[] cos, float[] sin, int tableAt, float rotorRe, float rotorIm) {
        for (int i = 0; i < count; i++) {
            float c = cos[tableAt + i] * rotorRe - sin[tableAt + i] * rotorIm;
            float s = cos[tableAt + i] * rotorIm + sin[tableAt + i] * rotorRe;
            float x = re[i];
            re[i] = x * c - im[i] * s;
            im[i] = x * s + im[i] * c;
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
}
