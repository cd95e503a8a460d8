package ionlines.journal;

import ionlines.model.InputException;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The writing end of a journal. One thread appends, and must never be interrupted, which would close the files. */
public final class Journal implements Closeable {
    static final String SEQUENCE_FILE = "sequence";

    private static final Logger LOG = LoggerFactory.getLogger(Journal.class);
    private static final long MAX_SEGMENT_BYTES = 8_000_000;
    /** The cap removes a whole segment at a time, which should be a small share of the history. */
    private static final int MIN_SEGMENTS = 16;

    private final Path directory;
    private final long maxBytes;
    private byte[] run;
    private DirectoryLock lock;
    /** Remembers the numbers that were given out, even if their records are later cut off or deleted. */
    private final NumberFile sequence;

    private final NavigableMap<Long, Long> segmentBytes = new TreeMap<>();
    private long totalBytes;
    private @Nullable FileChannel channel;
    private boolean runWritten;
    private boolean displaced;
    private volatile long firstSeq;
    private volatile long nextSeq;

    private Journal(Path directory, long maxBytes, String run, DirectoryLock lock) throws IOException {
        this.directory = directory;
        this.maxBytes = maxBytes;
        this.run = run.getBytes(StandardCharsets.UTF_8);
        this.lock = lock;
        sequence = new NumberFile(directory.resolve(SEQUENCE_FILE));
    }

    /** Opens or creates a journal; {@code run} is the JSON that describes this run, and heads each of its segments. */
    public static Journal open(Path directory, long maxBytes, String run) {
        try {
            if (Files.exists(directory) && !Files.isDirectory(directory)) {
                throw new InputException(directory + ": not a directory; set journal.directory to one");
            }
            Files.createDirectories(directory);
            Closeable opened = new DirectoryLock(directory);
            try {
                Journal journal = new Journal(directory, maxBytes, run, (DirectoryLock) opened);
                opened = journal;
                journal.recover();
                return journal;
            } catch (IOException | RuntimeException e) {
                opened.close();
                throw e;
            }
        } catch (IOException e) {
            throw InputException.of(directory, "open the journal", e);
        }
    }

    private void recover() throws IOException {
        nextSeq = Math.max(survey(), sequence.read(1).map(numbers -> numbers[0]).orElse(0L));
        firstSeq = segmentBytes.isEmpty() ? nextSeq : segmentBytes.firstKey();
    }

    /** Measures the segments, and returns the first number that none of them holds. */
    private long survey() throws IOException {
        segmentBytes.clear();
        totalBytes = 0;
        NavigableMap<Long, Path> segments = Segment.in(directory);
        for (Map.Entry<Long, Path> segment : segments.entrySet()) {
            resize(segment.getKey(), Files.size(segment.getValue()));
        }
        return segments.isEmpty() ? 0 : recoverLast(segments.lastKey());
    }

    /** Takes up a folder that was deleted or replaced under the running station, whose next list is {@code seq}. */
    private void reopen(long seq) throws IOException {
        closeSegment();
        lock.close();
        Files.createDirectories(directory);
        try {
            lock = new DirectoryLock(directory);
        } catch (InputException inUse) {
            throw new IOException("another station has taken the folder", inUse);
        }
        if (survey() > seq) {
            throw new IOException("the folder was replaced by one that holds later lists; restart the station");
        }
        firstSeq = segmentBytes.isEmpty() ? seq : segmentBytes.firstKey();
        LOG.warn("{}: the folder was deleted or replaced; going on in it from list {}.", directory, seq);
    }

    /** Returns what tells a file from another of the same name, or null if there is none. */
    static @Nullable Object identity(Path file) throws IOException {
        try {
            return Files.readAttributes(file, BasicFileAttributes.class).fileKey();
        } catch (NoSuchFileException e) {
            return null;
        }
    }

    /** Cuts off a torn record, which nobody can have seen, and returns the first number that is certainly free. */
    private long recoverLast(long segmentSeq) throws IOException {
        Path file = Segment.file(directory, segmentSeq);
        try (Segment segment = new Segment(file, message -> LOG.warn("{}.", message));
                FileChannel writable = FileChannel.open(file, StandardOpenOption.WRITE)) {
            long next = segmentSeq;
            for (Entry entry = segment.next(); entry != null; entry = segment.next()) {
                next = entry.seq() + (entry.kind() == Entry.Kind.LIST ? 1 : 0);
            }
            Segment.Tail tail = segment.tail();
            if (tail == Segment.Tail.TORN) {
                writable.truncate(segment.position());
                resize(segmentSeq, segment.position());
            }
            // A killed process may have left whole records unsynced, and they are about to be sent.
            writable.force(false);
            return tail == Segment.Tail.DAMAGED ? next + 1 : next;
        }
    }

    private void resize(long segmentSeq, long bytes) {
        totalBytes += bytes - segmentBytes.getOrDefault(segmentSeq, 0L);
        segmentBytes.put(segmentSeq, bytes);
    }

    /** Replaces the description of the run, from the next list on. */
    public void describe(String json) {
        run = json.getBytes(StandardCharsets.UTF_8);
        runWritten = false;
    }

    public Path directory() {
        return directory;
    }

    /** Returns the lowest number that the cap has left. Any thread may ask. */
    public long firstSeq() {
        return firstSeq;
    }

    /** Returns one more than the number of the last list that is synced. Any thread may ask. */
    public long nextSeq() {
        return nextSeq;
    }

    /**
     * Writes and syncs as many of the lists as fit in one segment, and at least one. After a failure, call it again
     * with the same lists.
     *
     * @return how many it wrote
     */
    public int append(List<Entry> lists) throws IOException {
        Entry first = lists.get(0);
        displaced |= !lock.holds();
        if (displaced) {
            reopen(first.seq());
            displaced = false;
        }
        FileChannel out = segmentFor(first.seq());
        long start = segmentBytes.lastEntry().getValue();
        List<ByteBuffer> records = new ArrayList<>();
        if (!runWritten) {
            records.add(RecordFormat.encode(new Entry(Entry.Kind.RUN, first.seq(), first.time(), run)));
        }
        long end = start + (runWritten ? 0 : RecordFormat.size(run.length));
        int count = 0;
        do {
            ByteBuffer record = RecordFormat.encode(lists.get(count++));
            records.add(record);
            end += record.remaining();
        } while (count < lists.size() && end < fullBytes());
        makeRoom(end - start);

        // A failed attempt may have left a piece behind.
        out.truncate(start).position(start);
        ByteBuffer[] pieces = records.toArray(ByteBuffer[]::new);
        while (pieces[pieces.length - 1].hasRemaining()) {
            out.write(pieces);
        }
        out.force(false);
        long next = lists.get(count - 1).seq() + 1;
        sequence.write(next);
        resize(segmentBytes.lastKey(), end);
        runWritten = true;
        nextSeq = next;
        return count;
    }

    private long fullBytes() {
        return Math.min(MAX_SEGMENT_BYTES, maxBytes / MIN_SEGMENTS);
    }

    private FileChannel segmentFor(long seq) throws IOException {
        boolean full = segmentBytes.isEmpty()
                || (segmentBytes.lastEntry().getValue() >= fullBytes() && seq > segmentBytes.lastKey());
        // Writing to a file that somebody has deleted would succeed, and lose everything.
        boolean deleted = !full && !Files.exists(Segment.file(directory, segmentBytes.lastKey()));
        if (channel != null && !full && !deleted) {
            return channel;
        }
        closeSegment();
        if (deleted) {
            LOG.warn("{}: the newest segment was deleted; starting another.", directory);
            resize(segmentBytes.lastKey(), 0);
        }
        long segmentSeq = full || deleted ? seq : segmentBytes.lastKey();
        try (FileChannel folder = FileChannel.open(directory)) {
            Path file = Segment.file(directory, segmentSeq);
            if (!Files.exists(file)) {
                Files.createFile(file);
            }
            folder.force(true);
            FileChannel opened = FileChannel.open(file, StandardOpenOption.WRITE);
            channel = opened;
            segmentBytes.putIfAbsent(segmentSeq, 0L);
            runWritten = false;
            return opened;
        }
    }

    private void makeRoom(long bytes) throws IOException {
        while (totalBytes + bytes > maxBytes && segmentBytes.size() > 1) {
            Files.deleteIfExists(Segment.file(directory, segmentBytes.firstKey()));
            totalBytes -= segmentBytes.pollFirstEntry().getValue();
            firstSeq = segmentBytes.firstKey();
        }
    }

    private void closeSegment() throws IOException {
        FileChannel open = channel;
        channel = null;
        if (open != null) {
            open.close();
        }
    }

    @Override
    public void close() throws IOException {
        DirectoryLock held = lock;
        try (held;
                sequence) {
            closeSegment();
        }
    }
}
