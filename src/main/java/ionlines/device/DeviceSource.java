package ionlines.device;

import ionlines.model.Flag;
import ionlines.model.SampleBlock;
import ionlines.model.SampleSource;
import ionlines.model.SourceState;
import ionlines.model.SourceState.Supply;
import ionlines.model.StreamInfo;
import ionlines.model.Trigger;
import java.time.Instant;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A device as an endless source. One that fails is reconnected for as long as it takes,
 * and the outage becomes a gap whose length is taken from the computer's clock.
 */
public final class DeviceSource implements SampleSource {
    private final Supplier<Acquisition> connector;
    private final LongSupplier clockNs;
    private final Backoff backoff;
    private volatile StreamInfo info;
    private @Nullable Acquisition acquisition;
    private @Nullable Trigger deviceTrigger;
    private @Nullable Trigger trigger;
    private boolean retries;
    private boolean fresh;
    private final AtomicLong looks = new AtomicLong();
    private volatile Supply supply = Supply.STEADY;
    private long offset;
    private long endIndex;
    private long lastBlockNs;

    /**
     * Does not touch the device before the first read.
     *
     * @param waits false makes it an error if the device is not there at first
     */
    public DeviceSource(StreamInfo info, Supplier<Acquisition> connector, boolean waits, LongSupplier clockNs) {
        retries = waits;
        this.info = info;
        this.connector = connector;
        this.clockNs = clockNs;
        backoff = new Backoff(clockNs);
    }

    /** Describes a live stream of unknown length, whose start is not known yet. */
    public static StreamInfo describe(
            double rateHz,
            double centerHz,
            boolean complex,
            int channels,
            double bandwidthHz,
            long firstIndex,
            float clipLevel,
            Set<Flag> flags) {
        return new StreamInfo(
                rateHz,
                centerHz,
                complex,
                channels,
                OptionalDouble.of(bandwidthHz),
                firstIndex,
                OptionalLong.empty(),
                Optional.empty(),
                clipLevel,
                flags);
    }

    @Override
    public StreamInfo info() {
        return info;
    }

    @Override
    public boolean live() {
        return true;
    }

    @Override
    public SourceState state() {
        return new SourceState(supply, looks.get());
    }

    @Override
    public synchronized boolean read(SampleBlock block) throws InterruptedException {
        while (!Thread.interrupted()) {
            try {
                if (acquisition == null) {
                    acquisition = connector.get();
                    retries = true;
                    fresh = true;
                }
                boolean filled = acquisition.read(block);
                // A device that answers, but sends nothing when it should, is not back yet.
                if (acquisition.awaitsTriggers()) {
                    supply = Supply.IN_BURSTS;
                } else if (filled) {
                    supply = Supply.STEADY;
                }
                if (filled) {
                    place(block);
                    return true;
                }
            } catch (DeviceException e) {
                close();
                if (!retries) {
                    throw e;
                }
                supply = Supply.AWAY;
                Thread.sleep(backoff.failed(String.valueOf(e.getMessage())));
            }
            looks.incrementAndGet();
        }
        throw new InterruptedException();
    }

    /** Moves a block from its connection's count to the stream's. */
    private void place(SampleBlock block) {
        long nowNs = clockNs.getAsLong();
        long blockEnd = block.firstIndex() + block.length();
        if (fresh) {
            fresh = false;
            deviceTrigger = null;
            if (info.start().isEmpty()) {
                info = info.startingAt(Instant.now().minusNanos((long) (blockEnd * 1e9 / info.sampleRateHz())));
                offset = 0;
            } else {
                long elapsed = (long) ((nowNs - lastBlockNs) * 1e-9 * info.sampleRateHz());
                offset = endIndex + Math.max(1, elapsed - blockEnd);
            }
            backoff.recovered();
        }
        Trigger latest = block.trigger();
        if (latest != null && !latest.equals(deviceTrigger)) {
            deviceTrigger = latest;
            trigger = new Trigger(latest.index() + offset, latest.injection());
        }
        block.shift(offset);
        block.markTrigger(trigger);
        endIndex = blockEnd + offset;
        lastBlockNs = nowNs;
    }

    @Override
    public synchronized void close() {
        if (acquisition != null) {
            acquisition.close();
            acquisition = null;
        }
    }
}
