package ionlines.recording.streams;

import ionlines.model.Tuning;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * What GNU Radio's ZMQ sinks put before the samples if they pass tags: a signature of three bytes, the count of the first
 * sample, the number of tags, and the tags. Each is a count, and a key, a value and a sender in GNU Radio's serial form.
 *
 * @param times the rx_time tags, in their order
 * @param tuning what the tags rx_freq and rx_rate have said so far
 */
record GnuRadioHeader(long count, List<Time> times, Tuning tuning) {
    private static final int BYTES = 19;

    /** When the radio took the sample of this count. One double would not resolve a sample. */
    record Time(long count, double wholeS, double fractionS) {}

    /**
     * Moves past the header if there is one.
     *
     * @throws IllegalArgumentException if its end cannot be found
     */
    static Optional<GnuRadioHeader> read(ByteBuffer message, Tuning earlier) {
        message.order(ByteOrder.LITTLE_ENDIAN);
        // With the zeros at the top of the number of tags, samples do not look like this by chance.
        if (message.limit() < BYTES || (message.getInt(0) & 0xFFFFFF) != 0x015FF0 || message.getLong(11) >>> 16 != 0) {
            return Optional.empty();
        }
        long count = message.getLong(3);
        long tags = message.getLong(11);
        message.position(BYTES).order(ByteOrder.BIG_ENDIAN);
        List<Time> times = new ArrayList<>();
        Tuning tuning = earlier;
        try {
            for (; tags > 0; tags--) {
                long at = Long.reverseBytes(message.getLong());
                List<Object> key = value(message);
                List<Object> value = value(message);
                value(message);
                double[] numbers = value.stream()
                        .filter(Double.class::isInstance)
                        .mapToDouble(Double.class::cast)
                        .toArray();
                if (key.contains("rx_time") && numbers.length == 2) {
                    times.add(new Time(at, numbers[0], numbers[1]));
                } else if (key.contains("rx_freq") && numbers.length == 1) {
                    tuning = new Tuning(numbers[0], tuning.rateHz());
                } else if (key.contains("rx_rate") && numbers.length == 1) {
                    tuning = new Tuning(tuning.centerHz(), numbers[0]);
                }
            }
        } catch (BufferUnderflowException e) {
            throw new IllegalArgumentException("cut", e);
        }
        times.sort(Comparator.comparingLong(Time::count));
        return Optional.of(new GnuRadioHeader(count, times, tuning));
    }

    /** Returns the first few symbols and real numbers of a value, however they are nested. */
    private static List<Object> value(ByteBuffer bytes) {
        List<Object> found = new ArrayList<>();
        for (long left = 1; left > 0; left--) {
            int type = bytes.get();
            switch (type) {
                case 0, 1, 6 -> {} // true, false, nil
                case 7, 9 -> left += 2; // pair, dictionary
                case 8, 12 -> left += Integer.toUnsignedLong(bytes.getInt()); // vector, tuple
                case 2 -> found.add(symbol(bytes));
                case 3 -> found.add((double) bytes.getInt());
                case 4 -> found.add(bytes.getDouble());
                case 11, 13 -> found.add((double) bytes.getLong());
                case 5 -> bytes.position(bytes.position() + 2 * Double.BYTES); // complex
                default -> throw new IllegalArgumentException("type " + type);
            }
            found.subList(Math.min(found.size(), 3), found.size()).clear();
        }
        return found;
    }

    private static String symbol(ByteBuffer bytes) {
        byte[] letters = new byte[Short.toUnsignedInt(bytes.getShort())];
        bytes.get(letters);
        return new String(letters, StandardCharsets.ISO_8859_1);
    }
}
