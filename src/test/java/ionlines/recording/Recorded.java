package ionlines.recording;

import ionlines.model.SampleBlock;
import ionlines.model.SampleSource;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;

/** Builds and reads small recordings. */
public final class Recorded {
    public static final ReadSettings AS_IS = ReadSettings.AS_STORED;

    record Sample(long index, float re, float im) {}

    private Recorded() {}

    static ReadSettings raw(String format, int channel, long skip) {
        return ReadSettings.headerless(SampleFormat.parse(format), OptionalDouble.of(1000), channel, skip);
    }

    static List<Sample> all(SampleSource source) throws InterruptedException {
        List<Sample> samples = new ArrayList<>();
        SampleBlock block = new SampleBlock(1000);
        try (source) {
            while (source.read(block)) {
                for (int i = 0; i < block.length(); i++) {
                    samples.add(new Sample(block.firstIndex() + i, block.re()[i], block.im()[i]));
                }
            }
        }
        return samples;
    }

    /** Stores fractions of full scale as a SigMF datatype. */
    public static byte[] encode(String datatype, double... values) {
        int bits = Integer.parseInt(datatype.replaceAll("\\D", ""));
        ByteBuffer bytes = ByteBuffer.allocate(values.length * bits / 8)
                .order(datatype.endsWith("_be") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
        long half = 1L << (bits - 1);
        for (double value : values) {
            long count = Math.max(-half, Math.min(half - 1, Math.round(value * (double) half)))
                    + (datatype.charAt(1) == 'u' ? half : 0);
            switch (datatype.charAt(1) == 'f' ? -bits : bits) {
                case -64 -> bytes.putDouble(value);
                case -32 -> bytes.putFloat((float) value);
                case 32 -> bytes.putInt((int) count);
                case 16 -> bytes.putShort((short) count);
                default -> bytes.put((byte) count);
            }
        }
        return bytes.array();
    }
}
