package ionlines.journal;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Map;
import java.util.NavigableMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads a journal's records in order. It takes no lock, and follows a journal that is being written. */
public final class JournalReader implements Closeable {
    private final Path directory;
    private final long fromSeq;
    private final Consumer<String> damage;
    private @Nullable Segment segment;
    private long segmentSeq = -1;

    /** Passes over the lists before {@code fromSeq}; {@code damage} is told of all else that is skipped. */
    public JournalReader(Path directory, long fromSeq, Consumer<String> damage) {
        this.directory = directory;
        this.fromSeq = fromSeq;
        this.damage = damage;
    }

    /** Tells whether a directory has ever been a journal. */
    public static boolean isJournal(Path directory) throws IOException {
        return !Segment.in(directory).isEmpty() || Files.exists(directory.resolve(Journal.SEQUENCE_FILE));
    }

    /** Returns the next list, or null if there is none yet. */
    public @Nullable Entry nextList() throws IOException {
        Entry entry = next();
        while (entry != null && (entry.kind() != Entry.Kind.LIST || entry.seq() < fromSeq)) {
            entry = next();
        }
        return entry;
    }

    /** Returns the next record of either kind, from the start of the segment that holds the first wanted list. */
    public @Nullable Entry next() throws IOException {
        while (true) {
            Entry entry = segment == null ? null : segment.next();
            if (entry != null) {
                return entry;
            }
            Map.Entry<Long, Path> following = following();
            if (following == null) {
                return null;
            }
            // The writer may have finished this segment since the look above.
            entry = segment == null ? null : segment.next();
            if (entry != null) {
                return entry;
            }
            reportTail();
            close();
            segmentSeq = following.getKey();
            try {
                segment = new Segment(following.getValue(), damage);
            } catch (NoSuchFileException removed) {
                damage.accept(following.getValue() + ": removed by the size cap before it was read");
            }
        }
    }

    private Map.@Nullable Entry<Long, Path> following() throws IOException {
        NavigableMap<Long, Path> later = Segment.in(directory).tailMap(segmentSeq, false);
        Map.Entry<Long, Path> holding = later.floorEntry(fromSeq);
        return holding == null ? later.firstEntry() : holding;
    }

    /** Reports bytes after the last record, for a reader that has reached the end and will not wait for more. */
    public void reportTail() throws IOException {
        if (segment != null) {
            segment.tail();
        }
    }

    @Override
    public void close() throws IOException {
        if (segment != null) {
            segment.close();
            segment = null;
        }
    }
}
