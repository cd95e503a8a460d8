package ionlines.pipeline;

import ionlines.analysis.AnalysisSettings;
import ionlines.health.Activity;
import ionlines.health.LoadMeter;
import ionlines.health.Workers;
import ionlines.kernels.KernelChoice;
import ionlines.model.Evidence;
import ionlines.model.InputException;
import ionlines.model.LineList;
import ionlines.model.SampleBlock;
import ionlines.model.SampleSource;
import ionlines.model.Spectrum;
import ionlines.model.StreamInfo;
import ionlines.stack.LiveStacks;
import ionlines.text.Words;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicReference;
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

    /** All that a reload can give a running pipeline. {@code stream} is what the settings were fitted to. */
    public record Plan(PipelineSettings settings, StreamInfo stream, Labeller labeller) {
        /** The samples of a snapshot are remembered for a planned time, so its list must not come later. */
        int helpers() {
            return settings.snapshots().isPresent() ? 0 : settings.helpers();
        }
    }

    private final Plan plan;
    private final String sourceName;
    private final SampleSource source;
    private final @Nullable SampleClock clock;
    private final AtomicReference<@Nullable Plan> offered = new AtomicReference<>();

    private volatile boolean stopped;
    private volatile Plan latest;
    private volatile @Nullable Thread sourceThread;
    private volatile @Nullable BlockRing activeRing;
    private volatile @Nullable Pipeline successor;
    private FlagLog flagLog = new FlagLog();
    private Optional<ListMaker.Handover> earlier = Optional.empty();
    private @Nullable ListMaker activeMaker;

    public Pipeline(PipelineSettings settings, SampleSource source, Labeller labeller) {
        this.source = source;
        plan = new Plan(settings, source.info(), labeller);
        latest = plan;
        sourceName = settings.sourceName();
        clock = settings.checksClock() && source.live()
                ? new SampleClock(source.info().sampleRateHz(), SampleClock.SYSTEM)
                : null;
    }

    public Optional<SnapshotSettings> snapshots() {
        return plan.settings().snapshots();
    }

    public String sourceName() {
        return sourceName;
    }

    public StreamInfo info() {
        return source.info();
    }

    public AnalysisSettings settings() {
        return plan.settings().analysis();
    }

    /** Returns what the source is doing. Any thread may ask. */
    public Activity.Source activity() {
        OptionalDouble error = clock == null ? OptionalDouble.empty() : clock.rateError();
        return new Activity.Source(
                sourceName,
                source.state(),
                source.live(),
                latest.settings().analysis().inputSamples(1) / source.info().sampleRateHz(),
                latest.settings().stacks().filter(LiveStacks.Feed::hopeless).isPresent(),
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
        facts.putAll(settings().facts(info));
        facts.put("helper threads", String.valueOf(plan.helpers()));
        snapshots()
                .ifPresent(kept -> facts.put(
                        "snapshots",
                        "up to " + Words.number(kept.longestSamples() / info.sampleRateHz(), 3) + " s each, for which "
                                + Words.number(kept.memoryBytes() / 1e6, 3) + " MB of memory are set aside"));
        facts.put("kernels", KernelChoice.BEST.description());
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
        RingSize size = plan.settings().ring();
        BlockRing ring = new BlockRing(size);
        activeRing = ring;
        if (successor != null) {
            ring.close();
        }
        SourcePump pump = new SourcePump(source, ring, size.newBlock(), clock);
        ListMaker maker = new ListMaker(plan, source, pump, clock, earlier, flagLog);
        activeMaker = maker;
        Thread thread = new Thread(pump, "source");
        // A read from a pipe cannot always be interrupted, and must not keep the process alive.
        thread.setDaemon(true);
        sourceThread = thread;
        long nextSeq;
        try (Helpers pool = new Helpers(meter, this::bufferFill)) {
            AnalysisLoop work = new AnalysisLoop(source, maker, pool, keeper, listener, () -> stopped, firstSeq);
            if (Runtime.getRuntime().availableProcessors() > 1) {
                pump.helpWith(work::prepare);
            }
            thread.start();
            while (!stopped && ring.await()) {
                meter.begin();
                meter.end(work.take(ring, offered.getAndSet(null)));
                meter.awaitsTrigger(work.awaitsTrigger());
            }
            if (!stopped) {
                meter.begin();
                work.finish(successor == null ? OptionalLong.of(pump.endIndex()) : OptionalLong.empty());
            }
            nextSeq = work.nextSeq();
        } finally {
            meter.end(false);
            ring.close();
            endSourceThread();
            earlier = maker.handover();
            // A successor needs the memory.
            activeRing = null;
            activeMaker = null;
            if (successor == null) {
                flagLog.summarise();
            }
        }
        pump.rethrow();
        if (nextSeq == firstSeq && !stopped && successor == null) {
            long samples = pump.endIndex() - source.info().firstIndex();
            throw samples == 0
                    ? new InputException(sourceName + ": empty; check the program that should write the samples")
                    : new InputException(sourceName + ": " + settings().tooShort(source.info(), samples));
        }
        return nextSeq;
    }

    /** Has the next frame made by another plan. Any thread may call it. */
    public void reconfigure(Plan next) {
        latest = next;
        offered.set(next);
    }

    /** The same, for a plan by the same settings. It is taken only if its frames have another size. */
    public void resize(Plan next) {
        String frame = next.settings().analysis().facts(next.stream()).get("frame");
        if (!Objects.equals(
                frame, latest.settings().analysis().facts(latest.stream()).get("frame"))) {
            LOG.info("Frames now have {}, to suit the way in which the samples come.", frame);
            reconfigure(next);
        }
    }

    /** Makes {@link #run} return once the samples that were read have given their lists. Any thread may call it. */
    public void handOverTo(Pipeline next) {
        successor = next;
        closeRing();
    }

    /** Returns the pipeline that goes on from this one, after it has run, and lets go of it. */
    public Optional<Pipeline> takeSuccessor() {
        Pipeline next = successor;
        successor = null;
        if (next != null) {
            next.earlier = earlier;
            next.flagLog = flagLog;
        }
        return Optional.ofNullable(next);
    }

    /** Returns the sample from which the stream would give the list after the one that the listener is given. */
    public long resumeIndex() {
        return Objects.requireNonNull(activeMaker).resumeIndex();
    }

    /** Returns the revision that made the list which the listener is given. */
    public Revision revision() {
        return Objects.requireNonNull(activeMaker).plan().settings().revision();
    }

    /** Makes {@link #run} return soon, without the unfinished frame. Any thread may call it. */
    public void stop() {
        stopped = true;
        closeRing();
    }

    /** Closes the source of a stopped pipeline whose analysis is still in the middle of a frame. */
    public void abandon() {
        endSourceThread();
        close();
    }

    private void endSourceThread() {
        Thread thread = sourceThread;
        // It refers to the ring, whose memory a successor needs.
        sourceThread = null;
        if (thread != null) {
            thread.interrupt();
            // Waits a little, so that a device can be left idle by one thread alone.
            Workers.join(thread, SOURCE_END_MS);
        }
    }

    private void closeRing() {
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
