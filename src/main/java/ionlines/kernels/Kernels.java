package ionlines.kernels;

/**
 * The hot loops. There is a scalar implementation and a vector twin.
 *
 * <p>Within one implementation an output does not depend on its position in the call, which is what makes the sample
 * path independent of how its input is cut. To get there without scalar tails, kernels that write to an {@link Outlet}
 * may read and write up to {@link #SLACK} elements past the stated ends.
 */
public interface Kernels {
    int SLACK = 64;

    /** Says which kernels these are and, for the scalar ones, why. */
    String description();

    /**
     * Unpacks one number of each sample.
     *
     * @param words bits, not values; with slack
     * @return the largest magnitude, or NaN if there is one
     */
    float unpack(float[] words, int count, Field field, float[] out, int at);

    /** Counts the samples that have a part as large as the positive level, or one that is NaN. */
    int countReaching(float[] re, float[] im, int from, int count, float level);

    /** Passes values on as they are. */
    void copy(float[] values, int count, Outlet out);

    /** Multiplies samples by a rotor times consecutive entries of a table. The output may be the input, in a row. */
    void mix(float[] re, float[] im, int from, int count, Phasors phasors, Outlet outRe, Outlet outIm);

    /** Does the same to real samples. */
    void mixReal(float[] values, int from, int count, Phasors phasors, Outlet outRe, Outlet outIm);

    /** With K taps, an even number: {@code out[i] = odd[i+K-1]/2 + sum of taps[k] * (even[i+k] + even[i+2K-1-k])}. */
    void halfBand(float[] even, float[] odd, float[] taps, int count, Outlet scratch, Outlet out);

    /** Returns the inner product; the number of taps is a multiple of 16. */
    float dot(float[] in, int from, float[] taps);

    /** To a multiple of 16 sums, adds {@code taps[k] * in[from + i + k]} over all k. */
    void addFiltered(float[] in, int from, float[] taps, float[] sums, int at, int count);

    /** Writes the highest squared magnitude of the samples to {@code out[at]}, and their sum to the next place. */
    void peakAndEnergy(float[] re, float[] im, int from, int count, float[] out, int at);

    /**
     * One pass of Stockham's transform on {@code run} interleaved series, a power of two from 16 on. The output is four
     * times as many series.
     *
     * @param twiddles for each butterfly p of a series, the real and imaginary parts of w^p, w^2p and w^3p
     */
    void radix4(Planes in, int length, int run, float[] twiddles, Planes out);

    /** Writes the sum of the two halves, each a multiple of 16 long, and their difference; both times the table. */
    void radix2(Planes in, int length, Phasors table, Planes out);

    /** Turns rows of 16 values, a multiple of 16 of them, into 16 rows. */
    void transpose(float[] values, int from, int rows, float[] out, int to);

    /** Adds the squared magnitudes of bins, each convolved with the weights of itself, its neighbours, and so on. */
    void addPower(float[] re, float[] im, int from, int count, float[] weights, float[] sum);

    /** Writes the inner products of two rows with four: those of the upper row, then the lower. Needs slack. */
    void products(double[] upper, double[] lower, double[] b0, double[] b1, double[] b2, double[] b3, double[] out);
}
