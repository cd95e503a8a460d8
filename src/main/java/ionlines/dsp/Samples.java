package ionlines.dsp;

/** Bulk conversions of raw samples, on the vector path where there is one. */
public final class Samples {
    private Samples() {}

    /** Gets the kernels compiled. It is meant for a thread of its own, while a program starts. */
    public static void warmUp() {
        WarmUp.run(KernelChoice.BEST);
    }

    /** Says which kernels run in this JVM and, for the scalar ones, why. */
    public static String kernels() {
        return KernelChoice.BEST.description();
    }

    /**
     * Unpacks words that hold a signed I in the low and a signed Q in the high 16 bits.
     *
     * @return the largest magnitude of any component, in counts
     */
    public static int unpack16(int[] words, int count, float scale, float[] re, float[] im) {
        return KernelChoice.BEST.unpack16(words, count, scale, re, im);
    }

    /**
     * Unpacks pairs of 32-bit words, I before Q, which hold floats or else signed integers.
     *
     * @return the largest magnitude of any component after scaling, or NaN if one is NaN
     */
    public static float unpack32(int[] words, int count, boolean floats, float scale, float[] re, float[] im) {
        return KernelChoice.BEST.unpack32(words, count, floats, scale, re, im);
    }
}
