package ionlines.dsp;

import ionlines.kernels.Field;
import ionlines.kernels.KernelChoice;
import ionlines.kernels.Kernels;
import ionlines.kernels.Outlet;
import java.util.List;

/** Turns interleaved numbers of 8, 16 or 32 bits into planes of floats, on the kernels and without allocating. */
public final class Unpacker {
    /** Samples at a time, so few that their words stay in the first cache. */
    private static final int RUN = 2048;

    /** One number of each sample, counted in numbers from the sample's start. It becomes {@code gain * x + offset}. */
    public record Part(int position, float gain, float offset) {}

    /** The stored samples as 32-bit words, whose bits travel as floats. */
    public interface Words {
        void get(int first, float[] into, int at, int count);
    }

    private final Kernels kernels = KernelChoice.BEST;
    private final Words stored;
    private final int[] firstBytes;
    /** By the bytes from one sample to the next, and by part. */
    private final Field[][] fields = new Field[Float.BYTES + 1][];

    private final float[] words = new float[2 * RUN + Kernels.SLACK];
    /** Samples of two words are first dealt to two rows. */
    private final float[][] rows = new float[2][RUN + Kernels.SLACK];

    private final Outlet dealt = new Outlet().dealt(rows[0], 0, rows[1], 0);

    /**
     * Prepares for numbers of one kind.
     *
     * @param kind f, i or u; an unsigned number is counted from the middle of its range
     */
    public Unpacker(Words stored, boolean bigEndian, char kind, int bits, List<Part> parts) {
        this.stored = stored;
        firstBytes = parts.stream()
                .mapToInt(part -> part.position() * bits / Byte.SIZE)
                .toArray();
        for (int stride = 1; stride <= Float.BYTES; stride *= 2) {
            fields[stride] = new Field[parts.size()];
            for (int p = 0; p < firstBytes.length; p++) {
                Part part = parts.get(p);
                fields[stride][p] = new Field(kind, bits, bigEndian, firstBytes[p], stride, part.gain(), part.offset());
            }
        }
    }

    /** Tells whether numbers of this size, in samples of that size, can be unpacked. */
    public static boolean takes(int bits, int strideBytes) {
        return Integer.bitCount(bits) == 1 && bits <= 32 && Integer.bitCount(strideBytes) == 1 && strideBytes <= 8;
    }

    /** Writes each part to its plane from {@code at} on. Returns the largest magnitude, or NaN if there is one. */
    public float unpack(int strideBytes, int count, float[][] planes, int at) {
        Field[] own = fields[Math.min(strideBytes, Float.BYTES)];
        float peak = 0;
        for (int done = 0; done < count; done += RUN) {
            int run = Math.min(RUN, count - done);
            stored.get(done * strideBytes / Float.BYTES, words, 0, (run * strideBytes + 3) / Float.BYTES);
            if (strideBytes > Float.BYTES) {
                kernels.copy(words, 2 * run, dealt);
            }
            for (int p = 0; p < own.length; p++) {
                float[] source = strideBytes > Float.BYTES ? rows[firstBytes[p] / Float.BYTES] : words;
                peak = Math.max(peak, kernels.unpack(source, run, own[p], planes[p], at + done));
            }
        }
        return peak;
    }
}
