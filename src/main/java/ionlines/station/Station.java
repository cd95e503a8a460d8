package ionlines.station;

import ionlines.analysis.Analysis;
import ionlines.analysis.AnalysisSettings;
import ionlines.analysis.FrameResult;
import ionlines.config.Configuration;
import ionlines.dsp.Samples;
import ionlines.model.Flag;
import ionlines.model.InputException;
import ionlines.model.LineList;
import ionlines.model.SampleBlock;
import ionlines.model.SampleSource;
import ionlines.model.Spectrum;
import ionlines.model.StreamInfo;
import ionlines.text.Words;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One source and its analysis: a source thread, a ring, and the thread that calls {@link #run}. */
public final class Station implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Station.class);

    private static final long SOURCE_END_MS = 4000;

    /** Hears of a station's work, on the analysis thread. */
    public interface Listener {
        /** Takes a list; the spectrum is empty if the frame had nothing to analyse. */
        void list(LineList list, Optional<Spectrum> spectrum);

        /** Takes the share of a stream of known length that has been analysed. */
        default void progress(double share) {}
    }

    private final String name;
    private final String sourceName;
    private final SampleSource source;
    private final AnalysisSettings settings;
    private final UnaryOperator<LineList> labeller;
    private final RingSize ringSize;
    private final long maxLists;
    private final Warnings warnings = new Warnings();
    private Optional<SnapshotSettings> snapshots = Optional.empty();
    private volatile boolean stopped;
    private volatile @Nullable BlockRing activeRing;
    private long lists;

    /** Ends after {@code maxLists} lists, unless that is zero. {@code labeller} adds masses, ions and tracks. */
    Station(
            String name,
            String sourceName,
            SampleSource source,
            AnalysisSettings settings,
            UnaryOperator<LineList> labeller,
            RingSize ringSize,
            long maxLists) {
        this.name = name;
        this.sourceName = sourceName;
        this.source = source;
        this.settings = settings;
        this.labeller = labeller;
        this.ringSize = ringSize;
        this.maxLists = maxLists;
    }

    /** Notes a problem if the configured snapshots do not suit this station's frames. */
    void planSnapshots(Configuration config) {
        snapshots = SnapshotSettings.of(
                config, source.info(), settings, ringSize.newBlock().capacity());
    }

    Optional<SnapshotSettings> snapshots() {
        return snapshots;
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
        facts.put("kernels", Samples.kernels());
        return facts;
    }

    /**
     * Runs until the source ends, enough lists are out, or {@link #stop} is called.
     *
     * @return the number that the next list would have had
     */
    public long run(long firstSeq, Listener listener) {
        return run(firstSeq, listener, Optional.empty());
    }

    long run(long firstSeq, Listener listener, Optional<Snapshots> keeper) {
        Map<String, String> facts = derived();
        LOG.info("Source: {}. Frames: {}. Kernels: {}.", facts.get("source"), facts.get("frame"), facts.get("kernels"));
        StreamInfo info = source.info();
        Analysis stream = settings.start(info, result -> deliver(result, firstSeq + lists, listener, keeper));
        BlockRing ring = new BlockRing(ringSize);
        activeRing = ring;
        SourcePump pump = new SourcePump(source, ring, ringSize.newBlock());
        Thread thread = new Thread(pump, "source");
        // A read from a pipe cannot always be interrupted, and must not keep the process alive.
        thread.setDaemon(true);
        thread.start();
        try {
            SampleBlock block;
            while (!stopped && (block = ring.take()) != null) {
                if (keeper.isPresent()) {
                    keeper.get().see(block);
                }
                stream.accept(block);
                if (info.samples().isPresent()) {
                    long done = block.firstIndex() + block.length() - info.firstIndex();
                    listener.progress((double) done / (double) info.samples().getAsLong());
                }
                ring.release();
            }
            if (!stopped) {
                stream.finish(pump.endIndex());
            }
        } finally {
            ring.close();
            end(thread);
            warnings.summarise();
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

    /** Waits a little, so that a device can be left idle by one thread alone. */
    private static void end(Thread sourceThread) {
        sourceThread.interrupt();
        try {
            sourceThread.join(SOURCE_END_MS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void deliver(FrameResult result, long seq, Listener listener, Optional<Snapshots> keeper) {
        if (stopped) {
            return;
        }
        StreamInfo info = source.info();
        Set<Flag> flags = new HashSet<>(result.flags());
        flags.addAll(info.flags());
        LineList list = labeller.apply(new LineList(
                name,
                seq,
                info.start().map(start -> start.plus(elapsed(result.firstIndex(), info.sampleRateHz()))),
                result.firstIndex() / info.sampleRateHz(),
                result.samples() / info.sampleRateHz(),
                result.injection().stream()
                        .mapToDouble(trigger -> (result.firstIndex() - trigger.index()) / info.sampleRateHz())
                        .findAny(),
                settings.mode(),
                flags,
                result.averages(),
                result.lostSamples(),
                result.lines()));
        warnings.note(list);
        listener.list(list, result.spectrum());
        keeper.ifPresent(kept -> kept.consider(result, list));
        if (++lists == maxLists) {
            stop();
        }
    }

    /** A double would lose the nanoseconds after a few months. */
    private static Duration elapsed(long samples, double rateHz) {
        BigDecimal seconds = BigDecimal.valueOf(samples).divide(BigDecimal.valueOf(rateHz), 9, RoundingMode.HALF_EVEN);
        return Duration.ofSeconds(
                seconds.longValue(),
                seconds.remainder(BigDecimal.ONE).movePointRight(9).longValue());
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
