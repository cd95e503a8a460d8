package ionlines.recording.formats.sigmf;

import ionlines.model.InputException;
import ionlines.model.SampleBlock;
import ionlines.model.SampleSource;
import ionlines.model.StreamInfo;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A directory of SigMF recordings within a size cap. It deletes only files that are named like its own. */
public final class SnapshotFolder {
    /** What is set aside for a metadata file. */
    public static final int META_BYTES = 4096;

    /** The name of the file that asks a station for a snapshot. */
    public static final String REQUEST = "request";

    /** Why a snapshot was taken, which its name tells. */
    public enum Cause {
        LIST(""),
        EVENT("-event"),
        REQUEST("-request"),
        FAILURE("-failed");

        private final String suffix;

        Cause(String suffix) {
            this.suffix = suffix;
        }
    }

    private static final Pattern DATA_NAME =
            Pattern.compile("list-\\d{8}T\\d{9}Z-\\d{12,}(-event|-request|-failed)?\\.sigmf-data");
    private static final DateTimeFormatter STAMP =
            DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmssSSS'Z'", Locale.ROOT).withZone(ZoneOffset.UTC);

    private final Path directory;
    private final long maxBytes;

    public SnapshotFolder(Path directory, long maxBytes) {
        this.directory = directory;
        this.maxBytes = maxBytes;
    }

    /** Makes the directory, if it is not there. */
    public static void make(Path directory) {
        try {
            Files.createDirectories(directory);
        } catch (IOException e) {
            throw InputException.of(directory, "make snapshot.directory", e);
        }
    }

    /** Returns the metadata files of the finished snapshots that were requested. */
    public static List<Path> requested(Path directory) throws IOException {
        try (Stream<Path> files = Files.list(directory)) {
            return files.filter(file -> file.toString().endsWith(Cause.REQUEST.suffix + SigmfReader.META))
                    .toList();
        }
    }

    /** Writes the first {@code count} samples of the planes and returns the metadata file, or leaves nothing behind. */
    public Path write(Cause cause, long seq, String description, StreamInfo info, float[][] planes, int count)
            throws InterruptedException {
        // The time keeps names apart and in order where, without a journal, numbers start anew.
        Path meta = directory.resolve(String.format(
                Locale.ROOT, "list-%s-%012d%s", STAMP.format(Instant.now()), seq, cause.suffix + SigmfReader.META));
        make(directory);
        try {
            makeRoom((long) count * planes.length * Float.BYTES + META_BYTES);
            SigmfWriter.write(List.of(new ArraySource(info, planes, count)), meta, description);
            return meta;
        } catch (IOException e) {
            throw InputException.of(directory, "make room for a snapshot", e);
        }
    }

    private void makeRoom(long bytes) throws IOException {
        List<Path> newestFirst;
        try (Stream<Path> files = Files.list(directory)) {
            newestFirst = files.filter(file ->
                            DATA_NAME.matcher(file.getFileName().toString()).matches())
                    .sorted(Comparator.reverseOrder())
                    .toList();
        }
        long total = bytes;
        for (Path data : newestFirst) {
            total += Files.size(data) + META_BYTES;
            if (total > maxBytes) {
                delete(data);
            }
        }
    }

    private static void delete(Path data) throws IOException {
        Files.deleteIfExists(
                data.resolveSibling(data.getFileName().toString().replace(SigmfReader.DATA, SigmfReader.META)));
        Files.deleteIfExists(data);
    }

    /** Samples in memory, as a source. */
    private static final class ArraySource implements SampleSource {
        private final StreamInfo info;
        private final float[][] planes;
        private final int count;
        private int position;

        ArraySource(StreamInfo info, float[][] planes, int count) {
            this.info = info;
            this.planes = planes;
            this.count = count;
        }

        @Override
        public StreamInfo info() {
            return info;
        }

        @Override
        public boolean live() {
            return false;
        }

        @Override
        public boolean read(SampleBlock block) {
            int length = Math.min(block.capacity(), count - position);
            for (int p = 0; p < planes.length; p++) {
                System.arraycopy(planes[p], position, block.plane(p), 0, length);
            }
            block.describe(position, length, true);
            position += length;
            return length > 0;
        }

        @Override
        public void close() {}
    }
}
