package ionlines.recording;

import ionlines.model.InputException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A file that is read at any position. Small reads that lie close together share one system call. */
public final class FileBytes implements Bytes {
    private static final Logger LOG = LoggerFactory.getLogger(FileBytes.class);
    private static final int WINDOW_BYTES = 2048;

    private final Path file;
    private final FileChannel channel;
    private final long size;
    private final ByteBuffer window = ByteBuffer.allocate(WINDOW_BYTES).limit(0);
    private long windowStart;

    public FileBytes(Path file) {
        this.file = file;
        size = sizeOf(file);
        try {
            channel = FileChannel.open(file);
        } catch (IOException e) {
            throw InputException.of(file, "read", e);
        }
    }

    public static long sizeOf(Path file) {
        try {
            return Files.size(file);
        } catch (IOException e) {
            throw InputException.of(file, "read", e);
        }
    }

    /** Returns bytes as text, one character to a byte, for matching signatures. */
    public static String latin(ByteBuffer bytes, int from, int length) {
        int start = Math.min(from, bytes.limit());
        return new String(copy(bytes, start, Math.min(length, bytes.limit() - start)), StandardCharsets.ISO_8859_1);
    }

    public static byte[] copy(ByteBuffer bytes, int from, int length) {
        byte[] part = new byte[length];
        bytes.get(from, part);
        return part;
    }

    public Path file() {
        return file;
    }

    public long size() {
        return size;
    }

    /** Returns a little-endian copy, which is shorter than {@code length} at the end of the file. */
    public ByteBuffer at(long position, int length) {
        ByteBuffer bytes = ByteBuffer.allocate((int) Math.max(0, Math.min(length, size - position)));
        read(bytes, position);
        return bytes.flip().order(ByteOrder.LITTLE_ENDIAN);
    }

    @Override
    public void read(ByteBuffer into, long position) {
        int length = into.remaining();
        if (length == 0 || length > WINDOW_BYTES / 2 || position + length > size) {
            fill(into, position);
            return;
        }
        if (position < windowStart || position + length > windowStart + window.limit()) {
            windowStart = position;
            fill(window.clear().limit((int) Math.min(WINDOW_BYTES, size - position)), position);
        }
        into.put(into.position(), window, (int) (position - windowStart), length)
                .position(into.limit());
    }

    private void fill(ByteBuffer into, long position) {
        try {
            for (long at = position; into.hasRemaining(); ) {
                int count = channel.read(into, at);
                if (count < 0) {
                    throw new InputException(
                            file + ": shrank while it was read, at byte " + at + "; wait until it is complete");
                }
                at += count;
            }
        } catch (IOException e) {
            throw InputException.of(file, "read byte " + position, e);
        }
    }

    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException e) {
            LOG.debug("closing {} failed", file, e);
        }
    }
}
