package ionlines.recording;

import java.nio.ByteBuffer;

/** Stored bytes: a file, or a member of an archive. */
public interface Bytes extends AutoCloseable {
    /** Fills the rest of the buffer with the bytes from {@code position} on. */
    void read(ByteBuffer into, long position);

    @Override
    void close();
}
