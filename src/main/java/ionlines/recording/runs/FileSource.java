package ionlines.recording.runs;

import ionlines.model.Flag;
import ionlines.model.InputException;
import ionlines.model.SampleBlock;
import ionlines.model.SampleSource;
import ionlines.model.StreamInfo;
import ionlines.model.Trigger;
import ionlines.recording.Channel;
import ionlines.recording.Extent;
import ionlines.recording.ReadSettings;
import ionlines.recording.Recording;
import ionlines.recording.RecordingReader;
import ionlines.recording.formats.Recordings;
import ionlines.text.Words;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Streams a recording, or several that follow each other. One is open at a time. */
public final class FileSource implements SampleSource {
    private static final Logger LOG = LoggerFactory.getLogger(FileSource.class);

    /** Supplies the recordings after the first. */
    interface NextRecording {
        /** Returns the next, whose index zero is {@code base} of the stream; nothing at the end. It may wait. */
        Optional<Recording> after(Recording last, long base) throws InterruptedException;
    }

    private final ReadSettings settings;
    private final NextRecording nextRecording;
    private final boolean fileShots;
    private final boolean recordsTriggers;
    private final Pieces pieces;
    private final long beginIndex;
    private final long endIndex;
    private volatile StreamInfo info;
    private volatile @Nullable RecordingReader reader;
    private Recording recording;

    /** The stream's index of the current recording's index zero. */
    private long base;

    private long nextInFile;
    private long triggerCount = -1;
    private @Nullable Trigger trigger;
    private volatile boolean exhausted;

    /** Opens one recording, or its first tuning. */
    public FileSource(Path file, ReadSettings settings) {
        this(List.of(Recordings.describe(file, settings).get(0)), false, settings);
    }

    FileSource(List<Recording> run, boolean fileShots, ReadSettings settings) {
        this(run.get(0), restOf(run), OptionalLong.of(lengthOf(run)), 0, fileShots, settings);
        run.forEach(this::noteShortfall);
    }

    /**
     * Opens a stream.
     *
     * @param length the index at which the last recording ends, if known
     * @param resumeIndex where an earlier run left off
     * @param fileShots whether each recording is one shot
     */
    FileSource(
            Recording first,
            NextRecording nextRecording,
            OptionalLong length,
            long resumeIndex,
            boolean fileShots,
            ReadSettings settings) {
        this.settings = settings;
        this.nextRecording = nextRecording;
        this.fileShots = fileShots;
        recording = first;
        recordsTriggers = first.triggers || first.shotSamples > 0;
        double rateHz = settings.rateHz(first)
                .orElseThrow(() -> new InputException(
                        first.name + ": the sample rate is not in the file; set source.sample-rate"));
        warnIfOverridden("source.sample-rate", settings.sampleRateHz(), first.sampleRateHz);
        warnIfOverridden("source.center-frequency", settings.centerHz(), first.centerHz);
        long shot = fileShots ? first.endIndex : first.shotSamples;
        long from = settings.excerpt().firstIndex(first, rateHz) + settings.skip();
        long freshIndex = Math.max(from, first.firstIndex + (shot > 0 ? settings.skip() : 0));
        beginIndex = Math.max(resumeIndex, freshIndex);
        endIndex = Math.min(length.orElse(Long.MAX_VALUE), settings.excerpt().endIndex(from, rateHz));
        if (beginIndex >= endIndex || (shot > 0 && settings.skip() >= shot)) {
            throw new InputException(
                    first.name + ": has " + (shot > 0 ? shot : length.orElse(0))
                            + " samples, and source.skip or source.start passes them all, or lies before them; check it against inspect");
        }
        long whole = Math.min(first.endIndex - first.firstIndex, endIndex - freshIndex);
        pieces = new Pieces(shot > 0 ? shot - settings.skip() : whole, shot > 0);
        List<Channel> channels = channels();
        info = new StreamInfo(
                rateHz,
                settings.centerHz(first).orElse(0),
                first.complex(),
                channels.size(),
                settings.bandwidthHz(first),
                beginIndex,
                length.stream().map(all -> endIndex - beginIndex).findAny(),
                // The times of separate shots do not lie on one sample clock.
                fileShots ? Optional.empty() : first.start,
                (float) settings.clipLevel().orElse(lowestRail(channels)),
                Set.of());
        nextInFile = beginIndex;
    }

    private static NextRecording restOf(List<Recording> run) {
        Iterator<Recording> rest = run.listIterator(1);
        return (last, base) -> rest.hasNext() ? Optional.of(rest.next()) : Optional.empty();
    }

    static long lengthOf(List<Recording> run) {
        return IntStream.range(0, run.size())
                .mapToLong(i -> run.get(i).endIndex + (i == 0 ? 0 : Joining.lost(run.get(i - 1), run.get(i))))
                .sum();
    }

    private static double lowestRail(List<Channel> channels) {
        return channels.stream()
                .flatMap(channel -> channel.columns().stream())
                .mapToDouble(column -> column.component().clipLevel())
                .min()
                .orElseThrow();
    }

    private List<Channel> channels() {
        return settings.chosen(recording.name, recording.complex(), recording.channels);
    }

    /** A station's file, reused for someone else's recording, would otherwise shift every line unnoticed. */
    private void warnIfOverridden(String key, OptionalDouble given, OptionalDouble fromHeader) {
        if (given.isPresent() && fromHeader.isPresent() && !given.equals(fromHeader)) {
            LOG.warn(
                    "{}: {} overrides the header's {} Hz.",
                    recording.name,
                    key,
                    Words.number(fromHeader.getAsDouble()));
        }
    }

    void noteShortfall(Recording part) {
        if (!part.shortfall.isEmpty()) {
            LOG.warn("{} is truncated: {}. Reading what is there.", part.name, part.shortfall);
            info = info.flagged(Flag.TRUNCATED);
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
    public Optional<Pieces> pieces() {
        return Optional.of(pieces);
    }

    @Override
    public boolean recordsTriggers() {
        return recordsTriggers;
    }

    /** Tells whether it has been read to its end. */
    public boolean exhausted() {
        return exhausted;
    }

    @Override
    public boolean read(SampleBlock block) throws InterruptedException {
        while (!exhausted) {
            long index = nextInFile < recording.endIndex ? reader().seek(nextInFile) : -1;
            if (base + Math.max(index, nextInFile) >= endIndex) {
                exhausted = true;
            } else if (index < 0) {
                advance();
            } else if (!pieces.shots() || isInWantedShot(index)) {
                deliver(index, block);
                return true;
            }
        }
        return false;
    }

    private RecordingReader reader() {
        RecordingReader open = reader;
        if (open == null) {
            open = new RecordingReader(recording, channels(), info.clipLevel());
            reader = open;
        }
        return open;
    }

    private void advance() throws InterruptedException {
        close();
        Optional<Recording> next = nextRecording.after(recording, base + recording.endIndex);
        exhausted = next.isEmpty();
        if (next.isPresent()) {
            base += recording.endIndex + Joining.lost(recording, next.get());
            recording = next.get();
            nextInFile = Math.max(0, beginIndex - base);
        }
    }

    /** Moves on if the index is in the skipped start of a shot, or in a shot that began before the stream. */
    private boolean isInWantedShot(long index) {
        Extent.Mark mark = reader().mark();
        long first = (fileShots || mark == null ? 0 : mark.index()) + settings.skip();
        if (index < first || base + first < beginIndex) {
            nextInFile = index < first ? first : Math.max(index + 1, first + pieces.samples());
            return false;
        }
        fireAt(base + first);
        return true;
    }

    private void fireAt(long index) {
        if (trigger == null || trigger.index() != index) {
            trigger = new Trigger(index, true);
        }
    }

    private void deliver(long index, SampleBlock block) {
        Extent.Mark mark = reader().mark();
        if (mark != null && !pieces.shots()) {
            if (mark.certain() || (triggerCount >= 0 && mark.count() > triggerCount)) {
                fireAt(base + mark.index());
            }
            triggerCount = mark.count();
        }
        reader().read(index, (int) Math.min(block.capacity(), endIndex - base - index), block);
        nextInFile = index + block.length();
        block.shift(base);
        block.markTrigger(trigger);
        if (pieces.shots() && trigger != null && trigger.index() == block.firstIndex()) {
            block.markShotStart();
        }
    }

    @Override
    public void close() {
        RecordingReader open = reader;
        reader = null;
        if (open != null) {
            open.close();
        }
    }
}
