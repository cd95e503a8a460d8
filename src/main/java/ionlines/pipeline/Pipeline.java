package ionlines.pipeline;

import ionlines.analysis.Analysis;
import ionlines.analysis.AnalysisSettings;
import ionlines.analysis.FrameResult;
import ionlines.dsp.Samples;
import ionlines.health.Activity;
import ionlines.health.LoadMeter;
import ionlines.health.Workers;
import ionlines.model.Evidence;
import ionlines.model.Flag;
import ionlines.model.InputException;
import ionlines.model.LineList;
import ionlines.model.SampleBlock;
import ionlines.model.SampleSource;
import ionlines.model.Spectrum;
import ionlines.model.StreamInfo;
import ionlines.stack.LiveStacks;
import ionlines.text.Words;
import java.time.Instant;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One source and its analysis: a source thread, a ring, and the thread that calls {@link #run}. */
public final class Pipeline implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Pipeline.class);

    private static final long SOURCE_END_MS = 4000;

    /** Hears of a pipeline's work, on the analysis thread. */
    public interface Listener {
        /** Takes a list; the spectrum is empty if the frame had nothing to analyse. */
        void list(LineList list, Optional<Spectrum> spectrum);

        /** Takes the share of a stream of known length that has been analysed. */
        default void progress(double share) {}

        /** Sees each block, before it is analysed. */
        default void samples(SampleBlock block) {}
    }

    /** Adds masses, ions and tracks to the lists, in their order. */
    public interface Labeller {
        /** {@code last} says that the stream is known to end before another list. */
        LineList label(LineList list, Evidence evidence, boolean last);
    }

    private final String name;
    private final String sourceName;
    private final SampleSource source;
    private final AnalysisSettings settings;
    private final Labeller labeller;
    private final RingSize ringSize;
    private final int helpers;
    private final @Nullable SampleClock clock;

    private final FlagLog flagLog = new FlagLog();
    private final Optional<SnapshotSettings> snapshots;
    private final LiveStacks.@Nullable Feed stacks;
    private volatile boolean stopped;
    private volatile @Nullable BlockRing activeRing;
    private long lists;
    private long leadSamples;
    private long resumeIndex;

    public Pipeline(PipelineSettings plan, SampleSource source, Labeller labeller) {
        this.source = source;
        this.labeller = labeller;
        name = plan.station();
        sourceName = plan.sourceName();
        settings = plan.analysis();
        ringSize = plan.ring();
        snapshots = plan.snapshots();
        stacks = plan.stacks().orElse(null);
        clock = plan.checksClock() && source.live()
                ? new SampleClock(source.info().sampleRateHz(), SampleClock.SYSTEM)
                : null;
        // The samples of a snapshot are remembered for one frame only, so its list must not come later.
        helpers = snapshots.isPresent() ? 0 : plan.helpers();
    }

    public Optional<SnapshotSettings> snapshots() {
        return snapshots;
    }

    public String sourceName() {
        return sourceName;
    }

    public StreamInfo info() {
        return source.info();
    }

    public AnalysisSettings settings() {
        return settings;
    }

    /** Returns what the source is doing. Any thread may ask. */
    public Activity.Source activity() {
        OptionalDouble error = clock == null ? OptionalDouble.empty() : clock.rateError();
        return new Activity.Source(
                sourceName,
                source.looks(),
                source.reconnecting(),
                bufferFill(),
                source.info().sampleRateHz(),
                error);
    }

    /** A source that can wait keeps its ring full, which says nothing. */
    private double bufferFill() {
        BlockRing ring = activeRing;
        return ring == null || !source.live() ? 0 : ring.fill();
    }

    boolean live() {
        return source.live();
    }

    /** Returns the rates and sizes that follow from the settings, as name and value. */
    public Map<String, String> derived() {
        StreamInfo info = source.info();

        Map<String, String> facts = new LinkedHashMap<>();
        facts.put(
                "source",
                sourceName + ", " + Words.number(info.sampleRateHz()) + " S/s, "
                        + (info.complex() ? "complex" : "real"));
        facts.putAll(settings.facts(info));
        facts.put("helper threads", String.valueOf(helpers));
        facts.put("kernels", Samples.kernels());
        return facts;
    }

    /**
     * Runs until the source ends or {@link #stop} is called.
     *
     * @return the number that the next list would have had
     */
    public long run(long firstSeq, Listener listener) {
        announce();
        return run(firstSeq, listener, Optional.empty(), new LoadMeter());
    }

    /** Tells the log what is about to run. */
    public void announce() {
        Map<String, String> facts = derived();
        LOG.info("Source: {}. Frames: {}. Kernels: {}.", facts.get("source"), facts.get("frame"), facts.get("kernels"));
    }

    /** Runs unannounced, with snapshots and a meter for other threads to read. */
    public long run(long firstSeq, Listener listener, Optional<Snapshots> keeper, LoadMeter meter) {
        StreamInfo info = source.info();
        leadSamples = settings.leadSamples();
        BlockRing ring = new BlockRing(ringSize);
        activeRing = ring;
        SourcePump pump = new SourcePump(source, ring, ringSize.newBlock(), clock);
        Thread thread = new Thread(pump, "source");
        // A read from a pipe cannot always be interrupted, and must not keep the process alive.
        thread.setDaemon(true);
        try (Helpers pool = new Helpers(helpers)) {
            Analysis stream = settings.start(info, pool.pace(meter, this::bufferFill), result -> {
                deliver(result, firstSeq + lists, listener, keeper);
                deliverStacks(result.endIndex(), firstSeq, listener);
            });
            thread.start();
            while (!stopped && ring.await()) {
                take(ring, stream, listener, keeper, meter);
            }
            if (!stopped) {
                stream.finish(pump.endIndex());
                if (stacks != null) {
                    stacks.finish(source.info().flags());
                    deliverStacks(Long.MAX_VALUE, firstSeq, listener);
                }
            }
        } finally {
            meter.end(false);
            ring.close();
            thread.interrupt();
            // Waits a little, so that a device can be left idle by one thread alone.
            Workers.join(thread, SOURCE_END_MS);
            flagLog.summarise();
        }
        pump.rethrow();
        if (lists == 0 && !stopped) {
            long samples = pump.endIndex() - info.firstIndex();
            throw samples == 0
                    ? new InputException(sourceName + ": empty; check the program that should write the samples")
                    : new InputException(sourceName + ": " + settings.tooShort(info, samples));
        }
        return firstSeq + lists;
    }

    private void take(BlockRing ring, Analysis stream, Listener listener, Optional<Snapshots> keeper, LoadMeter meter) {
        meter.begin();
        SampleBlock block = ring.oldest();
        if (block != null) {
            if (keeper.isPresent()) {
                keeper.get().see(block);
            }
            listener.samples(block);
            if (stacks != null && stream.shedding()) {
                stacks.shed();
            } else if (stacks != null) {
                stacks.accept(block);
            }
            stream.accept(block);
            StreamInfo info = source.info();
            if (info.samples().isPresent()) {
                long done = block.firstIndex() + block.length() - info.firstIndex();
                listener.progress((double) done / (double) info.samples().getAsLong());
            }
            ring.release();
        }
        stream.deliver();
        // A pipeline that does nothing but shed has a helper that hangs.
        meter.end(block != null && !stream.shedding());
    }

    private void deliver(FrameResult result, long seq, Listener listener, Optional<Snapshots> keeper) {
        if (stopped) {
            return;
        }
        StreamInfo info = source.info();
        Set<Flag> flags = new HashSet<>(result.flags());
        flags.addAll(info.flags());
        Optional<Instant> time = info.timeOf(result.firstIndex());
        if (clock != null && time.isPresent()) {
            SampleClock.Stamp stamp = clock.stamp(result.firstIndex(), info);
            time = Optional.of(stamp.time());
            Flag.CLOCK.addIf(stamp.doubtful(), flags);
        }
        long segment = result.samples() / Math.max(1, result.averages());
        boolean last = result.endIndex() + segment + leadSamples - info.firstIndex()
                > info.samples().orElse(Long.MAX_VALUE);
        LineList list = labeller.label(
                new LineList(
                        name,
                        seq,
                        time,
                        result.firstIndex() / info.sampleRateHz(),
                        result.samples() / info.sampleRateHz(),
                        result.injection().stream()
                                .mapToDouble(trigger -> (result.firstIndex() - trigger.index()) / info.sampleRateHz())
                                .findAny(),
                        settings.mode(),
                        flags,
                        result.averages(),
                        result.lostSamples() + result.shedSamples(),
                        result.dutyCycle(),
                        result.corrections(),
                        result.lines(),
                        List.of()),
                result.evidence(),
                last);
        flagLog.note(list);
        resumeIndex = result.endIndex() - leadSamples;
        listener.list(list, result.spectrum());
        keeper.ifPresent(kept -> kept.consider(result, list));
        lists++;
    }

    private void deliverStacks(long untilIndex, long firstSeq, Listener listener) {
        while (stacks != null && !stopped) {
            Optional<LineList> list = stacks.poll(untilIndex, firstSeq + lists);
            if (list.isEmpty()) {
                return;
            }
            listener.list(list.get(), Optional.empty());
            lists++;
        }
    }

    /** Returns the sample from which the stream would give the list after the one that the listener is given. */
    public long resumeIndex() {
        return resumeIndex;
    }

    /** Makes {@link #run} return soon, without the unfinished frame. Any thread may call it. */
    public void stop() {
        stopped = true;
        BlockRing ring = activeRing;
        if (ring != null) {
            ring.close();
        }
    }

    @Override
    public void close() {
        source.close();
    }
}
