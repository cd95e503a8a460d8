package ionlines.recording.formats.tdms;

import ionlines.recording.SampleFormat;
import ionlines.recording.Times;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.util.Optional;

/** The types of TDMS values. */
final class TdmsType {
    static final int STRING = 0x20;
    static final int TIME = 0x44;
    private static final Instant EPOCH = Instant.parse("1904-01-01T00:00:00Z");
    private static final long MAX_SECONDS = 8000L * 365 * 86_400;

    private TdmsType() {}

    /** Returns nothing for a type that is no sample. */
    static Optional<SampleFormat> format(int type, ByteOrder order) {
        return Optional.ofNullable(
                switch (type) {
                    case 1, 2, 3, 4 -> new SampleFormat(false, 'i', 4 << type, order);
                    case 5, 6, 7 -> new SampleFormat(false, 'u', 8 << (type - 5), order);
                    // Shifted by half its range, as the other unsigned types are, it would lose its low bits.
                    case 8 -> new SampleFormat(false, 'i', 64, order);
                    case 0x21 -> new SampleFormat(false, 'i', 8, order);
                    case 9, 0x19 -> new SampleFormat(false, 'f', 32, order);
                    case 10, 0x1A -> new SampleFormat(false, 'f', 64, order);
                    case 0x0B, 0x1B -> new SampleFormat(false, 'f', 80, order);
                    case 0x08000C -> new SampleFormat(true, 'f', 32, order);
                    case 0x10000D -> new SampleFormat(true, 'f', 64, order);
                    default -> null;
                });
    }

    /** Returns zero for strings and unknown types. */
    static int bytes(int type) {
        return type == TIME
                ? 16
                : format(type, ByteOrder.LITTLE_ENDIAN)
                        .map(SampleFormat::bytesPerSample)
                        .orElse(0);
    }

    /** Returns the value at the buffer's position as text; empty for a time that was never set. */
    static String text(int type, ByteBuffer bytes) {
        int at = bytes.position();
        if (type != TIME) {
            return format(type, bytes.order())
                    .map(format -> Double.toString(format.stored(bytes, at) + format.middle()))
                    .orElse("");
        }
        boolean big = bytes.order().equals(ByteOrder.BIG_ENDIAN);
        long seconds = bytes.getLong(big ? at : at + Long.BYTES);
        double fraction = (double) (bytes.getLong(big ? at + Long.BYTES : at) >>> 11) * 0x1p-53;
        return seconds <= 0 || seconds > MAX_SECONDS
                ? ""
                : Times.plus(EPOCH.plusSeconds(seconds), fraction).toString();
    }
}
