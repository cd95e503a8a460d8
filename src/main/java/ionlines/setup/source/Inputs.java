package ionlines.setup.source;

import ionlines.config.Configuration;
import ionlines.config.Key;
import ionlines.model.SampleSource;
import ionlines.recording.Excerpt;
import ionlines.recording.ReadSettings;
import ionlines.recording.runs.Joining;
import ionlines.recording.runs.Run;
import ionlines.recording.streams.Feed;
import ionlines.recording.streams.NamedPipeFeed;
import ionlines.recording.streams.PipeFeed;
import ionlines.recording.streams.StreamSource;
import ionlines.setup.keys.CombKeys;
import ionlines.setup.keys.Mode;
import ionlines.setup.keys.RecordingKeys;
import ionlines.setup.keys.ShotKeys;
import ionlines.setup.keys.SourceKeys;
import ionlines.setup.keys.StackKeys;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Turns the keys of recordings and pipes into settings and streams. Problems go to the configuration. */
public final class Inputs {
    private Inputs() {}

    public static ReadSettings readSettings(Configuration config) {
        return readSettings(
                config,
                Mode.of(config) == Mode.COMB
                        ? ReadSettings.PICKUPS
                        : config.get(SourceKeys.CHANNEL).intValue());
    }

    public static ReadSettings readSettings(Configuration config, int channel) {
        boolean comb = Mode.of(config) == Mode.COMB;
        return new ReadSettings(
                config.find(SourceKeys.FORMAT),
                SourceKeys.optional(config, SourceKeys.SAMPLE_RATE),
                SourceKeys.optional(config, SourceKeys.CENTER),
                SourceKeys.optional(config, SourceKeys.BANDWIDTH),
                SourceKeys.optional(config, SourceKeys.CLIP_LEVEL),
                config.find(SourceKeys.CHANNELS)
                        .map(Long::intValue)
                        .orElse(comb ? config.get(CombKeys.OFFSETS).size() : 1),
                channel,
                config.get(SourceKeys.SKIP),
                config.find(RecordingKeys.SELECT).orElse(List.of()),
                ReadSettings.Pairing.valueOf(config.get(RecordingKeys.PAIRING).toUpperCase(Locale.ROOT)),
                new Excerpt(config.find(RecordingKeys.START), SourceKeys.optional(config, RecordingKeys.DURATION)));
    }

    static Joining joining(Configuration config) {
        return new Joining(
                Joining.Policy.valueOf(config.get(RecordingKeys.JOIN).toUpperCase(Locale.ROOT)),
                Mode.of(config) == Mode.COMB ? config.get(CombKeys.OFFSETS).size() : 1,
                Mode.of(config) != Mode.SCHOTTKY && config.find(ShotKeys.LENGTH).isEmpty(),
                config.get(ShotKeys.AVERAGES) > 1,
                false);
    }

    /** Tells whether a station is to stack injections that are not searched for, and so may be files. */
    public static boolean stacksFiles(Configuration config) {
        return config.get(StackKeys.INJECTIONS) > 0 && !SourceKeys.findsInjections(config);
    }

    static Joining stationJoining(Configuration config) {
        return joining(config).withStacks(stacksFiles(config));
    }

    /** Returns the streams in these files and folders, or throws all problems. */
    private static List<Run> runs(Configuration config, List<Path> paths, ReadSettings settings, Joining joining) {
        Optional<List<Run>> runs =
                Input.opened(config, () -> Run.of(paths, config.get(RecordingKeys.PATTERN), settings, joining));
        if (runs.isEmpty()) {
            config.throwProblems();
        }
        return runs.orElseThrow();
    }

    /** Returns the streams in these files and folders, with every channel unless one is asked for. */
    public static List<Run> withAllChannels(Configuration config, List<Path> paths) {
        config.throwProblems();
        boolean chosen = config.isGiven(SourceKeys.CHANNEL) || Mode.of(config) == Mode.COMB;
        return runs(
                config,
                paths,
                chosen ? readSettings(config) : readSettings(config, ReadSettings.ALL_CHANNELS),
                joining(config));
    }

    /** Returns the streams in these files, folders and pipes, not yet opened; "-" is standard input. */
    public static List<Supplier<Input>> of(Configuration config, List<Path> paths, InputStream stdin) {
        return of(config, paths, stdin, joining(config));
    }

    static List<Supplier<Input>> of(Configuration config, List<Path> paths, InputStream stdin, Joining joining) {
        Predicate<Path> piped = path -> path.toString().equals("-") || isPipe(path);
        List<Supplier<Input>> inputs = new ArrayList<>();
        for (int from = 0; from < paths.size(); ) {
            Path first = paths.get(from);
            List<Path> files =
                    paths.stream().skip(from).takeWhile(piped.negate()).toList();
            if (first.toString().equals("-")) {
                inputs.add(() -> standardInput(config, stdin));
            } else if (files.isEmpty()) {
                inputs.add(() -> namedPipe(config, first));
            } else {
                for (Run run : runs(config, files, readSettings(config), joining)) {
                    inputs.add(() -> new Input(run.name(), Input.opened(config, run::open), false));
                }
            }
            from += Math.max(1, files.size());
        }
        return inputs;
    }

    /** Returns the first stream at source.path, unless that is a pipe, which can be read only once. */
    static Optional<Supplier<Input>> replay(Configuration config) {
        return config.find(SourceKeys.PATH)
                .filter(path -> !isPipe(path))
                .map(path ->
                        of(config, List.of(path), InputStream.nullInputStream()).get(0));
    }

    static Input standardInput(Configuration config, InputStream stdin) {
        refuseReopen(config);
        return stream(
                config,
                "standard input",
                config.get(SourceKeys.LIVE),
                reading -> new PipeFeed(() -> Channels.newChannel(stdin)));
    }

    private static void refuseReopen(Configuration config) {
        if (config.get(RecordingKeys.REOPEN)) {
            config.problem(RecordingKeys.REOPEN, "only a named pipe can be opened again; make one with mkfifo");
        }
    }

    private static Input namedPipe(Configuration config, Path pipe) {
        boolean live = config.get(SourceKeys.LIVE);
        return stream(
                config,
                pipe.toString(),
                live,
                reading -> NamedPipeFeed.reads(pipe)
                        ? new NamedPipeFeed(
                                pipe,
                                config.get(RecordingKeys.REOPEN),
                                live ? reading.sampleRateHz().orElseThrow() : 0)
                        : new PipeFeed(() -> FileChannel.open(pipe)));
    }

    static boolean isPipe(Path file) {
        return Files.exists(file) && !Files.isRegularFile(file) && !Files.isDirectory(file);
    }

    /** Returns headerless samples. {@code feed} is asked only if the keys give their format and rate. */
    public static Input stream(Configuration config, String name, boolean live, Function<ReadSettings, Feed> feed) {
        refuse(
                config,
                "it applies to files, not to " + name,
                RecordingKeys.SELECT,
                RecordingKeys.PAIRING,
                RecordingKeys.START,
                RecordingKeys.DURATION);
        config.require(SourceKeys.FORMAT, "because " + name + " has no header");
        config.require(SourceKeys.SAMPLE_RATE, "because " + name + " has no header");

        if (config.find(SourceKeys.FORMAT).isEmpty()
                || config.find(SourceKeys.SAMPLE_RATE).isEmpty()) {
            return new Input(name, Optional.empty(), false);
        }
        return new Input(
                name,
                Input.opened(
                        config,
                        () -> new StreamSource(name, feed.apply(readSettings(config)), readSettings(config), live)),
                false);
    }

    /**
     * Notes each change that a source cannot follow while it stays open. The program before a pipe or a socket may be
     * retuned, and the station must then be told.
     */
    public static void checkChanges(
            Configuration before, Configuration after, List<Key<?>> tuning, Optional<Input> running) {
        boolean piped = running.flatMap(Input::source)
                .filter(StreamSource.class::isInstance)
                .isPresent();
        for (Key<?> key : tuning) {
            boolean label = key.equals(SourceKeys.CENTER) || key.equals(SourceKeys.BANDWIDTH);
            if (SourceKeys.GROUP.keys().contains(key) && !(piped && label)) {
                after.problem(
                        key, "with this source it changes only with a restart; put it back, or restart the station");
            }
        }
        if (!piped && !joining(before).equals(joining(after))) {
            after.problem(
                    RecordingKeys.JOIN,
                    "these shots would join the files in another way, which needs a restart; restart the station");
        }
    }

    /** Returns a running input as these settings describe it, to plan by but not to read. */
    public static Input relabelled(Configuration config, Input running) {
        SampleSource source = running.source().orElseThrow();
        return source instanceof StreamSource stream
                ? new Input(running.name(), Optional.of(stream.relabelled(readSettings(config))), false)
                : running;
    }

    static void refuse(Configuration config, String why, Key<?>... keys) {
        Stream.of(keys).filter(config::isGiven).forEach(key -> config.problem(key, why + "; remove this key"));
    }
}
