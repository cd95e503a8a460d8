package ionlines.pipeline;

import ionlines.analysis.FrameResult;
import ionlines.health.Health;
import ionlines.health.Status.Loss;
import ionlines.health.Workers;
import ionlines.model.Event;
import ionlines.model.Flag;
import ionlines.model.InputException;
import ionlines.model.LineList;
import ionlines.model.SampleBlock;
import ionlines.model.StreamInfo;
import ionlines.model.Trigger;
import ionlines.recording.formats.sigmf.SnapshotFolder;
import ionlines.recording.formats.sigmf.SnapshotFolder.Cause;
import ionlines.text.Throttle;
import ionlines.text.Words;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Picks stretches of samples on the analysis thread, and has them written on another. While the disk is busy, a stretch
 * waits for as long as the history holds it, and is then skipped. The analysis never waits.
 */
public final class Snapshots {
    private static final Logger LOG = LoggerFactory.getLogger(Snapshots.class);
    /** A disk that is so far behind will not catch up. */
    private static final int MAX_WAITING = 8;

    /** The samples from one index up to another. They are worthless without the one at {@code keyIndex}. */
    private record Stretch(Cause cause, long seq, long fromIndex, long keyIndex, long toIndex, String description) {}

    private final Health health;
    private final Workers workers;
    private final Deque<Stretch> waiting = new ArrayDeque<>();
    private final Throttle skipLog = new Throttle();
    private final Throttle failureLog = new Throttle();
    private SnapshotSettings settings;
    private SnapshotSettings coming;
    private SampleHistory history;
    private float[][] copy;
    private @Nullable SnapshotRequests requests;
    private @Nullable Thread writer;
    private Optional<Trigger> lastInjection = Optional.empty();
    private Optional<Instant> zeroTime = Optional.empty();
    private long listedIndex;
    private boolean failing;
    /** By the sample clock, from the end of the latest list. */
    private double dueInS;

    private OptionalDouble endS = OptionalDouble.empty();

    /** The first timed one is due after {@code dueInS} of this stream. */
    public Snapshots(SnapshotSettings settings, double dueInS, Health health, Workers workers) {
        this.dueInS = Math.min(dueInS, settings.everyS());
        this.settings = settings;
        this.health = health;
        this.workers = workers;
        coming = settings;
        SnapshotFolder.make(settings.directory());
        history = new SampleHistory(settings.stream(), settings.historySamples());
        copy = new float[settings.stream().planes()][settings.longestSamples()];
    }

    /** Makes room for the first frame of settings that are not yet in force. */
    void prepare(SnapshotSettings next) {
        coming = next;
        history = history.resized(Math.max(history.capacity(), next.historySamples()));
    }

    void follow(SnapshotSettings next) {
        if (next.stream().centerHz() != settings.stream().centerHz()) {
            history.forgetBefore(listedIndex - next.leadSamples());
        }
        settings = next;
        dueInS = Math.min(dueInS, next.everyS());
        history = history.resized(Math.max(next.historySamples(), coming.historySamples()));
    }

    /** Takes each block before the analysis does. */
    void see(SampleBlock block) {
        history.add(block);
        // Until there are samples, a request stays where its sender can see that nobody has taken it.
        if (requests == null) {
            requests = new SnapshotRequests(settings.directory().resolve(SnapshotFolder.REQUEST), workers);
        }
    }

    /** Serves a request, and what has waited for the disk. {@code seq} is the number of the next list. */
    void poll(long seq, StreamInfo stream) {
        long end = history.endIndex();
        if (requests != null && requests.take()) {
            zeroTime = zeroTime.or(stream::start);
            want(new Stretch(Cause.REQUEST, seq, end - settings.beforeSamples(), end - 1, end, "Kept on request"));
        }
        writeNext();
    }

    void consider(FrameResult frame, LineList list) {
        zeroTime = list.time().map(time -> time.minus(durationOf(frame.firstIndex())));
        listedIndex = frame.endIndex();
        list.events().stream()
                .filter(event -> settings.onEvents().contains(event.kind()))
                .min(Comparator.comparingDouble(Event::atS))
                .ifPresent(event -> want(around(event, frame, list)));
        boolean triggered = frame.injection().isPresent() && !frame.injection().equals(lastInjection);
        lastInjection = frame.injection();
        dueInS -= list.startS() - endS.orElse(list.startS());
        // Sums of durations are rounded.
        boolean timed = settings.everyS() > 0 && dueInS <= 1e-9 * settings.everyS();
        dueInS = (timed ? settings.everyS() : dueInS) - list.durationS();
        endS = OptionalDouble.of(list.startS() + list.durationS());
        boolean failed = list.flags().contains(Flag.FAILED);
        // A fault that lasts must not push all other snapshots out of the folder.
        boolean newFailure = failed && !failing;
        failing = failed;
        if (timed || newFailure || (triggered && settings.onTrigger())) {
            long from = frame.firstIndex() - settings.leadSamples();
            // A frame that a trigger cut short must not take in the next injection.
            long to = frame.flags().contains(Flag.PARTIAL) ? frame.endIndex() + settings.leadSamples() : Long.MAX_VALUE;
            String description = "The samples of list " + list.seq() + " of " + list.station();
            want(new Stretch(
                    failed ? Cause.FAILURE : Cause.LIST,
                    list.seq(),
                    from,
                    from,
                    Math.min(to, from + settings.listSamples()),
                    description));
        }
    }

    /** It reaches to the end of the list that tells of the event, and so holds a daughter's first frames too. */
    private Stretch around(Event event, FrameResult frame, LineList list) {
        long at = frame.firstIndex()
                + Math.round((event.atS() - list.startS()) * settings.stream().sampleRateHz());
        String description = "List " + list.seq() + " of " + list.station() + " says that track " + event.track() + " "
                + event.kind().label() + " near " + Words.number(event.frequencyHz(), 10) + " Hz";
        return new Stretch(Cause.EVENT, list.seq(), at - settings.beforeSamples(), at, frame.endIndex(), description);
    }

    /** Seconds in a double would lose the nanoseconds after a few months. */
    private Duration durationOf(long samples) {
        return Duration.between(
                Instant.EPOCH,
                settings.stream().startingAt(Instant.EPOCH).timeOf(samples).orElseThrow());
    }

    private void want(Stretch stretch) {
        if (waiting.size() < MAX_WAITING) {
            waiting.add(stretch);
            writeNext();
        } else {
            skip(stretch);
        }
    }

    private void writeNext() {
        while (!waiting.isEmpty() && (writer == null || !writer.isAlive())) {
            Stretch next = waiting.remove();
            if (next.keyIndex() >= history.oldestIndex() && next.keyIndex() < history.endIndex()) {
                take(next);
            } else {
                skip(next);
            }
        }
    }

    private void skip(Stretch stretch) {
        health.lose(Loss.SKIPPED_SNAPSHOTS, 1);
        if (skipLog.allows()) {
            LOG.warn(
                    "A snapshot at list {} was skipped: its samples were gone before the disk was free.",
                    stretch.seq());
        }
    }

    private void take(Stretch stretch) {
        StreamInfo stream = settings.stream();
        if (copy[0].length != settings.longestSamples()) {
            copy = new float[stream.planes()][settings.longestSamples()];
        }
        long from = Math.max(stretch.fromIndex(), history.oldestIndex());
        int count = history.copy(from, (int) Math.min(copy[0].length, stretch.toIndex() - from), copy);
        StreamInfo info = zeroTime.map(zero -> stream.startingAt(zero.plus(durationOf(from))))
                .orElse(stream);
        String moment = Words.number((stretch.keyIndex() - from) / stream.sampleRateHz(), 6);
        String description = stretch.description()
                + (stretch.cause() == Cause.EVENT ? ", " + moment + " s into this recording" : "");
        SnapshotFolder folder = new SnapshotFolder(
                settings.directory(), settings.maxBytes(), evicted -> health.lose(Loss.EVICTED_SNAPSHOTS, evicted));
        writer = workers.start("snapshot", () -> write(folder, stretch, description, info, count));
    }

    private void write(SnapshotFolder folder, Stretch stretch, String description, StreamInfo info, int count)
            throws InterruptedException {
        try {
            Path file = folder.write(stretch.cause(), stretch.seq(), description, info, copy, count);
            if (stretch.cause() == Cause.REQUEST) {
                LOG.info("The requested snapshot is {}.", file);
            }
        } catch (InputException e) {
            health.lose(Loss.SKIPPED_SNAPSHOTS, 1);
            if (failureLog.allows()) {
                LOG.warn("{}. The snapshot of list {} was skipped.", e.getMessage(), stretch.seq());
            }
        }
    }

    /** Returns what is left of the wait, for the next stream of the run to go on with. */
    public double dueInS() {
        return dueInS;
    }

    /** Writes what is still waiting, unless the station is in a hurry. */
    public void close() {
        if (requests != null) {
            requests.close();
        }
        while (writer != null) {
            workers.await(writer, System::nanoTime);
            if (writer.isAlive() || waiting.isEmpty()) {
                break;
            }
            writeNext();
        }
        waiting.forEach(this::skip);
    }
}
