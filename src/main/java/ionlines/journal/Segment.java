package ionlines.journal;

import ionlines.model.InputException;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads one file of a journal, which may still be growing, and steps over damage. */
final class Segment implements Closeable {
    private static final Pattern NAME = Pattern.compile("(0\\d{18})\\.journal");
    private static final int SCAN_BYTES = 1 << 16;

    /** What follows the last whole record. */
    enum Tail {
        NOTHING,
        /** The beginning of a record, as a crash leaves it. */
        TORN,
        DAMAGED
    }

    private final Path file;
    private final FileChannel channel;
    private final Consumer<String> damage;
    private long position;

    Segment(Path file, Consumer<String> damage) throws IOException {
        this.file = file;
        this.damage = damage;
        channel = FileChannel.open(file);
    }

    static Path file(Path directory, long firstSeq) {
        return directory.resolve(String.format(Locale.ROOT, "%019d.journal", firstSeq));
    }

    /** Returns the directory's segments by the number of their first list. */
    static NavigableMap<Long, Path> in(Path directory) throws IOException {
        NavigableMap<Long, Path> segments = new TreeMap<>();
        try (Stream<Path> files = Files.list(directory)) {
            files.forEach(file -> {
                Matcher name = NAME.matcher(file.getFileName().toString());
                if (name.matches()) {
                    segments.put(Long.parseLong(name.group(1)), file);
                }
            });
        }
        return segments;
    }

    /** Returns the next whole record, or null if there is none yet. */
    @Nullable
    Entry next() throws IOException {
        for (long at = position; at >= 0; at = nextMark(at + 1)) {
            Entry entry = entryAt(at);
            if (entry != null) {
                if (at > position) {
                    damage.accept(file + ": bytes " + position + " to " + (at - 1) + " are damaged, and were skipped");
                }
                position = at + RecordFormat.size(entry.json().length);
                return entry;
            }
        }
        return null;
    }

    /** Returns where the last record that was read ends. */
    long position() {
        return position;
    }

    /** Says, and reports, what is left once {@link #next} has returned null. */
    Tail tail() throws IOException {
        long left = channel.size() - position;
        if (left <= 0) {
            return Tail.NOTHING;
        }
        boolean torn = left < RecordFormat.HEADER_BYTES
                || headerAt(position)
                        .filter(header -> RecordFormat.size(header.jsonBytes()) > left)
                        .isPresent();
        damage.accept(file + ": the record from byte " + position + " on is " + (torn ? "unfinished" : "damaged")
                + ", and was skipped");
        return torn ? Tail.TORN : Tail.DAMAGED;
    }

    private Optional<RecordFormat.Header> headerAt(long at) throws IOException {
        ByteBuffer bytes = read(at, RecordFormat.HEADER_BYTES);
        return bytes.hasRemaining() ? Optional.empty() : RecordFormat.header(bytes);
    }

    private @Nullable Entry entryAt(long at) throws IOException {
        RecordFormat.Header header = headerAt(at).orElse(null);
        if (header == null) {
            return null;
        }
        if (header.version() != RecordFormat.VERSION) {
            throw new InputException(file + ": byte " + at + ": journal format " + header.version()
                    + " is not known to this release; use a newer ionlines");
        }
        int length = header.jsonBytes();
        ByteBuffer body = read(at + RecordFormat.HEADER_BYTES, length + Integer.BYTES);
        if (body.hasRemaining()) {
            return null;
        }
        byte[] json = new byte[length];
        body.flip().get(json);
        return body.getInt() == RecordFormat.checksum(json, length) ? header.entry(json) : null;
    }

    /** Returns the next place where a record could start, or -1. */
    private long nextMark(long from) throws IOException {
        for (long at = from; at < channel.size(); at += SCAN_BYTES - Integer.BYTES) {
            ByteBuffer bytes = read(at, (int) Math.max(0, Math.min(SCAN_BYTES, channel.size() - at)));
            for (int i = 0; i + Integer.BYTES <= bytes.position(); i++) {
                if (bytes.getInt(i) == RecordFormat.MARK) {
                    return at + i;
                }
            }
        }
        return -1;
    }

    private ByteBuffer read(long at, int count) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(count);
        int read = 0;
        while (bytes.hasRemaining() && read >= 0) {
            read = channel.read(bytes, at + bytes.position());
        }
        return bytes;
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }
}
