package ionlines.recording.streams;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.OptionalLong;

/**
 * What GNU Radio's ZMQ sinks put before the samples if they pass tags: a signature of three bytes, the count of the first
 * sample, the number of tags, and the tags. Each is a count and three values in GNU Radio's own serial form.
 */
final class GnuRadioHeader {
    private static final int BYTES = 19;

    private GnuRadioHeader() {}

    /**
     * Moves past the header if there is one, and returns its count.
     *
     * @throws IllegalArgumentException if its end cannot be found
     */
    static OptionalLong pass(ByteBuffer message) {
        message.order(ByteOrder.LITTLE_ENDIAN);
        // With the zeros at the top of the number of tags, samples do not look like this by chance.
        if (message.limit() < BYTES || (message.getInt(0) & 0xFFFFFF) != 0x015FF0 || message.getLong(11) >>> 16 != 0) {
            return OptionalLong.empty();
        }
        long count = message.getLong(3);
        long tags = message.getLong(11);
        message.position(BYTES).order(ByteOrder.BIG_ENDIAN);
        try {
            for (; tags > 0; tags--) {
                message.getLong();
                for (long values = 3; values > 0; values--) {
                    values += passValue(message);
                }
            }
        } catch (BufferUnderflowException e) {
            throw new IllegalArgumentException("cut", e);
        }
        return OptionalLong.of(count);
    }

    /** Returns how many further values belong to it. */
    private static long passValue(ByteBuffer bytes) {
        int type = bytes.get();
        int length =
                switch (type) {
                    case 0, 1, 6, 7, 8, 9, 12 -> 0; // true, false, nil, pair, vector, dictionary, tuple
                    case 2 -> Short.toUnsignedInt(bytes.getShort()); // symbol
                    case 3 -> Integer.BYTES;
                    case 4, 11, 13 -> Long.BYTES;
                    case 5 -> 2 * Double.BYTES;
                    default -> throw new IllegalArgumentException("type " + type);
                };
        bytes.position(bytes.position() + length);
        return type == 7 || type == 9 ? 2 : type == 8 || type == 12 ? Integer.toUnsignedLong(bytes.getInt()) : 0;
    }
}
