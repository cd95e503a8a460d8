package ionlines.recording.runs;

import ionlines.model.Flag;
import ionlines.model.InputException;
import ionlines.model.SampleBlock;
import ionlines.model.SampleSource;
import ionlines.model.StreamInfo;
import ionlines.recording.Component;
import ionlines.recording.ReadSettings;
import ionlines.recording.SampleDecoder;
import ionlines.recording.SampleFormat;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Streams headerless samples from standard input or a named pipe. */
public final class PipeSource implements SampleSource {
    private static final Logger LOG = LoggerFactory.getLogger(PipeSource.class);

    /** Opening a named pipe blocks until it has a writer, so it is put off until the first read. */
    public interface Opener {
        ReadableByteChannel open() throws IOException;
    }

    private final String name;
    private final Opener opener;
    private final ReadSettings settings;
    private final boolean live;
    private final int stride;
    private final SampleDecoder decoder;
    private volatile StreamInfo info;
    private volatile @Nullable ReadableByteChannel channel;
    private long nextIndex;

    /** The settings must give the format and the sample rate. */
    public PipeSource(String name, Opener opener, ReadSettings settings, boolean live) {
        this.name = name;
        this.opener = opener;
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
    public boolean read(SampleBlock block) {
        ByteBuffer bytes = decoder.bytes();
        while (true) {
            boolean skipping = nextIndex < settings.skip();
            int most = Math.min(SampleDecoder.BLOCK_SAMPLES, block.capacity());
            int count = fill(bytes, skipping ? (int) Math.min(most, settings.skip() - nextIndex) : most);
            if (count == 0) {
                if (bytes.position() > 0) {
                    LOG.warn("{} is truncated: it ends in the middle of a sample.", name);
                    info = describe(info.start(), Set.of(Flag.TRUNCATED));
                }
                return false;
            }
            if (live && nextIndex == 0) {
                long ageNs = (long) (count * 1e9 / info.sampleRateHz());
                info = info.startingAt(Instant.now().minusNanos(ageNs));
            }
            block.describe(nextIndex, count, decoder.decode(stride, count, block, 0));
            nextIndex += count;
            bytes.limit(bytes.position()).position(count * stride).compact();
            if (!skipping) {
                return true;
            }
        }
    }

    /** Reads until the block is full: a short block would take a whole place in the ring. Returns whole samples. */
    private int fill(ByteBuffer bytes, int samples) {
        bytes.limit(samples * stride);
        try {
            ReadableByteChannel in = channel;
            if (in == null) {
                in = opener.open();
                channel = in;
            }
            int read = 0;
            while (read >= 0 && bytes.hasRemaining()) {
                read = in.read(bytes);
            }
        } catch (IOException e) {
            throw InputException.of(name, "read", e);
        }
        return bytes.position() / stride;
    }

    @Override
    public void close() {
        ReadableByteChannel in = channel;
        try {
            if (in != null) {
                in.close();
            }
        } catch (IOException e) {
            LOG.debug("closing {} failed", name, e);
        }
    }
}
