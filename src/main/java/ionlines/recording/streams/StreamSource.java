package ionlines.recording.streams;

import ionlines.model.Bursts;
import ionlines.model.Flag;
import ionlines.model.InputException;
import ionlines.model.SampleBlock;
import ionlines.model.SampleSource;
import ionlines.model.SourceState;
import ionlines.model.StreamInfo;
import ionlines.model.Tuning;
import ionlines.recording.Component;
import ionlines.recording.ReadSettings;
import ionlines.recording.SampleDecoder;
import ionlines.recording.SampleFormat;
import java.io.IOException;
import java.nio.channels.ClosedByInterruptException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Streams headerless samples from a feed. */
public final class StreamSource implements SampleSource {
    private static final Logger LOG = LoggerFactory.getLogger(StreamSource.class);

    private final String name;
    private final Feed feed;
    private final ReadSettings settings;
    private final boolean live;
    private final int stride;
    private final SampleDecoder decoder;
    private final BurstMeter meter;
    private volatile StreamInfo info;
    private boolean inStretch = true;
    private long nextIndex;

    /** The settings must give the format and the sample rate. */
    public StreamSource(String name, Feed feed, ReadSettings settings, boolean live) {
        this(name, feed, settings, live, new BurstMeter());
    }

    private StreamSource(String name, Feed feed, ReadSettings settings, boolean live, BurstMeter meter) {
        this.meter = meter;
        this.name = name;
        this.feed = feed;
        this.settings = settings;
        this.live = live;
        info = describe(Optional.empty(), Set.of());
        SampleFormat format = settings.format().orElseThrow();
        stride = settings.headerlessChannels() * format.bytesPerSample();
        List<Component> components = channels(format).stream()
                .flatMap(channel -> Component.of(format, channel, format.unitScale(), format.rail()).stream())
                .toList();
        int[] planes = IntStream.range(0, components.size()).toArray();
        decoder = new SampleDecoder(format, components, planes, info.clipLevel(), SampleDecoder.BLOCK_SAMPLES * stride);
    }

    /** Returns this stream as other settings describe it, to plan by but not to read. */
    public StreamSource relabelled(ReadSettings other) {
        return new StreamSource(name, feed, other, live, meter);
    }

    private List<Integer> channels(SampleFormat format) {
        return settings.chosen(
                name,
                format.complex(),
                IntStream.range(0, settings.headerlessChannels()).boxed().toList());
    }

    private StreamInfo describe(Optional<Instant> start, Set<Flag> flags) {
        SampleFormat format = settings.format().orElseThrow();
        return new StreamInfo(
                settings.sampleRateHz().orElseThrow(),
                settings.centerHz().orElse(0),
                format.complex(),
                channels(format).size(),
                settings.bandwidthHz(),
                settings.skip(),
                OptionalLong.empty(),
                start,
                (float) settings.clipLevel().orElse(format.rail() * format.unitScale()),
                flags);
    }

    @Override
    public StreamInfo info() {
        return info;
    }

    @Override
    public boolean live() {
        return live;
    }

    @Override
    public Tuning tuning() {
        return feed.tuning();
    }

    @Override
    public Optional<Bursts> bursts() {
        return meter.bursts();
    }

    @Override
    public SourceState state() {
        return feed.state();
    }

    @Override
    public boolean read(SampleBlock block) throws InterruptedException {
        try {
            while (inStretch || resume()) {
                boolean skipping = nextIndex < settings.skip();
                int most = Math.min(SampleDecoder.BLOCK_SAMPLES, block.capacity());
                int wanted = skipping ? (int) Math.min(most, settings.skip() - nextIndex) : most;
                // Full blocks where possible: a short one would take a whole place in the ring.
                inStretch = feed.fill(decoder.bytes().clear().limit(wanted * stride));
                int count = decoder.bytes().position() / stride;
                if (live && nextIndex == 0 && count > 0) {
                    info = info.startingAt(Instant.now().minusNanos((long) (count * 1e9 / info.sampleRateHz())));
                }
                nextIndex += count;
                if (count > 0 && !skipping) {
                    meter.add(nextIndex - count, count);
                    block.describe(nextIndex - count, count, decoder.decode(stride, count, block, 0));
                    return true;
                }
            }
            return false;
        } catch (ClosedByInterruptException stopped) {
            throw new InterruptedException();
        } catch (IOException e) {
            throw InputException.of(name, "read", e);
        }
    }

    /** Moves on to the next stretch, and drops what the last one had of a sample. Returns false at the end. */
    private boolean resume() throws IOException, InterruptedException {
        long missing = feed.resume();
        if (missing == Feed.END && decoder.bytes().position() % stride != 0) {
            LOG.warn("{} is truncated: it ends in the middle of a sample.", name);
            info = describe(info.start(), Set.of(Flag.TRUNCATED));
        }
        decoder.bytes().clear();
        inStretch = missing != Feed.END;
        // The stream begins with its first sample, however long that took.
        nextIndex += inStretch && nextIndex > 0 ? missing : 0;
        return inStretch;
    }

    @Override
    public void close() {
        try {
            feed.close();
        } catch (IOException e) {
            LOG.debug("closing {} failed", name, e);
        }
    }
}
