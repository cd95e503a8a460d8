package ionlines.dsp;

import ionlines.kernels.KernelChoice;

/** Looks for samples that reach a positive level with either part, as clipped ones do. NaN reaches any level. */
public final class Levels {
    private static final int FIRST_STRIDE = 64;

    private Levels() {}

    public static int count(float[] re, float[] im, int from, int to, float level) {
        return KernelChoice.BEST.countReaching(re, im, from, to - from, level);
    }

    /** Returns the place of the first, or {@code to}. */
    public static int first(float[] re, float[] im, int from, int to, float level) {
        int at = from;
        // Strides that double keep the work in proportion to the way, however near or far the sample is.
        for (int stride = FIRST_STRIDE;
                at < to && count(re, im, at, Math.min(to, at + stride), level) == 0;
                stride *= 2) {
            at = Math.min(to, at + stride);
        }
        while (at < to && Math.abs(re[at]) < level && Math.abs(im[at]) < level) {
            at++;
        }
        return at;
    }
}
