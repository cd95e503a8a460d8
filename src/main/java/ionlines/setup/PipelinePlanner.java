package ionlines.setup;

import ionlines.analysis.AnalysisSettings;
import ionlines.analysis.SchottkySettings;
import ionlines.analysis.ShotSettings;
import ionlines.analysis.Weighing;
import ionlines.config.Configuration;
import ionlines.model.Band;
import ionlines.model.InputException;
import ionlines.model.LineList;
import ionlines.model.SampleSource;
import ionlines.model.StreamInfo;
import ionlines.pipeline.Pipeline;
import ionlines.pipeline.PipelineSettings;
import ionlines.pipeline.Pipelines;
import ionlines.pipeline.Revision;
import ionlines.pipeline.RingSize;
import ionlines.setup.keys.AnalysisKeys;
import ionlines.setup.keys.Mode;
import ionlines.setup.keys.SourceKeys;
import ionlines.setup.keys.StackKeys;
import ionlines.setup.keys.StationKeys;
import ionlines.setup.keys.TrackKeys;
import ionlines.setup.source.DirectoryType;
import ionlines.setup.source.Input;
import ionlines.simulation.TestSignal;
import ionlines.stack.LiveStacks;
import ionlines.tracks.Tracker;
import ionlines.tracks.Trackers;
import java.io.InputStream;
import java.util.List;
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
    private final Weighing weighing;
    /** The mass tables are read once, however many streams there are. */
    private final UnaryOperator<LineList> naming;

    private final Revision revision;
    /** The number of the latest revision that changed the tuning or a gain. */
    private final long tuning;

    private final LiveStacks sums;
    private final Function<Input, Optional<LiveStacks.Feed>> stacks;

    PipelinePlanner(Configuration config) {
        this(config, Revision.FIRST, 0, new LiveStacks(config.get(StationKeys.NAME)));
    }

    private PipelinePlanner(Configuration config, Revision revision, long tuning, LiveStacks sums) {
        this.config = config;
        this.revision = revision;
        this.tuning = tuning;
        this.sums = sums;
        weighing = ShotPlanner.weighing(config);
        naming = Mode.of(config) == Mode.SCHOTTKY ? IonPlanner.naming(config) : UnaryOperator.identity();
        stacks = StackPlanner.live(config, naming, sums);
    }

    /** Returns the planner for a reload. If the source is {@code retuned}, neither tracks nor a stack go on. Nor does a stack that is switched off. */
    PipelinePlanner revised(Configuration next, List<String> effective, boolean retuned) {
        long number = revision.number() + 1;
        return new PipelinePlanner(
                next,
                new Revision(number, effective),
                retuned ? number : tuning,
                retuned || next.get(StackKeys.INJECTIONS) == 0 ? new LiveStacks(next.get(StationKeys.NAME)) : sums);
    }

    Revision revision() {
        return revision;
    }

    /** Returns the pipelines of the configured source, to look at. */
    Pipelines configured(InputStream stdin) {
        SinkPlanner.check(config);
        return Sources.required(config).open(config, stdin, input -> live(input, ownTracks()));
    }

    private static Trackers ownTracks() {
        return new Trackers(new AtomicLong()::incrementAndGet);
    }

    /** A simulator or a recording is used as it is; anything else is stood in for. */
    Supplier<Pipeline> unpaced() {
        Supplier<Input> input = Sources.required(config).replay(config).orElseGet(this::standIn);
        return () -> pipeline(input.get(), true, ownTracks(), false);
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
                ? new SchottkyPlanner(config, source.info())
                        .plan(sourceName, source.pieces(), source.bursts(), ringBytes)
                : new ShotPlanner(config, source).plan(sourceName, triggers, source.pieces(), ringBytes);
    }

    /** Each recording counts its tracks anew. The lists of one among several say which it is. */
    Pipeline recording(Input input, boolean oneOfSeveral) {
        return pipeline(input, false, ownTracks(), oneOfSeveral);
    }

    /** Returns a station's pipeline. */
    Pipeline live(Input input, Trackers trackers) {
        return pipeline(input, true, trackers, followsFolder());
    }

    /** Returns the plan for a station's pipeline that is running. */
    Pipeline.Plan replan(Input input, Trackers trackers) {
        return plan(input, true, trackers, followsFolder());
    }

    private boolean followsFolder() {
        return Sources.required(config) instanceof DirectoryType;
    }

    private Pipeline pipeline(Input input, boolean station, Trackers trackers, boolean oneOfSeveral) {
        try {
            Pipeline.Plan plan = plan(input, station, trackers, oneOfSeveral);
            return new Pipeline(plan.settings(), input.source().orElseThrow(), plan.labeller());
        } catch (InputException e) {
            input.source().ifPresent(SampleSource::close);
            throw e;
        }
    }

    /** Only a {@code station} keeps snapshots and stacks. */
    private Pipeline.Plan plan(Input input, boolean station, Trackers trackers, boolean oneOfSeveral) {
        Optional<Pipeline.Plan> plan = input.source().map(source -> {
            RingSize ring = RingSize.of(source, config.get(SourceKeys.BUFFER));
            AnalysisSettings analysis = analysis(config, source, input.name(), input.triggers(), ring.bytes());
            PipelineSettings settings = new PipelineSettings(
                    config.get(StationKeys.NAME),
                    input.name(),
                    analysis,
                    ring,
                    helpers(analysis, ring.bytes()),
                    config.get(StationKeys.CHECK_CLOCK),
                    InjectionPlanner.search(config, source, analysis),
                    station
                            ? SnapshotPlanner.settings(config, source.info(), analysis, ring.blockSamples())
                            : Optional.empty(),
                    station ? stacks.apply(input) : Optional.empty(),
                    revision);
            Pipeline.Labeller labeller = labeller(analysis, trackers);
            Optional<String> file = Optional.of(input.name()).filter(name -> oneOfSeveral);
            return new Pipeline.Plan(
                    settings,
                    source.info(),
                    (list, evidence, last) -> labeller.label(list.fromFile(file), evidence, last));
        });
        config.throwProblems();
        return plan.orElseThrow();
    }

    /** Returns how many the cores and the memory allow. Each needs a frame of its own. */
    private int helpers(AnalysisSettings settings, long ringBytes) {
        int cores = Runtime.getRuntime().availableProcessors();
        long wanted = config.get(AnalysisKeys.HELPERS).orElse(cores > 1 ? Math.min(cores, 8) : 0L);
        return (int)
                Math.min(wanted, settings.usefulHelpers(Runtime.getRuntime().maxMemory() / 2 - ringBytes));
    }

    private Pipeline.Labeller labeller(AnalysisSettings analysis, Trackers trackers) {
        if (!(analysis instanceof SchottkySettings frames)) {
            return (list, evidence, last) -> weighing.applied(list);
        }
        Tracker.Settings tracking = TrackKeys.settings(config);
        List<?> conditions = List.of(
                tuning,
                frames.span(),
                frames.decimation(),
                frames.length(),
                frames.averages(),
                frames.bands(),
                frames.excluded(),
                frames.linesPerBand());
        return (list, evidence, last) -> trackers.follow(tracking, conditions, naming.apply(list), evidence, last);
    }
}
