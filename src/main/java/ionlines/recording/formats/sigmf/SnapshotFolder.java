package ionlines.recording.formats.sigmf;

import ionlines.model.InputException;
import ionlines.model.SampleBlock;
import ionlines.model.SampleSource;
import ionlines.model.StreamInfo;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.Stream;

/** A directory of SigMF recordings within a size cap. */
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

    private final Path directory;
    private final long maxBytes;
    private final IntConsumer onEvicted;

    /** {@code onEvicted} hears how many snapshots were deleted below the cap, for lack of disk. */
    public SnapshotFolder(Path directory, long maxBytes, IntConsumer onEvicted) {
        this.onEvicted = onEvicted;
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
        make(directory);
        try {
            SnapshotRoom.make(directory, (long) count * planes.length * Float.BYTES + META_BYTES, maxBytes, onEvicted);
            Path meta = directory.resolve(SnapshotRoom.stem(seq) + cause.suffix + SigmfReader.META);
            SigmfWriter.write(List.of(new ArraySource(info, planes, count)), meta, description);
            return meta;
        } catch (IOException e) {
            throw InputException.of(directory, "make room for a snapshot", e);
        }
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
