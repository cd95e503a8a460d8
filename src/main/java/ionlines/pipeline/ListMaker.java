package ionlines.pipeline;

import ionlines.analysis.Failures;
import ionlines.analysis.FrameResult;
import ionlines.model.Flag;
import ionlines.model.LineList;
import ionlines.model.SampleSource;
import ionlines.model.StreamInfo;
import ionlines.model.Tuning;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Makes line lists of one stream's results, with their times, flags and labels. For the analysis thread. */
final class ListMaker {
    /**
     * Where a stream stood when its source was set up anew, in seconds on the scale of the lists' start.
     *
     * @param listedS the end of its last list
     * @param readS the end of its last block, which arrived at {@code readNs} by the steady clock
     */
    record Handover(double listedS, double readS, long readNs) {}

    /** A radio rounds what it is asked for by less than this. */
    private static final double MISTUNED_HZ = 1;

    private final SampleSource source;
    private final SourcePump pump;
    private final @Nullable SampleClock clock;
    private final FlagLog flagLog;
    private final double rateHz;
    private Optional<Handover> unjoined;
    private Pipeline.Plan plan;
    private long leadSamples;
    private long listedIndex;
    private double originS;

    /** The first list after an {@code earlier} stream goes on from it, and counts all that lies between as lost. */
    ListMaker(
            Pipeline.Plan plan,
            SampleSource source,
            SourcePump pump,
            @Nullable SampleClock clock,
            Optional<Handover> earlier,
            FlagLog flagLog) {
        this.flagLog = flagLog;
        this.plan = plan;
        this.source = source;
        this.pump = pump;
        this.clock = clock;
        unjoined = earlier;
        rateHz = source.info().sampleRateHz();
        leadSamples = plan.settings().analysis().leadSamples();
        listedIndex = source.info().firstIndex() + leadSamples;
    }

    Pipeline.Plan plan() {
        return plan;
    }

    void follow(Pipeline.Plan next) {
        plan = next;
        leadSamples = next.settings().analysis().leadSamples();
    }

    LineList list(FrameResult result, long seq) {
        StreamInfo info = source.info();
        long betweenSamples = unjoined.map(this::join).orElse(0L);
        unjoined = Optional.empty();
        listedIndex = result.endIndex();
        Set<Flag> flags = new HashSet<>(result.flags());
        flags.addAll(info.flags());
        Flag.GAP.addIf(betweenSamples > 0, flags);
        Tuning reported = source.tuning();
        if (reported.errorHz(plan.stream()) > MISTUNED_HZ) {
            flags.add(Flag.MISTUNED);
            flagLog.noteMistuned(seq, reported);
        }
        Optional<Instant> time = info.timeOf(result.firstIndex());
        if (clock != null && time.isPresent()) {
            SampleClock.Stamp stamp = clock.stamp(result.firstIndex(), info);
            time = Optional.of(stamp.time());
            Flag.CLOCK.addIf(stamp.doubtful(), flags);
        }
        long segment = result.samples() / Math.max(1, result.averages());
        boolean last = result.endIndex() + segment + leadSamples - info.firstIndex()
                > info.samples().orElse(Long.MAX_VALUE);
        LineList bare = new LineList(
                plan.settings().station(),
                seq,
                time,
                originS + result.firstIndex() / rateHz,
                result.samples() / rateHz,
                result.injection().stream()
                        .mapToDouble(trigger -> (result.firstIndex() - trigger.index()) / rateHz)
                        .findAny(),
                plan.settings().analysis().mode(),
                flags,
                result.averages(),
                betweenSamples + result.lostSamples() + result.shedSamples(),
                result.dutyCycle(),
                result.corrections(),
                result.lines(),
                List.of());
        Failures failures = flagLog.failures();
        LineList found = result.failure()
                .map(cause -> failures.failed(bare, cause))
                .orElseGet(() -> failures.contain(bare, () -> bare));
        // The labeller sees a failed list too, for it also gives a list the name of its file.
        LineList list = failures.contain(found, () -> plan.labeller().label(found, result.evidence(), last));
        flagLog.note(list, plan.settings().analysis());
        return list;
    }

    /** Places this stream after the earlier one, and returns the samples that would have fitted between their frames. */
    private long join(Handover earlier) {
        double outageS = source.live() ? Math.max(0, (double) (pump.originNs() - earlier.readNs()) * 1e-9) : 0;
        double firstS = listedIndex / rateHz;
        long samples = Math.max(1, Math.round((earlier.readS() + outageS + firstS - earlier.listedS()) * rateHz));
        originS = earlier.listedS() + samples / rateHz - firstS;
        return samples;
    }

    void noteNoInjection() {
        flagLog.noteNoInjection(plan.settings().sourceName());
    }

    /** Returns nothing if the run has had no samples yet. */
    Optional<Handover> handover() {
        return unjoined.isPresent() || pump.endIndex() == source.info().firstIndex()
                ? unjoined
                : Optional.of(new Handover(
                        originS + listedIndex / rateHz, originS + pump.endIndex() / rateHz, pump.arrivedNs()));
    }

    /** Returns the start that a list from sample zero would have. */
    double originS() {
        return originS;
    }

    /** Returns the sample from which the stream would give the list after the latest. */
    long resumeIndex() {
        return listedIndex - leadSamples;
    }
}
