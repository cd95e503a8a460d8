package ionlines.recording.runs;

import ionlines.model.InputException;
import ionlines.model.SampleSource;
import ionlines.model.SourceState;
import ionlines.model.SourceState.Supply;
import ionlines.recording.ReadSettings;
import ionlines.recording.Recording;
import ionlines.recording.runs.FolderProgress.Place;
import ionlines.recording.runs.FolderScan.FileSet;
import ionlines.text.Throttle;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Follows a folder that a recorder is writing, as one stream after another. */
public final class Folder implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Folder.class);
    private static final long MAX_POLL_MS = 500;

    /**
     * What to follow.
     *
     * @param settleS how long a file must stay unchanged to count as complete
     */
    public record Settings(
            Path folder, String glob, double settleS, Path progressFile, ReadSettings reading, Joining joining) {}

    /** A stream, and the name of its first file. */
    public record NamedSource(String name, SampleSource source) {}

    /** One recording of a file set, whose index zero is {@code base} of the current stream. */
    private record Queued(FileSet fileSet, Recording recording, long base) {
        boolean isLast() {
            return recording.equals(fileSet.parts().get(fileSet.parts().size() - 1));
        }
    }

    private final Settings settings;
    private final FolderProgress progress;
    private final WaitingFiles waiting;
    private final FolderScan scan;
    private final Throttle failureLog = new Throttle();
    private final CountDownLatch stopped = new CountDownLatch(1);

    /** Found, but not yet part of a stream. */
    private final Deque<Queued> coming = new ArrayDeque<>();

    /** Part of the current stream, and not yet wholly in stored lists. Guarded by this. */
    private final Deque<Queued> reading = new ArrayDeque<>();

    private @Nullable FileSource source;
    private final AtomicBoolean retry = new AtomicBoolean();
    private volatile Joining joining;
    private volatile Supply supply = Supply.IN_BURSTS;

    /** {@code onSkipped} hears of each file that cannot be analysed, and the other when all those have been removed. */
    public Folder(Settings settings, Runnable onSkipped, Runnable onSkippedGone) {
        this.settings = settings;
        joining = settings.joining();
        progress = new FolderProgress(settings.progressFile(), settings.folder());
        waiting = new WaitingFiles(settings, progress, onSkippedGone);
        scan = new FolderScan(settings, progress, waiting, onSkipped);
    }

    /** Tries the skipped files again, and joins those to come as a station with or without stacks does. Any thread may call it. */
    public void reloaded(boolean stacks) {
        joining = settings.joining().withStacks(stacks);
        retry.set(true);
    }

    /** Waits for the next stream; nothing once stopped. The last one must have been closed with {@link #end}. */
    public Optional<NamedSource> next() throws InterruptedException {
        while (await(false)) {
            Queued found = coming.remove();
            // A file that grew was found while the last stream still had some of it to finish.
            Queued first = new Queued(scan.updated(found.fileSet()), found.recording(), 0);
            synchronized (this) {
                reading.add(first);
            }
            try {
                source = open(first);
                return Optional.of(new NamedSource(first.recording().name.toString(), source));
            } catch (InputException e) {
                end(Optional.of(e));
            }
        }
        return Optional.empty();
    }

    private FileSource open(Queued first) {
        Recording recording = first.recording();
        long resumeIndex = first.fileSet().resumeIndex();
        if (resumeIndex > recording.firstIndex) {
            LOG.info("{} is taken up at sample {}.", recording.name, resumeIndex);
        }
        boolean open = resumeIndex > 0 || joining.mayGoOn(recording);
        FileSource opened = new FileSource(
                recording,
                this::after,
                open ? OptionalLong.empty() : OptionalLong.of(recording.endIndex),
                resumeIndex,
                joining.fileShots(recording),
                settings.reading());
        opened.noteShortfall(recording);
        return opened;
    }

    /** Runs on the source's thread. */
    private Optional<Recording> after(Recording last, long base) throws InterruptedException {
        if (!joining.mayGoOn(last) || !await(true)) {
            return Optional.empty();
        }
        Queued next = coming.element();
        if (next.fileSet().resumeIndex() > 0 || !joining.continues(last, next.recording())) {
            return Optional.empty();
        }
        coming.remove();
        synchronized (this) {
            reading.add(new Queued(next.fileSet(), next.recording(), base + Joining.lost(last, next.recording())));
        }
        Objects.requireNonNull(source).noteShortfall(next.recording());
        return Optional.of(next.recording());
    }

    /** Waits for a recording. A stream ends once the recorder has left the folder alone for long, to give its last frame. */
    private boolean await(boolean inStream) throws InterruptedException {
        long pollMs = Math.max(1, Math.min(MAX_POLL_MS, Math.round(settings.settleS() * 250)));
        double idleS = 0;
        while (coming.isEmpty() && !(inStream && idleS >= FolderScan.PATIENCE * settings.settleS())) {
            look();
            idleS = scan.idle() ? idleS + (double) pollMs * 1e-3 : 0;
            if (coming.isEmpty() && stopped.await(pollMs, TimeUnit.MILLISECONDS)) {
                break;
            }
        }
        return !coming.isEmpty() && stopped.getCount() > 0;
    }

    private void look() {
        if (retry.getAndSet(false)) {
            waiting.retrySkipped();
        }
        try {
            scan.poll()
                    .ifPresent(fileSet -> fileSet.parts().stream()
                            .map(part -> new Queued(fileSet, part, 0))
                            .filter(queued -> queued.isLast() || queued.recording().endIndex > fileSet.resumeIndex())
                            .forEach(coming::add));
            supply = Supply.IN_BURSTS;
        } catch (InputException e) {
            supply = Supply.AWAY;
            if (failureLog.allows()) {
                LOG.warn("{}. Trying again.", e.getMessage());
            }
        }
    }

    /** Any thread may ask. */
    public SourceState state() {
        return new SourceState(supply, waiting.looks());
    }

    /** Notes that the current stream is in stored lists up to this index. */
    public synchronized void reached(long index) {
        while (!reading.isEmpty() && index > reading.element().base()) {
            Queued queued = reading.element();
            long nextIndex = Math.min(index - queued.base(), queued.recording().endIndex);
            boolean whole = nextIndex == queued.recording().endIndex;
            queued.fileSet()
                    .files()
                    .forEach((file, stamp) ->
                            progress.note(file, new Place(stamp, nextIndex, whole && queued.isLast())));
            if (!whole) {
                return;
            }
            reading.remove();
        }
    }

    /** Ends the current stream, whose lists must all be stored. If it was read to its end, its files are done. */
    public synchronized void end(Optional<InputException> failure) {
        boolean exhausted = source != null && source.exhausted() && stopped.getCount() > 0;
        boolean resumed = !reading.isEmpty() && reading.element().fileSet().resumeIndex() > 0;
        // The rest of a file that was taken up again may well be too short for a frame.
        if (failure.isPresent() && !(exhausted && resumed)) {
            scan.skip(
                    reading.stream()
                            .flatMap(queued -> queued.fileSet().files().keySet().stream())
                            .toList(),
                    failure.get());
        } else if (exhausted) {
            reached(Long.MAX_VALUE);
        }
        reading.clear();
        source = null;
    }

    /** Ends all waiting. Any thread may call it. */
    public void stop() {
        stopped.countDown();
    }

    @Override
    public void close() {
        progress.close();
    }
}
