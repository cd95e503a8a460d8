package ionlines.station;

import ionlines.config.Configuration;
import ionlines.config.Key;
import ionlines.model.InputException;
import ionlines.model.SampleSource;
import ionlines.recording.Excerpt;
import ionlines.recording.ReadSettings;
import ionlines.recording.runs.Folder;
import ionlines.recording.runs.Joining;
import ionlines.recording.runs.PipeSource;
import ionlines.recording.runs.Run;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Opens the source that a configuration names. Problems go to the configuration, and leave the result empty. */
final class Sources {
    static final String STANDARD_INPUT = "standard input";

    private Sources() {}

    static OptionalDouble optional(Configuration config, Key<Double> key) {
        return config.find(key).map(OptionalDouble::of).orElse(OptionalDouble.empty());
    }

    static ReadSettings readSettings(Configuration config) {
        return readSettings(
                config,
                Mode.of(config) == Mode.COMB
                        ? ReadSettings.PICKUPS
                        : config.get(Keys.CHANNEL).intValue());
    }

    static ReadSettings readSettings(Configuration config, int channel) {
        boolean comb = Mode.of(config) == Mode.COMB;
        return new ReadSettings(
                config.find(Keys.SOURCE_FORMAT),
                optional(config, Keys.SAMPLE_RATE),
                optional(config, Keys.CENTER),
                optional(config, Keys.BANDWIDTH),
                optional(config, Keys.CLIP_LEVEL),
                config.find(Keys.CHANNELS)
                        .map(Long::intValue)
                        .orElse(comb ? config.get(TrapKeys.OFFSETS).size() : 1),
                channel,
                config.get(Keys.SKIP),
                config.find(RecordingKeys.SELECT).orElse(List.of()),
                ReadSettings.Pairing.valueOf(config.get(RecordingKeys.PAIRING).toUpperCase(Locale.ROOT)),
                new Excerpt(config.find(RecordingKeys.START), optional(config, RecordingKeys.DURATION)));
    }

    static Joining joining(Configuration config) {
        return new Joining(
                Joining.Policy.valueOf(config.get(RecordingKeys.JOIN).toUpperCase(Locale.ROOT)),
                Mode.of(config) == Mode.COMB ? config.get(TrapKeys.OFFSETS).size() : 1,
                Mode.of(config) != Mode.SCHOTTKY
                        && config.find(Keys.SHOT_LENGTH).isEmpty(),
                config.get(Keys.SHOT_AVERAGES) > 1);
    }

    /** Returns the streams in these files and folders. */
    static Optional<List<Run>> runs(Configuration config, List<Path> paths, ReadSettings settings) {
        return opened(config, () -> Run.of(paths, config.get(RecordingKeys.PATTERN), settings, joining(config)));
    }

    static Optional<Folder.Settings> folder(Configuration config) {
        config.require(Keys.SOURCE_PATH, "for source.type = directory");
        refuse(config, "a followed folder is read whole", RecordingKeys.START, RecordingKeys.DURATION);
        return config.find(Keys.SOURCE_PATH).map(folder -> {
            if (!Files.isDirectory(folder)) {
                config.problem(Keys.SOURCE_PATH, folder + " is not a folder; create it, or check the path");
            }
            Path progress = config.find(RecordingKeys.PROGRESS)
                    .or(() -> config.find(SinkKeys.JOURNAL).map(journal -> journal.resolve("directory.progress")))
                    .orElse(folder.resolve(".ionlines-progress"));
            return new Folder.Settings(
                    folder,
                    config.get(RecordingKeys.PATTERN),
                    config.get(RecordingKeys.SETTLE),
                    progress,
                    readSettings(config),
                    joining(config));
        });
    }

    private static void refuse(Configuration config, String why, Key<?>... keys) {
        Stream.of(keys).filter(config::isGiven).forEach(key -> config.problem(key, why + "; remove this key"));
    }

    /** Returns an empty string if the configuration names no source. */
    static String type(Configuration config) {
        return config.find(Keys.SOURCE_TYPE)
                .orElse(config.find(Keys.SOURCE_PATH).isPresent() ? "file" : "");
    }

    static String name(Configuration config) {
        return switch (type(config)) {
            case "stdin" -> STANDARD_INPUT;
            case "fpga" -> "the FPGA";
            case "hackrf" -> "the HackRF";
            default -> "the simulator";
        };
    }

    /** Opens a source that is no file or folder. */
    static Optional<SampleSource> configured(Configuration config, InputStream stdin) {
        switch (type(config)) {
            case "simulator" -> {
                return Simulators.open(config, config.get(Keys.PACED), OptionalLong.empty())
                        .map(simulator -> simulator);
            }
            case "stdin" -> {
                return standardInput(config, stdin);
            }
            case "fpga" -> {
                return Optional.of(new Devices(config).fpgaSource());
            }
            case "hackrf" -> {
                return Optional.of(new Devices(config).hackRfSource());
            }

            default -> {
                config.require(
                        Keys.SOURCE_TYPE,
                        "to say where the samples come from: "
                                + Keys.SOURCE_TYPE.type().description());
                return Optional.empty();
            }
        }
    }

    static Optional<SampleSource> standardInput(Configuration config, InputStream stdin) {
        return pipe(config, STANDARD_INPUT, () -> Channels.newChannel(stdin));
    }

    static boolean isPipe(Path file) {
        return Files.exists(file) && !Files.isRegularFile(file) && !Files.isDirectory(file);
    }

    static Optional<SampleSource> namedPipe(Configuration config, Path file) {
        return pipe(config, file.toString(), () -> FileChannel.open(file));
    }

    private static Optional<SampleSource> pipe(Configuration config, String name, PipeSource.Opener opener) {
        refuse(
                config,
                "it applies to files, not to " + name,
                RecordingKeys.SELECT,
                RecordingKeys.PAIRING,
                RecordingKeys.START,
                RecordingKeys.DURATION);
        config.require(Keys.SOURCE_FORMAT, "because " + name + " has no header");
        config.require(Keys.SAMPLE_RATE, "because " + name + " has no header");

        if (config.find(Keys.SOURCE_FORMAT).isEmpty()
                || config.find(Keys.SAMPLE_RATE).isEmpty()) {
            return Optional.empty();
        }
        return opened(config, () -> new PipeSource(name, opener, readSettings(config), config.get(Keys.LIVE)));
    }

    /** A source that was described wrongly is not opened: what it complained of would only mislead. */
    static <T> Optional<T> opened(Configuration config, Supplier<T> opener) {
        if (!config.readable(Keys.SOURCE_FORMAT, Keys.SAMPLE_RATE, Keys.CENTER, Keys.BANDWIDTH)) {
            return Optional.empty();
        }
        try {
            return Optional.of(opener.get());
        } catch (InputException e) {
            config.problem(e);
            return Optional.empty();
        }
    }
}
