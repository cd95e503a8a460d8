package ionlines.recording;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.CRC32C;

/** Tells lists of recordings apart by what they hold, without reading them whole. */
public final class Fingerprints {
    private static final int SAMPLED_BYTES = 4096;

    private Fingerprints() {}

    /** Returns a number that follows from each file's size, and from some bytes of its start, its middle and its end. */
    public static long of(List<Path> recordings) {
        return recordings.stream()
                .flatMap(recording -> FileNames.withSamples(recording).stream())
                .mapToLong(Fingerprints::of)
                .reduce(1, (hash, next) -> 1_000_003 * hash + next);
    }

    private static long of(Path file) {
        // A pipe can be read only once.
        if (!Files.isRegularFile(file)) {
            return 0;
        }
        try (FileChannel channel = FileChannel.open(file)) {
            long size = channel.size();
            CRC32C sum = new CRC32C();
            for (long at : new long[] {0, size / 2, Math.max(0, size - SAMPLED_BYTES)}) {
                ByteBuffer bytes = ByteBuffer.allocate(SAMPLED_BYTES);
                channel.read(bytes, at);
                sum.update(bytes.flip());
            }
            return size << Integer.SIZE ^ sum.getValue();
        } catch (IOException toldOfWhenItIsRead) {
            return 0;
        }
    }
}
