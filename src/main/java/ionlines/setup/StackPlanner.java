package ionlines.setup;

import ionlines.analysis.SchottkySettings;
import ionlines.config.Configuration;
import ionlines.config.Key;
import ionlines.dsp.Downconverter;
import ionlines.injections.InjectionSearch;
import ionlines.model.Band;
import ionlines.model.InputException;
import ionlines.model.LineList;
import ionlines.model.SampleSource;
import ionlines.model.StoredSpectrogram;
import ionlines.model.StreamInfo;
import ionlines.pipeline.RecordingStacker;
import ionlines.recording.FileNames;
import ionlines.recording.Fingerprints;
import ionlines.recording.ReadSettings;
import ionlines.recording.formats.numpy.NumpySpectrogram;
import ionlines.recording.streams.Feed;
import ionlines.setup.keys.AnalysisKeys;
import ionlines.setup.keys.BaselineKeys;
import ionlines.setup.keys.IonKeys;
import ionlines.setup.keys.Mode;
import ionlines.setup.keys.RecordingKeys;
import ionlines.setup.keys.SourceKeys;
import ionlines.setup.keys.SpectrumKeys;
import ionlines.setup.keys.StackKeys;
import ionlines.setup.keys.StationKeys;
import ionlines.setup.source.Input;
import ionlines.setup.source.Inputs;
import ionlines.stack.LiveStacks;
import ionlines.stack.Origin;
import ionlines.stack.RestFrame;
import ionlines.stack.Segmenting;
import ionlines.stack.Stack;
import ionlines.stack.StackGrid;
import ionlines.stack.StackSettings;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** Fits the keys of stacks to recordings, saved parts and live streams. Each method throws all problems that it finds. */
public final class StackPlanner implements RecordingStacker.Plan {
    /** Near zero and half the rate, a real signal's lines mix with their mirror images. */
    private static final int MIRROR_BINS = 3;
    /** An injection of unknown length is given memory for half a minute. */
    private static final long USUAL_SEGMENTS = 4096;

    /** Several readers hold one each, beside the stack. */
    private static final int SPECTROGRAMS_IN_MEMORY = 8;

    /** The keys that change a sum without changing its bins. */
    private static final List<Key<?>> SHAPING_KEYS = List.of(
            SourceKeys.SKIP,
            SourceKeys.FORMAT,
            SourceKeys.CHANNELS,
            SourceKeys.CLIP_LEVEL,
            SourceKeys.INJECTIONS,
            RecordingKeys.PAIRING,
            RecordingKeys.JOIN,
            AnalysisKeys.EXCLUDE,
            AnalysisKeys.CUT_PULSES,
            AnalysisKeys.FOLLOW_DRIFT,
            StackKeys.MAX_SHIFT,
            BaselineKeys.DECIBELS);

    private final Configuration config;
    private final InputStream stdin;
    private final UnaryOperator<LineList> naming;

    public StackPlanner(Configuration config, InputStream stdin) {
        this(config, stdin, IonPlanner.naming(config));
    }

    private StackPlanner(Configuration config, InputStream stdin, UnaryOperator<LineList> naming) {
        this.config = config;
        this.stdin = stdin;
        this.naming = naming;
        if (Mode.of(config) != Mode.SCHOTTKY) {
            config.problem(AnalysisKeys.MODE, "only a ring's injections are stacked; for a trap, use shot.averages");
        }
    }

    public String station() {
        return config.get(StationKeys.NAME);
    }

    /** Returns the files, with each folder's in the order of their numbers. */
    public List<Path> files(List<Path> paths) {
        return paths.stream().flatMap(this::expanded).toList();
    }

    private Stream<Path> expanded(Path path) {
        if (!Files.isDirectory(path)) {
            if (!Files.exists(path) && !path.toString().equals("-")) {
                throw new InputException(path + ": cannot read: no such file or folder; check the path");
            }
            return Stream.of(path);
        }
        List<Path> files = FileNames.sorted(FileNames.in(path, config.get(RecordingKeys.PATTERN)));
        if (files.isEmpty()) {
            throw new InputException(path + ": this folder holds no recording; check the path and source.pattern");
        }
        return files.stream();
    }

    /** Returns what a part that is made of these recordings, or of a share of them, is known by. */
    public Origin origin(List<Path> files) {
        List<Key<?>> choosing = new ArrayList<>(List.of(SourceKeys.CHANNEL, RecordingKeys.SELECT, RecordingKeys.START));
        if (config.isGiven(RecordingKeys.DURATION)) {
            choosing.addAll(List.of(SourceKeys.SKIP, RecordingKeys.DURATION));
        }
        List<String> choice = config.effective(choosing);
        return new Origin(
                files.stream().allMatch(Files::isRegularFile) ? 31 * Fingerprints.of(files) + choice.hashCode() : 0,
                config.effective(SHAPING_KEYS));
    }

    @Override
    public boolean joined() {
        String join = config.get(RecordingKeys.JOIN);
        return join.equals("always") || (join.equals("auto") && SourceKeys.findsInjections(config));
    }

    @Override
    public Optional<Function<Path, StoredSpectrogram>> spectrograms(Path file) {
        ReadSettings reading = Inputs.readSettings(config);
        if (!NumpySpectrogram.isOne(file, reading)) {
            return Optional.empty();
        }
        if (SourceKeys.findsInjections(config)) {
            config.problem(
                    SourceKeys.INJECTIONS,
                    "it applies to samples, and each spectrogram is one injection; remove this key");
        }
        boolean decibels = config.get(BaselineKeys.DECIBELS).orElse(false);
        config.throwProblems();
        long maxBytes = Runtime.getRuntime().maxMemory() / SPECTROGRAMS_IN_MEMORY;
        return Optional.of(own -> NumpySpectrogram.read(own, reading, decibels, maxBytes));
    }

    @Override
    public Optional<InjectionSearch> injections(SampleSource source) {
        Optional<InjectionSearch> search = InjectionPlanner.search(config, source, frames(source.info()));
        config.throwProblems();
        return search;
    }

    @Override
    public List<Supplier<SampleSource>> streams(List<Path> files) {
        return Inputs.of(config, files, stdin).stream()
                .<Supplier<SampleSource>>map(stream -> () -> {
                    Input input = stream.get();
                    config.throwProblems();
                    return input.source().orElseThrow();
                })
                .toList();
    }

    /** Frames play no part here, so the stream's length must not be held against theirs. */
    private SchottkySettings frames(StreamInfo stream) {
        StreamInfo endless = new StreamInfo(
                stream.sampleRateHz(),
                stream.centerHz(),
                stream.complex(),
                stream.channels(),
                stream.bandwidthHz(),
                0,
                OptionalLong.empty(),
                stream.start(),
                stream.clipLevel(),
                stream.flags());
        return new SchottkyPlanner(config, endless).plan("", Optional.empty(), Optional.empty(), 0);
    }

    @Override
    public Segmenting segmenting(StreamInfo stream, long injectionSamples) {
        SchottkySettings frames = frames(stream);
        double rateHz = stream.sampleRateHz() / frames.decimation();
        long samples = Downconverter.outputCount(frames.decimation(), 0, injectionSamples);
        int length = config.get(StackKeys.LENGTH)
                .or(() -> config.get(SpectrumKeys.LENGTH))
                .map(Long::intValue)
                .orElseGet(() -> Segmenting.suitedLength(rateHz, samples));
        double guardHz = MIRROR_BINS * rateHz / length;
        Band span = stream.complex()
                ? frames.span()
                : frames.span()
                        .intersect(new Band(
                                stream.centerHz() + guardHz, stream.centerHz() + stream.sampleRateHz() / 2 - guardHz));
        KernelWarmer.start();
        Segmenting still = new Segmenting(
                stream.sampleRateHz(),
                stream.complex() ? stream.centerHz() : Double.NaN,
                frames.centerHz(),
                frames.decimation(),
                span,
                length,
                frames.cutPulses(),
                false);
        long segments = samples > 0 ? 2 * samples / length : USUAL_SEGMENTS;
        long leftBytes = check(still.grid(), segments);
        config.throwProblems();
        if (!config.get(AnalysisKeys.FOLLOW_DRIFT)
                || config.get(StackKeys.MAX_SHIFT).orElse(1.0) == 0) {
            return still;
        }
        if (RecordingStacker.readers() * still.heldBytes(segments) > leftBytes) {
            LoggerFactory.getLogger(StackPlanner.class)
                    .warn("Drift is not taken out of the injections, because their segments do not fit into memory;"
                            + " lower stack.length, or raise -Xmx in JAVA_OPTS.");
            return still;
        }
        return still.followingDrift();
    }

    /** Returns the memory that the stack leaves free. */
    private long check(StackGrid grid, long segments) {
        long bytes = Stack.bytes(grid, segments);
        long freeBytes = Runtime.getRuntime().maxMemory() * 3 / 4;
        if (grid.bins() < StackGrid.MIN_BINS) {
            config.problem(
                    StackKeys.LENGTH, "the usable span has fewer than " + StackGrid.MIN_BINS + " bins; raise it");
        } else if (segments < 1) {
            config.problem(StackKeys.LENGTH, "a segment is longer than an injection; lower it");
        } else if (bytes > freeBytes) {
            config.problem(
                    StackKeys.LENGTH,
                    "a stack of " + grid.bins() + " bins needs " + (bytes >> 20) + " MiB of memory, and "
                            + (freeBytes >> 20) + " MiB are free for it; lower this key, or raise -Xmx in JAVA_OPTS");
        }
        return freeBytes - bytes;
    }

    @Override
    public StackSettings settings(StackGrid grid) {
        StackSettings settings = new StackSettings(
                SchottkyPlanner.bands(config, grid.span()),
                config.find(AnalysisKeys.EXCLUDE).orElse(List.of()),
                config.get(AnalysisKeys.FALSE_ALARMS),
                config.find(BaselineKeys.MIN_WIDTH).orElse(grid.span().widthHz() / 20),
                BaselinePlanner.floor(config, grid.span()),
                config.get(StackKeys.MAX_SHIFT).map(OptionalDouble::of).orElse(OptionalDouble.empty()));
        config.throwProblems();
        return settings;
    }

    /** Returns what names a stack's ions, and gives their decay at rest. */
    public UnaryOperator<LineList> labeller() {
        RestFrame rest = new RestFrame(optional(StackKeys.GAMMA), optional(IonKeys.CIRCUMFERENCE));
        return list -> rest.applied(naming.apply(list));
    }

    /** Returns what gives each stream of a station its way into the station's stacks, if any are asked for. */
    static Function<Input, Optional<LiveStacks.Feed>> live(
            Configuration config, UnaryOperator<LineList> naming, LiveStacks stacks) {
        if (config.get(StackKeys.INJECTIONS) == 0) {
            return input -> Optional.empty();
        }
        StackPlanner planner = new StackPlanner(config, InputStream.nullInputStream(), naming);
        return input -> {
            SampleSource source = input.source().orElseThrow();
            Segmenting segmenting = planner.segmenting(source.info(), 0);
            LiveStacks.Plan plan = new LiveStacks.Plan(
                    config.get(StackKeys.INJECTIONS),
                    planner.settings(segmenting.grid()),
                    planner.labeller(),
                    !planner.hasInjections(input));
            return Optional.of(stacks
            .new Feed(segmenting, plan, source.info(), source.info().samples().isPresent()));
        };
    }

    /** Tells whether triggers, a search or the ends of files can part a station's stream into injections. */
    private boolean hasInjections(Input input) {
        SampleSource source = input.source().orElseThrow();
        return input.triggers()
                || source.recordsTriggers()
                || (source.pieces().isEmpty() && source.info().samples().isPresent())
                || SourceKeys.findsInjections(config)
                || (source.pieces().isPresent() && !joined());
    }

    private OptionalDouble optional(Key<Double> key) {
        return config.find(key).map(OptionalDouble::of).orElse(OptionalDouble.empty());
    }
}
