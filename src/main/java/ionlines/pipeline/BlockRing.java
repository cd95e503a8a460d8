package ionlines.pipeline;

import ionlines.model.SampleBlock;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A bounded queue of preallocated blocks between one producer and one consumer. The producer claims a block, fills it
 * and publishes it; the consumer takes it and releases it. Waiting parks the thread, because locks would allocate.
 */
final class BlockRing {
    /** Parking is timed, so a wake-up that races with it costs this much at most. */
    private static final long PARK_NS = 20_000_000;

    private final SampleBlock[] blocks;
    private final AtomicLong published = new AtomicLong();
    private final AtomicLong released = new AtomicLong();
    private volatile boolean closed;
    private volatile @Nullable Thread waitingProducer;
    private volatile @Nullable Thread waitingConsumer;

    BlockRing(RingSize size) {
        blocks = new SampleBlock[size.blocks()];
        Arrays.setAll(blocks, i -> size.newBlock());
    }

    long filled() {
        return published.get() - released.get();
    }

    double fill() {
        return Math.max(0, (double) filled() / blocks.length);
    }

    /** Returns the block to fill, or null if the ring is full. */
    @Nullable
    SampleBlock tryClaim() {
        return filled() < blocks.length ? blocks[(int) (published.get() % blocks.length)] : null;
    }

    /** Waits for a block to fill; null once the ring is closed. */
    @Nullable
    SampleBlock claim() {
        while (filled() == blocks.length && !closed) {
            waitingProducer = Thread.currentThread();
            if (filled() == blocks.length && !closed) {
                LockSupport.parkNanos(PARK_NS);
            }
            waitingProducer = null;
        }
        return closed ? null : tryClaim();
    }

    void publish() {
        published.incrementAndGet();
        LockSupport.unpark(waitingConsumer);
    }

    /** Waits a moment for a block, or until the thread is unparked. Returns false once the ring is closed and empty. */
    boolean await() {
        if (filled() == 0) {
            waitingConsumer = Thread.currentThread();
            if (filled() == 0 && !closed) {
                LockSupport.parkNanos(PARK_NS);
            }
            waitingConsumer = null;
        }
        return !closed || filled() > 0;
    }

    /** Returns the oldest block, or null if there is none. */
    @Nullable
    SampleBlock oldest() {
        return filled() == 0 ? null : blocks[(int) (released.get() % blocks.length)];
    }

    void release() {
        released.incrementAndGet();
        // Waking the producer for every block would cost more than filling one.
        if (filled() <= blocks.length / 2) {
            LockSupport.unpark(waitingProducer);
        }
    }

    /** Ends the stream; any thread may call it. Published blocks can still be taken. */
    void close() {
        closed = true;
        LockSupport.unpark(waitingProducer);
        LockSupport.unpark(waitingConsumer);
    }

    boolean isClosed() {
        return closed;
    }
}
