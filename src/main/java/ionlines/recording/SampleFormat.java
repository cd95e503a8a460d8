package ionlines.recording;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A SigMF datatype, such as {@code ci16_le}.
 *
 * @param kind f, i or u
 * @param bits of one component
 */
public record SampleFormat(boolean complex, char kind, int bits, ByteOrder order) {
    private static final Pattern NAME = Pattern.compile("([cr])(f64|f32|[iu](?:32|16|8))(_le|_be)?");

    /** Without a byte order, little-endian is meant. */
    public static Optional<SampleFormat> parse(String name) {
        Matcher parts = NAME.matcher(name.strip().toLowerCase(Locale.ROOT));
        if (!parts.matches()) {
            return Optional.empty();
        }
        return Optional.of(new SampleFormat(
                parts.group(1).equals("c"),
                parts.group(2).charAt(0),
                Integer.parseInt(parts.group(2).substring(1)),
                "_be".equals(parts.group(3)) ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN));
    }

    public String label() {
        return (complex ? "c" : "r")
                + kind
                + bits
                + (bits == 8 ? "" : order.equals(ByteOrder.BIG_ENDIAN) ? "_be" : "_le");
    }

    public int bytesPerSample() {
        return (complex ? 2 : 1) * bits / 8;
    }

    /** Returns one component. An unsigned one is counted from the middle of its range. */
    public double stored(ByteBuffer bytes, int at) {
        if (kind == 'f') {
            return bits == 32 ? bytes.getFloat(at) : bits == 64 ? bytes.getDouble(at) : extended(bytes, at);
        }
        // Flipping the top bit turns offset binary into two's complement.
        long flip = kind == 'u' ? -1L << (bits - 1) : 0;
        return (double) (flip
                ^ switch (bits) {
                    case 8 -> bytes.get(at);
                    case 16 -> bytes.getShort(at);
                    // Only WAV has these, and it is little-endian.
                    case 24 -> bytes.get(at + 2) << 16 | Short.toUnsignedInt(bytes.getShort(at));
                    case 32 -> bytes.getInt(at);
                    default -> bytes.getLong(at);
                });
    }

    /** LabVIEW's extended float is the x87's: a sign, 15 bits of exponent, and 64 of mantissa with its leading one. */
    private double extended(ByteBuffer bytes, int at) {
        boolean big = order.equals(ByteOrder.BIG_ENDIAN);
        short top = bytes.getShort(big ? at : at + Long.BYTES);
        double mantissa = (double) (bytes.getLong(big ? at + Short.BYTES : at) >>> 1) * 0x1p-62;
        return Math.scalb(top < 0 ? -mantissa : mantissa, (top & 0x7FFF) - 16383);
    }

    /** Returns what {@link #stored} takes off. */
    public double middle() {
        return kind == 'u' ? rail() + 1 : 0;
    }

    /** Returns the factor that brings integers to a full scale of one. */
    public double unitScale() {
        return kind == 'f' ? 1 : Math.scalb(1.0, 1 - bits);
    }

    /** Returns the highest count that an integer can hold, measured from its middle. */
    public double rail() {
        return kind == 'f' ? Double.POSITIVE_INFINITY : Math.scalb(1.0, bits - 1) - 1;
    }
}
