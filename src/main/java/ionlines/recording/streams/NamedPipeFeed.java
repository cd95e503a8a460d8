package ionlines.recording.streams;

import ionlines.model.SourceState;
import ionlines.model.SourceState.Supply;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A named pipe, which knows when it has no writer. Each writer gives one stretch. */
public final class NamedPipeFeed implements Feed {
    private static final Logger LOG = LoggerFactory.getLogger(NamedPipeFeed.class);

    /** A new writer is held up this long at most, which a receiver's own buffers bridge. */
    private static final long POLL_MS = 10;

    private static final int TYPE_BITS = 0xF000;
    private static final int PIPE_TYPE = 0x1000;

    private final Path path;
    private final boolean reopens;
    private final double liveRateHz;
    private final AtomicLong looks = new AtomicLong();

    /** The byte that showed a new writer. */
    private final ByteBuffer first = ByteBuffer.allocateDirect(1).flip();

    private volatile @Nullable NamedPipe pipe;
    private volatile Supply supply = Supply.STEADY;
    private Optional<Object> inode = Optional.empty();

    /**
     * Does not touch the pipe before the first read.
     *
     * @param reopens whether it goes on with the next writer
     * @param liveRateHz the rate at which the time between two writers is lost; it is one sample at least
     */
    public NamedPipeFeed(Path path, boolean reopens, double liveRateHz) {
        this.path = path;
        this.reopens = reopens;
        this.liveRateHz = liveRateHz;
    }

    /** Tells a pipe from a device such as /dev/null, which has no writer to wait for. */
    public static boolean reads(Path path) {
        try {
            return ((int) Files.getAttribute(path, "unix:mode") & TYPE_BITS) == PIPE_TYPE;
        } catch (IOException | UnsupportedOperationException e) {
            return false;
        }
    }

    @Override
    public boolean fill(ByteBuffer bytes) throws IOException, InterruptedException {
        NamedPipe in = pipe;
        if (in == null) {
            in = awaitWriter();
        }
        bytes.put(first);
        return PipeFeed.fill(in, bytes);
    }

    @Override
    public long resume() throws IOException, InterruptedException {
        if (!reopens) {
            return END;
        }
        LOG.warn("{}: its writer has ended. Waiting for the next.", path);
        long endedNs = System.nanoTime();
        awaitWriter();
        return Math.max(1, (long) ((double) (System.nanoTime() - endedNs) * 1e-9 * liveRateHz));
    }

    /** The pipe is kept open meanwhile, which leaves no moment without a reader. */
    private NamedPipe awaitWriter() throws IOException, InterruptedException {
        NamedPipe in = current();
        while (in.read(first.clear()) < 0 && (reopens || !in.abandoned())) {
            supply = Supply.AWAY;
            looks.incrementAndGet();
            Thread.sleep(POLL_MS);
            in = current();
        }
        first.flip();
        supply = Supply.STEADY;
        return in;
    }

    /** A script may have deleted the pipe, and made it anew. */
    private NamedPipe current() throws IOException {
        NamedPipe in = pipe;
        Optional<Object> now = currentInode();
        if (in == null || (now.isPresent() && !now.equals(inode))) {
            close();
            in = new NamedPipe(path);
            pipe = in;
            inode = now;
        }
        return in;
    }

    /** Returns nothing while there is no pipe of its name. */
    private Optional<Object> currentInode() throws IOException {
        try {
            return Optional.of(Files.readAttributes(path, BasicFileAttributes.class))
                    .filter(BasicFileAttributes::isOther)
                    .map(BasicFileAttributes::fileKey);
        } catch (NoSuchFileException gone) {
            return Optional.empty();
        }
    }

    @Override
    public SourceState state() {
        return new SourceState(supply, looks.get());
    }

    @Override
    public void close() {
        Optional.ofNullable(pipe).ifPresent(NamedPipe::close);
    }
}
