package ionlines.recording;

import ionlines.model.Flag;
import ionlines.model.InputException;
import ionlines.model.SampleBlock;
import ionlines.model.SampleSource;
import ionlines.model.StreamInfo;
import ionlines.text.Words;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Streams the samples of a recording. */
public final class FileSource implements SampleSource {
    private static final Logger LOG = LoggerFactory.getLogger(FileSource.class);
    static final int READ_SAMPLES = 16384;

    private final Recording recording;
    private final StreamInfo info;
    private final SampleDecoder decoder;
    private final FileChannel channel;
    private int extent;
    private long nextIndex;

    /** Opens a recording; {@code name} is what the user called it. */
    public FileSource(Path name, ReadSettings settings) {
        recording = Recordings.describe(name, settings);
        if (recording.samples() == 0) {
            throw new InputException(
                    recording.data() + ": holds no samples; check that the recording or the copy finished");
        }
        Recording.Extent last = recording.extents().get(recording.extents().size() - 1);
        long end = last.firstIndex() + last.samples();
        if (settings.skip() >= end) {
            throw new InputException(name + ": has " + end + " samples, and source.skip passes them all; lower it");
        }

        double rateHz = either(settings.sampleRateHz(), recording.sampleRateHz())
                .orElseThrow(() ->
                        new InputException(name + ": the sample rate is not in the file; set source.sample-rate"));
        boolean truncated = !recording.shortfall().isEmpty();
        if (truncated) {
            LOG.warn("{} is truncated: {}. Reading what is there.", recording.data(), recording.shortfall());
        }
        warnIfOverridden(name, "source.sample-rate", settings.sampleRateHz(), recording.sampleRateHz());
        warnIfOverridden(name, "source.center-frequency", settings.centerHz(), recording.centerHz());
        // A header's bandwidth is a share of its own rate.
        OptionalDouble bandwidthHz = recording.bandwidthHz().stream()
                .map(hz -> hz * rateHz / recording.sampleRateHz().orElse(rateHz))
                .findAny();
        SampleFormat format = recording.sampleFormat();
        info = new StreamInfo(
                rateHz,
                either(settings.centerHz(), recording.centerHz()).orElse(0),
                format.complex(),
                settings.channelsRead(name.toString(), format, recording.channels()),
                either(settings.bandwidthHz(), bandwidthHz),
                settings.skip(),
                OptionalLong.of(end - settings.skip()),
                recording.start(),
                (float) settings.clipLevel().orElse(format.rail() * recording.scale()),
                truncated ? Set.of(Flag.TRUNCATED) : Set.of());
        decoder = new SampleDecoder(
                format, recording.channels(), settings.channel(), recording.scale(), info.clipLevel(), READ_SAMPLES);
        nextIndex = settings.skip();
        try {
            channel = FileChannel.open(recording.data());
        } catch (IOException e) {
            throw InputException.of(recording.data(), "read", e);
        }
    }

    /** A station's file, reused for someone else's recording, would otherwise shift every line unnoticed. */
    private static void warnIfOverridden(Path name, String key, OptionalDouble given, OptionalDouble fromHeader) {
        if (given.isPresent() && fromHeader.isPresent() && !given.equals(fromHeader)) {
            LOG.warn("{}: {} overrides the header's {} Hz.", name, key, Words.number(fromHeader.getAsDouble()));
        }
    }

    /** Returns the first value that is present. */
    public static OptionalDouble either(OptionalDouble given, OptionalDouble fromHeader) {
        return given.isPresent() ? given : fromHeader;
    }

    @Override
    public StreamInfo info() {
        return info;
    }

    @Override
    public boolean live() {
        return false;
    }

    @Override
    public boolean read(SampleBlock block) {
        for (; extent < recording.extents().size(); extent++) {
            Recording.Extent current = recording.extents().get(extent);
            nextIndex = Math.max(nextIndex, current.firstIndex());
            long done = nextIndex - current.firstIndex();
            if (done < current.samples()) {
                int count = (int) Math.min(current.samples() - done, Math.min(READ_SAMPLES, block.capacity()));
                fill(current.byteOffset() + done * decoder.stride(), count * decoder.stride());
                decoder.decode(count, nextIndex, block);
                nextIndex += count;
                return true;
            }
        }
        return false;
    }

    private void fill(long position, int length) {
        ByteBuffer bytes = decoder.bytes().clear().limit(length);
        try {
            while (bytes.hasRemaining()) {
                if (channel.read(bytes, position + bytes.position()) < 0) {
                    throw new InputException(recording.data() + ": shrank while it was read, at byte "
                            + (position + bytes.position()) + "; wait until it is complete");
                }
            }
        } catch (IOException e) {
            throw InputException.of(recording.data(), "read byte " + position, e);
        }
    }

    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException e) {
            LOG.debug("closing {} failed", recording.data(), e);
        }
    }
}
