package ionlines.kernels;

import java.util.Arrays;

/** Where one number of each sample lies in a row of 32-bit words, and how it becomes a float. */
public final class Field {
    private static final int MOST_LANES = 16;

    /** A word holds 1, 2 or 4 samples; this is the logarithm. */
    final int spread;
    /** For each sample in turn, the shift that brings the number to the top of its word. */
    final int[] lefts = new int[MOST_LANES];

    final int right;
    /** Flipping the top bit turns offset binary into two's complement. */
    final int flip;

    final boolean floats;
    final float gain;
    final float offset;

    /**
     * Describes a number, which becomes {@code number * gain + offset}.
     *
     * @param kind f, i or u; an unsigned number is counted from the middle of its range
     * @param bigEndian how the words were read from the bytes
     */
    public Field(char kind, int bits, boolean bigEndian, int firstByte, int strideBytes, float gain, float offset) {
        spread = Integer.numberOfTrailingZeros(Integer.BYTES / strideBytes);
        right = Integer.SIZE - bits;
        Arrays.setAll(lefts, sample -> {
            int bit = Byte.SIZE * ((firstByte + sample * strideBytes) % Integer.BYTES);
            return bigEndian ? bit : right - bit;
        });
        flip = kind == 'u' ? Integer.MIN_VALUE : 0;
        floats = kind == 'f';
        this.gain = gain;
        this.offset = offset;
    }
}
