package ionlines.dsp;

/**
 * The hot loops. There is a scalar implementation and a vector twin.
 *
 * <p>Within one implementation an output does not depend on its position in the call, which is what makes the sample
 * path independent of how its input is cut. To get there without scalar tails, {@link #mix}, {@link #split} and {@link
 * #halfBand} may read and write up to {@link #SLACK} elements past the stated ends.
 */
interface Kernels {
    int SLACK = 64;

    String description();

    /**
     * Unpacks words that hold I in the low and Q in the high 16 bits.
     *
     * @return the largest magnitude of any component, in counts
     */
    int unpack16(int[] words, int count, float scale, float[] re, float[] im);

    /** Multiplies samples in place by {@code rotor} times consecutive table entries. */
    void mix(float[] re, float[] im, int count, float[] cos, float[] sin, int tableAt, float rotorRe, float rotorIm);

    /** Deals {@code 2 * pairs} values alternately to {@code even} and {@code odd}. */
    void split(float[] in, int from, int pairs, float[] even, float[] odd, int to);

    /** With K taps, a multiple of four: {@code out[i] = odd[i+K-1]/2 + sum of taps[k] * (even[i+k] + even[i+2K-1-k])}. */
    void halfBand(float[] even, float[] odd, float[] taps, int count, float[] out);

    /** Returns the inner product; the number of taps is a multiple of 16. */
    float dot(float[] in, int from, float[] taps);
}
