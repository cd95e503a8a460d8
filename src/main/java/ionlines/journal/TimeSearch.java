package ionlines.journal;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;

/**
 * Finds the lists of a range of time, in steps of bounded work. For one thread at a time.
 *
 * <p>Times may run backwards, as when recordings are replayed, so every segment is looked at. The search begins where
 * the range would lie if they did not, and remembers which times each segment holds.
 */
public final class TimeSearch {
    /** A step ends with the segment that brings it to this many bytes: about a tenth of a second. */
    private static final long STEP_BYTES = 8_000_000;

    /** What a look at a header or at a file's size is charged, since a disk reads no less than a page. */
    private static final long LOOK_BYTES = 4096;

    /**
     * How far a search has come.
     *
     * @param resumeAt what to give to the next step; empty after the last
     * @param searched the share of the segments that this step and the earlier ones have covered
     * @param damage how many damaged stretches this step has skipped
     */
    public record Step(OptionalLong resumeAt, double searched, int damage) {}

    /** The times in a segment, in whole seconds since 1970, as they were at that size and date of the file. */
    private record Times(long bytes, FileTime modified, long earliestS, long latestS) {}

    private final Path directory;
    private final Map<Path, Times> known = new HashMap<>();
    private long spentBytes;
    private int damage;

    public TimeSearch(Path directory) {
        this.directory = directory;
    }

    /** Returns the time of the first record that the size cap has left. */
    public Optional<Instant> beginning() throws IOException {
        Map.Entry<Long, Path> first = Segment.in(directory).firstEntry();
        return first == null ? Optional.empty() : firstTime(first.getValue());
    }

    /** Hands over some of the lists from {@code from} until before {@code to}; all steps together give each once. */
    public Step step(Instant from, Instant to, OptionalLong resumeAt, Consumer<Entry> found) throws IOException {
        NavigableMap<Long, Path> segments = Segment.in(directory);
        known.keySet().retainAll(new HashSet<>(segments.values()));
        long likely = lastBefore(segments, to);
        List<Long> order = new ArrayList<>(segments.headMap(likely, true).descendingKeySet());
        order.addAll(segments.tailMap(likely, false).descendingKeySet());
        int done = resumeAt.isEmpty() ? 0 : order.indexOf(resumeAt.getAsLong());
        // The size cap has taken that segment since the last step, and all older ones with it.
        done = done < 0 ? segments.headMap(likely, true).size() : done;
        spentBytes = 0;
        damage = 0;
        for (; done < order.size() && spentBytes < STEP_BYTES; done++) {
            try {
                search(Segment.file(directory, order.get(done)), from, to, found);
            } catch (NoSuchFileException removedByTheCap) {
                spentBytes += LOOK_BYTES;
            }
        }
        return done == order.size()
                ? new Step(OptionalLong.empty(), 1, damage)
                : new Step(OptionalLong.of(order.get(done)), (double) done / order.size(), damage);
    }

    /** Bisects for the last segment that begins before a time. */
    private static long lastBefore(NavigableMap<Long, Path> segments, Instant time) throws IOException {
        List<Map.Entry<Long, Path>> all = List.copyOf(segments.entrySet());
        int low = -1;
        for (int high = all.size(); high - low > 1; ) {
            int middle = (low + high) / 2;
            if (firstTime(all.get(middle).getValue()).map(time::isAfter).orElse(true)) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return low < 0 ? -1 : all.get(low).getKey();
    }

    private static Optional<Instant> firstTime(Path file) throws IOException {
        try (FileChannel channel = FileChannel.open(file)) {
            return header(channel, 0).map(header -> Instant.ofEpochSecond(header.seconds(), header.nanos()));
        } catch (NoSuchFileException removedByTheCap) {
            return Optional.empty();
        }
    }

    private void search(Path file, Instant from, Instant to, Consumer<Entry> found) throws IOException {
        Times times = times(file);
        if (times.latestS() < from.getEpochSecond() || times.earliestS() > to.getEpochSecond()) {
            return;
        }
        spentBytes += times.bytes();
        try (Segment segment = new Segment(file, message -> damage++)) {
            for (Entry entry = segment.next(); entry != null; entry = segment.next()) {
                if (entry.kind() == Entry.Kind.LIST
                        && !entry.time().isBefore(from)
                        && entry.time().isBefore(to)) {
                    found.accept(entry);
                }
            }
        }
    }

    private Times times(Path file) throws IOException {
        BasicFileAttributes now = Files.readAttributes(file, BasicFileAttributes.class);
        spentBytes += LOOK_BYTES;
        Times times = known.get(file);
        if (times == null || times.bytes() != now.size() || !times.modified().equals(now.lastModifiedTime())) {
            times = readTimes(file, now);
            known.put(file, times);
        }
        return times;
    }

    /** Goes from header to header. Behind one that is damaged, there may be any time. */
    private Times readTimes(Path file, BasicFileAttributes now) throws IOException {
        long earliestS = Long.MAX_VALUE;
        long latestS = Long.MIN_VALUE;
        try (FileChannel channel = FileChannel.open(file)) {
            for (long at = 0; at + RecordFormat.HEADER_BYTES <= now.size(); ) {
                RecordFormat.Header header = header(channel, at).orElse(null);
                if (header == null) {
                    return new Times(now.size(), now.lastModifiedTime(), Long.MIN_VALUE, Long.MAX_VALUE);
                }
                earliestS = Math.min(earliestS, header.seconds());
                latestS = Math.max(latestS, header.seconds());
                int bytes = RecordFormat.size(header.jsonBytes());
                at += bytes;
                spentBytes += Math.min(LOOK_BYTES, bytes);
            }
        }
        return new Times(now.size(), now.lastModifiedTime(), earliestS, latestS);
    }

    private static Optional<RecordFormat.Header> header(FileChannel channel, long at) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(RecordFormat.HEADER_BYTES);
        return channel.read(bytes, at) < bytes.capacity() ? Optional.empty() : RecordFormat.header(bytes);
    }
}
