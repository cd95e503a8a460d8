package ionlines.pipeline;

import ionlines.health.Workers;
import ionlines.model.SampleBlock;
import ionlines.model.SampleSource;
import ionlines.model.StreamInfo;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The source thread's work: moves blocks into the ring until the source ends or the ring is closed. */
final class SourcePump implements Runnable {
    /** With so many blocks waiting, the analysis is the slower of the two threads. */
    private static final int BACKLOG_BLOCKS = 4;

    private static final double REST_FACTOR = 2;

    private final SampleSource source;
    private final BlockRing ring;
    private final @Nullable SampleClock clock;
    /** A live source must be read even when the ring is full. What lands here shows as a jump in the index. */
    private final SampleBlock overflow;

    private Consumer<SampleBlock> help = block -> {};
    private volatile long endIndex;
    private volatile long arrivedNs = System.nanoTime();
    private volatile long originNs;
    private volatile @Nullable Throwable failure;

    SourcePump(SampleSource source, BlockRing ring, SampleBlock overflow, @Nullable SampleClock clock) {
        this.clock = clock;
        this.source = source;
        this.ring = ring;
        this.overflow = overflow;
        endIndex = source.info().firstIndex();
    }

    /** Gives it work to do on a block while the analysis lags. Call it before the thread starts. */
    void helpWith(Consumer<SampleBlock> work) {
        help = work;
    }

    @Override
    public void run() {
        try {
            long dropped = 0;
            double rateHz = source.info().sampleRateHz();
            boolean first = true;
            long helpFromIndex = 0;
            Supplier<StreamInfo> stream = source::info;
            while (!ring.isClosed()) {
                SampleBlock claimed = source.live() ? ring.tryClaim() : ring.claim();
                SampleBlock block = claimed == null ? overflow : claimed;
                if (ring.isClosed() || !source.read(block)) {
                    break;
                }
                endIndex = block.firstIndex() + block.length();
                arrivedNs = System.nanoTime();
                if (first) {
                    originNs =
                            arrivedNs - (long) (endIndex * 1e9 / source.info().sampleRateHz());
                    first = false;
                }
                if (clock != null) {
                    clock.arrived(endIndex, stream);
                }
                if (claimed == null) {
                    dropped += block.length();
                } else {
                    block.markDroppedBefore(dropped);
                    dropped = 0;
                    if (ring.filled() >= BACKLOG_BLOCKS && (!source.live() || block.firstIndex() >= helpFromIndex)) {
                        help.accept(block);
                        // A live source cannot wait. It rests for a block at least, and for long while the code is
                        // slow.
                        double spentS = (double) (System.nanoTime() - arrivedNs) * 1e-9;
                        helpFromIndex = endIndex + 1 + (long) (REST_FACTOR * spentS * rateHz);
                    }
                    ring.publish();
                }
            }
        } catch (InterruptedException | RuntimeException | Error e) {
            // Once the ring is closed, a failure is only the source being shut under this thread.
            failure = ring.isClosed() ? null : e;
        } finally {
            ring.close();
        }
    }

    /** Returns one past the last sample that was read, whether or not it found room. */
    long endIndex() {
        return endIndex;
    }

    /** Returns when the latest block came, by the steady clock. */
    long arrivedNs() {
        return arrivedNs;
    }

    /** Returns when sample zero was taken, by that clock and the first block. */
    long originNs() {
        return originNs;
    }

    /** Throws on the calling thread what ended the source, if it was a failure. */
    void rethrow() {
        Workers.rethrow(failure);
    }
}
