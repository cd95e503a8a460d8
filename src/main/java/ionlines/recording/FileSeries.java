package ionlines.recording;

import ionlines.model.Flag;
import ionlines.model.InputException;
import ionlines.model.SampleBlock;
import ionlines.model.SampleSource;
import ionlines.model.StreamInfo;
import ionlines.model.Trigger;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;

/** Recordings of one shot each, as one stream with a trigger at the start of each. One file is open at a time. */
public final class FileSeries implements SampleSource {
    private final List<Path> files;
    private final ReadSettings settings;
    private final StreamInfo info;
    private final long length;
    private FileSource current;
    private Trigger trigger = new Trigger(0, true);
    private int opened = 1;

    /** Checks that all files are alike. */
    public FileSeries(List<Path> files, ReadSettings settings) {
        this.files = files;
        this.settings = settings;
        StreamInfo first = describe(files.get(0));
        Set<Flag> flags = new HashSet<>();
        for (Path file : files) {
            StreamInfo other = describe(file);
            if (!other.span().equals(first.span())
                    || other.sampleRateHz() != first.sampleRateHz()
                    || other.planes() != first.planes()
                    || !other.samples().equals(first.samples())) {
                throw new InputException(file + ": differs from " + files.get(0)
                        + " in length, rate, tuning or channels, so the two cannot be averaged; leave it out");
            }
            flags.addAll(other.flags());
        }
        length = first.samples().orElseThrow();
        info = new StreamInfo(
                first.sampleRateHz(),
                first.centerHz(),
                first.complex(),
                first.channels(),
                first.bandwidthHz(),
                0,
                OptionalLong.of(length * files.size()),
                // The files' own times do not lie on one sample clock.
                Optional.empty(),
                first.clipLevel(),
                flags);
        current = new FileSource(files.get(0), settings);
    }

    private StreamInfo describe(Path file) {
        try (FileSource source = new FileSource(file, settings)) {
            return source.info();
        }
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
    public synchronized boolean read(SampleBlock block) {
        while (!current.read(block)) {
            if (opened == files.size()) {
                return false;
            }
            current.close();
            trigger = new Trigger(opened * length, true);
            current = new FileSource(files.get(opened++), settings);
        }
        block.shift(trigger.index() - settings.skip());
        block.markTrigger(trigger);
        return true;
    }

    @Override
    public synchronized void close() {
        current.close();
    }
}
