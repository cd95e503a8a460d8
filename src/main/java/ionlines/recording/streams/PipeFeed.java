package ionlines.recording.streams;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.ReadableByteChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Standard input or a named pipe. Each writer of a pipe that is opened again gives one stretch. */
public final class PipeFeed implements Feed {
    private static final Logger LOG = LoggerFactory.getLogger(PipeFeed.class);

    /** A new writer is held up this long at most, which a receiver's own buffers bridge. */
    private static final long POLL_MS = 10;

    /** Opening a named pipe blocks until it has a writer, so it is put off until the first read. */
    public interface Opener {
        ReadableByteChannel open() throws IOException;
    }

    private final Opener opener;
    private final Optional<Path> reopened;
    private final double liveRateHz;
    private final AtomicLong looks = new AtomicLong();

    /** The byte that showed a new writer. */
    private final ByteBuffer first = ByteBuffer.allocate(1).flip();

    private volatile @Nullable ReadableByteChannel channel;
    private volatile boolean reconnecting;
    private Optional<Object> inode = Optional.empty();

    /** Ends with its writer. */
    public PipeFeed(Opener opener) {
        this(opener, Optional.empty(), 0);
    }

    private PipeFeed(Opener opener, Optional<Path> reopened, double liveRateHz) {
        this.opener = opener;
        this.reopened = reopened;
        this.liveRateHz = liveRateHz;
    }

    /** Goes on with the next writer. The time without one is lost at {@code liveRateHz}, and is one sample at least. */
    public static PipeFeed reopening(Path pipe, double liveRateHz) {
        return new PipeFeed(() -> FileChannel.open(pipe), Optional.of(pipe), liveRateHz);
    }

    private ReadableByteChannel channel() throws IOException {
        ReadableByteChannel in = channel;
        if (in == null) {
            in = opener.open();
            channel = in;
            inode = currentInode();
        }
        return in;
    }

    /** Returns nothing while there is no pipe of its name. */
    private Optional<Object> currentInode() throws IOException {
        try {
            return reopened.isEmpty()
                    ? Optional.empty()
                    : Optional.of(Files.readAttributes(reopened.get(), BasicFileAttributes.class))
                            .filter(BasicFileAttributes::isOther)
                            .map(BasicFileAttributes::fileKey);
        } catch (NoSuchFileException gone) {
            return Optional.empty();
        }
    }

    @Override
    public boolean fill(ByteBuffer bytes) throws IOException {
        bytes.put(first);
        while (bytes.hasRemaining()) {
            if (channel().read(bytes) < 0) {
                return false;
            }
        }
        return true;
    }

    /** A pipe that is kept open reads as ended until it has a writer again. That leaves no moment without a reader. */
    @Override
    public long resume() throws IOException, InterruptedException {
        if (reopened.isEmpty()) {
            return END;
        }
        LOG.warn("{}: its writer has ended. Waiting for the next.", reopened.get());
        long endedNs = System.nanoTime();
        reconnecting = true;
        while (channel().read(first.clear()) < 0) {
            looks.incrementAndGet();
            Thread.sleep(POLL_MS);
            // A script may have deleted the pipe, and made it anew.
            Optional<Object> now = currentInode();
            if (now.isPresent() && !now.equals(inode)) {
                close();
                channel = null;
            }
        }
        first.flip();
        reconnecting = false;
        return Math.max(1, (long) ((double) (System.nanoTime() - endedNs) * 1e-9 * liveRateHz));
    }

    @Override
    public long looks() {
        return looks.get();
    }

    @Override
    public boolean reconnecting() {
        return reconnecting;
    }

    @Override
    public void close() throws IOException {
        ReadableByteChannel in = channel;
        if (in != null) {
            in.close();
        }
    }
}
