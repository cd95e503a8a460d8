package ionlines.recording.formats.sigmf;

import ionlines.text.Throttle;
import java.io.IOException;
import java.nio.file.FileStore;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.Locale;
import java.util.function.IntConsumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Deletes the oldest snapshots, to keep within their cap and to leave some of the disk free. It touches only files that
 * are named like snapshots. Any thread may use it.
 */
public final class SnapshotRoom {
    private static final Logger LOG = LoggerFactory.getLogger(SnapshotRoom.class);

    /** What stays free for the journal: this much, or this share of a small disk. */
    private static final long RESERVE_BYTES = 64_000_000;

    private static final double RESERVE_SHARE = 0.05;

    /** A station that was killed may have left an unfinished one. */
    private static final Pattern DATA_NAME =
            Pattern.compile("list-\\d{8}T\\d{9}Z-\\d{12,}(-event|-request|-failed)?\\.sigmf-data(\\.part)?");

    private static final DateTimeFormatter STAMP = DateTimeFormatter.ofPattern(
                    "'list-'uuuuMMdd'T'HHmmssSSS'Z'", Locale.ROOT)
            .withZone(ZoneOffset.UTC);

    private static final Throttle EVICTION_LOG = new Throttle();

    private SnapshotRoom() {}

    /** Returns how a new snapshot's name begins. The time keeps names apart and in order where numbers start anew. */
    static String stem(long seq) {
        return String.format(Locale.ROOT, "%s-%012d", STAMP.format(Instant.now()), seq);
    }

    /** Makes room for so many bytes. If the disk has none even without the others, they stay and it throws. */
    static void make(Path directory, long bytes, long maxBytes, IntConsumer onEvicted) throws IOException {
        Deque<Path> kept = oldestFirst(directory);
        long keptBytes = kept.stream().mapToLong(SnapshotRoom::bytesOf).sum();
        if (lackingBytes(directory) + bytes > keptBytes) {
            throw new IOException("what is left of the disk stays free for the journal; free some space");
        }
        while (!kept.isEmpty() && keptBytes + bytes > maxBytes) {
            keptBytes -= delete(kept.remove());
        }
        onEvicted.accept(evict(directory, kept, lackingBytes(directory) + bytes));
    }

    /** Frees the reserve on a disk that something else has filled, and returns how many snapshots went for it. */
    public static int giveWay(Path directory) {
        try {
            return evict(directory, oldestFirst(directory), lackingBytes(directory));
        } catch (IOException e) {
            LOG.debug("the snapshots in {} cannot give way", directory, e);
            return 0;
        }
    }

    /** Returns what is missing of the reserve, which is negative if more is free. */
    private static long lackingBytes(Path directory) throws IOException {
        FileStore disk = Files.getFileStore(directory);
        // Some shares tell no size at all.
        return disk.getTotalSpace() == 0
                ? Long.MIN_VALUE / 2
                : Math.min(RESERVE_BYTES, (long) (RESERVE_SHARE * (double) disk.getTotalSpace()))
                        - disk.getUsableSpace();
    }

    private static synchronized int evict(Path directory, Deque<Path> kept, long bytes) throws IOException {
        int count = 0;
        for (long freed = 0; freed < bytes && !kept.isEmpty(); count++) {
            freed += delete(kept.remove());
        }
        if (count > 0 && EVICTION_LOG.allows()) {
            LOG.warn(
                    "{}: the disk is full, so old snapshots give way; free some space, or lower snapshot.max-size.",
                    directory);
        }
        return count;
    }

    /** One that is stamped in the future was made before the clock was set back, and so before all others. */
    private static Deque<Path> oldestFirst(Path directory) throws IOException {
        try (Stream<Path> files = Files.list(directory)) {
            String now = STAMP.format(Instant.now());
            return files.filter(file -> DATA_NAME.matcher(name(file)).matches())
                    .sorted(Comparator.comparing((Path file) ->
                                    name(file).substring(0, now.length()).compareTo(now) <= 0)
                            .thenComparing(Comparator.naturalOrder()))
                    .collect(Collectors.toCollection(ArrayDeque::new));
        }
    }

    private static String name(Path file) {
        return String.valueOf(file.getFileName());
    }

    private static long bytesOf(Path data) {
        return data.toFile().length() + SnapshotFolder.META_BYTES;
    }

    /** Returns the bytes that it has freed. */
    private static long delete(Path data) throws IOException {
        long bytes = bytesOf(data);
        Files.deleteIfExists(data.resolveSibling(name(data).replace(SigmfReader.DATA, SigmfReader.META)));
        Files.deleteIfExists(data);
        return bytes;
    }
}
