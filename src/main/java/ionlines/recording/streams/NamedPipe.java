package ionlines.recording.streams;

import com.sun.jna.Native;
import com.sun.jna.Platform;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.ReadableByteChannel;
import java.nio.file.Path;

/**
 * The reading end of a named pipe, through the C library. Java's own would block in opening it until there is a
 * writer, and for ever if the pipe is meanwhile made anew.
 */
final class NamedPipe implements ReadableByteChannel {
    private static final int O_NONBLOCK = Platform.isLinux() ? 0x800 : 4;
    private static final int EINTR = 4;
    private static final int EAGAIN = Platform.isLinux() ? 11 : 35;
    private static final short POLLIN = 1;
    private static final short POLLHUP = 0x10;
    private static final int WAIT_MS = 100;

    /** Mapped directly, so that a call allocates nothing. */
    private static final class C {
        static {
            Native.register(Platform.C_LIBRARY_NAME);
        }

        static native int open(String path, int flags);

        static native int read(int descriptor, ByteBuffer bytes, int count);

        static native int poll(ByteBuffer requests, int count, int timeoutMs);

        static native int close(int descriptor);

        static native String strerror(int errno);
    }

    private final int descriptor;

    /** A struct pollfd: the descriptor, the events that are wanted, and those that have come. */
    private final ByteBuffer request = ByteBuffer.allocateDirect(8).order(ByteOrder.nativeOrder());

    private volatile boolean closed;

    NamedPipe(Path pipe) throws IOException {
        descriptor = C.open(pipe.toString(), O_NONBLOCK);
        if (descriptor < 0) {
            throw new IOException(C.strerror(Native.getLastError()));
        }
        request.putInt(0, descriptor).putShort(4, POLLIN);
    }

    /** Waits for bytes while there is a writer, and returns -1 at once while there is none. The buffer must be direct. */
    @Override
    public int read(ByteBuffer bytes) throws IOException {
        while (!closed && !Thread.currentThread().isInterrupted()) {
            int count = C.read(descriptor, bytes, bytes.remaining());
            if (count >= 0) {
                bytes.position(bytes.position() + count);
                return count == 0 ? -1 : count;
            }
            int errno = Native.getLastError();
            if (errno != EAGAIN && errno != EINTR) {
                throw new IOException(C.strerror(errno));
            }
            C.poll(request, 1, WAIT_MS);
        }
        throw closed ? new ClosedChannelException() : new ClosedByInterruptException();
    }

    /** Tells whether a writer has come and gone, and has left nothing to read. */
    boolean abandoned() {
        return C.poll(request, 1, 0) > 0 && request.getShort(6) == POLLHUP;
    }

    @Override
    public boolean isOpen() {
        return !closed;
    }

    @Override
    public synchronized void close() {
        if (!closed) {
            closed = true;
            C.close(descriptor);
        }
    }
}
