package ionlines.pipeline;

import ionlines.analysis.FrameResult;
import ionlines.health.Health;
import ionlines.health.Status.Loss;
import ionlines.health.Workers;
import ionlines.model.Flag;
import ionlines.model.InputException;
import ionlines.model.LineList;
import ionlines.model.SampleBlock;
import ionlines.model.StreamInfo;
import ionlines.model.Trigger;
import ionlines.recording.formats.sigmf.SnapshotFolder;
import ionlines.text.Throttle;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Picks lists on the analysis thread, and has their samples written on another. A busy disk skips, and never delays. */
public final class Snapshots {
    private static final Logger LOG = LoggerFactory.getLogger(Snapshots.class);

    private final SnapshotSettings settings;
    private final Health health;
    private final Workers workers;
    private final SnapshotFolder folder;
    private final SampleHistory history;
    private final float[][] copy;
    private final Throttle failureLog = new Throttle();
    private @Nullable Thread writer;
    private Optional<Trigger> lastInjection = Optional.empty();
    /** By the sample clock, from the end of the latest list. */
    private double dueInS;

    private OptionalDouble endS = OptionalDouble.empty();

    /** The first timed one is due after {@code dueInS} of this stream. */
    public Snapshots(SnapshotSettings settings, double dueInS, Health health, Workers workers) {
        this.dueInS = dueInS;
        this.settings = settings;
        this.health = health;
        this.workers = workers;
        folder = new SnapshotFolder(settings.directory(), settings.maxBytes());
        history = new SampleHistory(settings.stream(), settings.historySamples());
        copy = new float[settings.stream().planes()][settings.samples()];
    }

    /** Takes each block before the analysis does. */
    void see(SampleBlock block) {
        history.add(block);
    }

    void consider(FrameResult frame, LineList list) {
        boolean triggered = frame.injection().isPresent() && !frame.injection().equals(lastInjection);
        lastInjection = frame.injection();
        dueInS -= list.startS() - endS.orElse(list.startS());
        // Sums of durations are rounded.
        boolean timed = settings.everyS() > 0 && dueInS <= 1e-9 * settings.everyS();
        dueInS = (timed ? settings.everyS() : dueInS) - list.durationS();
        endS = OptionalDouble.of(list.startS() + list.durationS());
        if ((timed || (triggered && settings.onTrigger())) && !take(frame, list)) {
            health.lose(Loss.SKIPPED_SNAPSHOTS, 1);
        }
    }

    private boolean take(FrameResult frame, LineList list) {
        if (writer != null && writer.isAlive()) {
            return false;
        }
        long lead = settings.leadSamples();
        // A frame that a trigger cut short must not take in the next injection.
        long taken = frame.endIndex() - frame.firstIndex() + 2 * lead;
        int most = (int) Math.min(settings.samples(), frame.flags().contains(Flag.PARTIAL) ? taken : Long.MAX_VALUE);
        int count = history.copy(frame.firstIndex() - lead, most, copy);
        if (count == 0) {
            return false;
        }
        StreamInfo stream = settings.stream();
        long leadNs = Math.round(1e9 * (double) lead / stream.sampleRateHz());
        StreamInfo info = list.time()
                .map(time -> stream.startingAt(time.minusNanos(leadNs)))
                .orElse(stream);
        writer = workers.start("snapshot", () -> write(info, count, list));
        return true;
    }

    private void write(StreamInfo info, int count, LineList list) throws InterruptedException {
        try {
            folder.write(list, info, copy, count);
        } catch (InputException e) {
            health.lose(Loss.SKIPPED_SNAPSHOTS, 1);
            if (failureLog.allows()) {
                LOG.warn("{}. The snapshot of list {} was skipped.", e.getMessage(), list.seq());
            }
        }
    }

    /** Returns what is left of the wait, for the next stream of the run to go on with. */
    public double dueInS() {
        return dueInS;
    }

    public void close() {
        if (writer != null) {
            workers.await(writer, System::nanoTime);
        }
    }
}
