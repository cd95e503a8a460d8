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

    /**
     * Unpacks pairs of 32-bit words, I before Q, which hold floats or else signed integers.
     *
     * @return the largest magnitude of any component after scaling, or NaN if one is NaN
     */
    float unpack32(int[] words, int count, boolean floats, float scale, float[] re, float[] im);

    /** Writes the highest squared magnitude of the first samples to {@code out[at]}, and their sum to the next place. */
    void peakAndEnergy(float[] re, float[] im, int count, float[] out, int at);

    /** Multiplies samples by a rotor times consecutive entries of a table. The output may be the input, from zero on. */
    void mix(float[] re, float[] im, int from, int count, Phasors phasors, float[] outRe, float[] outIm);

    /** Deals {@code 2 * pairs} values alternately to {@code even} and {@code odd}. */
    void split(float[] in, int from, int pairs, float[] even, float[] odd, int to);

    /** With K taps, an even number: {@code out[i] = odd[i+K-1]/2 + sum of taps[k] * (even[i+k] + even[i+2K-1-k])}. */
    void halfBand(float[] even, float[] odd, float[] taps, int count, float[] out);

    /** Returns the inner product; the number of taps is a multiple of 16. */
    float dot(float[] in, int from, float[] taps);

    /**
     * One pass of Stockham's transform on {@code run} interleaved series, a power of two from 16 on. The output is four
     * times as many series.
     *
     * @param twiddles for each butterfly p of a series, the real and imaginary parts of w^p, w^2p and w^3p
     */
    void radix4(float[] re, float[] im, int length, int run, float[] twiddles, float[] outRe, float[] outIm, int to);

    /** Replaces the two halves, each a multiple of 16 long, by their sum and their difference. */
    void radix2(float[] values, int length);

    /** Adds the squared magnitudes of bins, each convolved with the weights of itself, its neighbours, and so on. */
    void addPower(float[] re, float[] im, int from, int count, float[] weights, float[] sum);
}
