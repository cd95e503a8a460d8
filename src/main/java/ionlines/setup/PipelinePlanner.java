package ionlines.setup;

import ionlines.analysis.AnalysisSettings;
import ionlines.analysis.MassScale;
import ionlines.analysis.SchottkySettings;
import ionlines.analysis.ShotSettings;
import ionlines.config.Configuration;
import ionlines.model.Band;
import ionlines.model.InputException;
import ionlines.model.LineList;
import ionlines.model.SampleSource;
import ionlines.model.StreamInfo;
import ionlines.pipeline.Pipeline;
import ionlines.pipeline.PipelineSettings;
import ionlines.pipeline.Pipelines;
import ionlines.pipeline.RingSize;
import ionlines.setup.keys.AnalysisKeys;
import ionlines.setup.keys.Mode;
import ionlines.setup.keys.SourceKeys;
import ionlines.setup.keys.StationKeys;
import ionlines.setup.keys.TrackKeys;
import ionlines.setup.source.DirectoryType;
import ionlines.setup.source.Input;
import ionlines.setup.source.SourceType;
import ionlines.simulation.TestSignal;
import ionlines.stack.LiveStacks;
import ionlines.tracks.Tracker;
import java.io.InputStream;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** Fits the analysis to each stream, and puts pipelines together. Each method throws all problems that it finds. */
final class PipelinePlanner {
    private static final int TONES = 20;
    private static final int BINS_PER_TONE = 30;

    private final Configuration config;
    private final Optional<MassScale> masses;
    /** The mass tables are read once, however many streams there are. */
    private final UnaryOperator<LineList> naming;

    private final Function<SampleSource, Optional<LiveStacks.Feed>> stacks;

    PipelinePlanner(Configuration config) {
        this.config = config;
        masses = ShotPlanner.massScale(config);
        naming = Mode.of(config) == Mode.SCHOTTKY ? IonPlanner.naming(config) : UnaryOperator.identity();
        stacks = StackPlanner.live(config, naming);
    }

    /** Returns the pipelines of the configured source. */
    Pipelines configured(InputStream stdin) {
        SinkPlanner.check(config);
        AtomicLong trackIds = new AtomicLong();
        SourceType type = type();
        return type.open(config, stdin, input -> pipeline(input, true, trackIds, type instanceof DirectoryType));
    }

    private SourceType type() {
        Optional<SourceType> type = Sources.type(config);
        if (type.isEmpty()) {
            config.require(
                    Sources.TYPE,
                    "to say where the samples come from: " + Sources.TYPE.type().description());
            config.throwProblems();
        }
        return type.orElseThrow();
    }

    /** A simulator or a recording is used as it is; anything else is stood in for. */
    Supplier<Pipeline> unpaced() {
        Supplier<Input> input = type().replay(config).orElseGet(this::standIn);
        return () -> pipeline(input.get(), true, new AtomicLong(), false);
    }

    private Supplier<Input> standIn() {
        try (Pipelines pipelines = configured(InputStream.nullInputStream())) {
            Pipeline real = pipelines.first().orElseThrow();
            String name = "a stand-in for " + real.sourceName();
            return () -> new Input(name, Optional.of(standIn(real.info(), real.settings())), false);
        }
    }

    /** Tones would be no pulses, so comb mode gets noise alone. */
    private static SampleSource standIn(StreamInfo info, AnalysisSettings settings) {
        if (settings instanceof SchottkySettings frames) {
            Band band = frames.bands().isEmpty()
                    ? frames.span()
                    : frames.bands().get(0).intersect(frames.span());
            double binHz = info.sampleRateHz() / frames.decimation() / frames.length();
            return new TestSignal(
                    info, band, (int) Math.min(TONES, Math.ceil(band.widthHz() / binHz / BINS_PER_TONE)), binHz);
        }
        ShotSettings shots = (ShotSettings) settings;
        if (shots.length() == 0) {
            throw new InputException("check --speed: the length of a shot is not known; set shot.length");
        }
        return new TestSignal(
                info, shots.bands().get(0), shots.comb().isPresent() ? 0 : TONES, info.sampleRateHz() / shots.length());
    }

    static AnalysisSettings analysis(
            Configuration config, SampleSource source, String sourceName, boolean triggers, long ringBytes) {
        return Mode.of(config) == Mode.SCHOTTKY
                ? new SchottkyPlanner(config, source.info()).plan(sourceName, source.pieces(), ringBytes)
                : new ShotPlanner(config, source).plan(sourceName, triggers, source.pieces(), ringBytes);
    }

    /** Each recording counts its tracks anew. The lists of one among several say which it is. */
    Pipeline recording(Input input, boolean oneOfSeveral) {
        return pipeline(input, false, new AtomicLong(), oneOfSeveral);
    }

    /** Only a {@code station} keeps snapshots and stacks. */
    private Pipeline pipeline(Input input, boolean station, AtomicLong trackIds, boolean oneOfSeveral) {
        Optional<Pipeline> pipeline = input.source().map(source -> {
            RingSize ring = RingSize.of(source, config.get(SourceKeys.BUFFER));
            AnalysisSettings analysis = analysis(config, source, input.name(), input.triggers(), ring.bytes());
            PipelineSettings settings = new PipelineSettings(
                    config.get(StationKeys.NAME),
                    input.name(),
                    analysis,
                    ring,
                    helpers(analysis, ring.bytes()),
                    config.get(StationKeys.CHECK_CLOCK),
                    station
                            ? SnapshotPlanner.settings(config, source.info(), analysis, ring.blockSamples())
                            : Optional.empty(),
                    station ? stacks.apply(source) : Optional.empty());
            Pipeline.Labeller labeller = labeller(trackIds);
            Optional<String> file = Optional.of(input.name()).filter(name -> oneOfSeveral);
            return new Pipeline(
                    settings, source, (list, evidence, last) -> labeller.label(list.fromFile(file), evidence, last));
        });
        try {
            config.throwProblems();
        } catch (InputException e) {
            input.source().ifPresent(SampleSource::close);
            throw e;
        }
        return pipeline.orElseThrow();
    }

    /** Returns how many the cores and the memory allow. Each needs a frame of its own. */
    private int helpers(AnalysisSettings settings, long ringBytes) {
        int cores = Runtime.getRuntime().availableProcessors();
        long wanted = config.get(AnalysisKeys.HELPERS).orElse(cores > 1 ? Math.min(cores, 8) : 0L);
        return (int)
                Math.min(wanted, settings.usefulHelpers(Runtime.getRuntime().maxMemory() / 2 - ringBytes));
    }

    private Pipeline.Labeller labeller(AtomicLong trackIds) {
        if (Mode.of(config) != Mode.SCHOTTKY) {
            return (list, evidence, last) -> masses.map(scale -> list.with(scale.applied(list.lines()), list.events()))
                    .orElse(list);
        }
        Tracker tracker = new Tracker(TrackKeys.settings(config), trackIds::incrementAndGet);
        return (list, evidence, last) -> tracker.follow(naming.apply(list), evidence, last);
    }
}
