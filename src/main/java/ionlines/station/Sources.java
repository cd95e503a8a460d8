package ionlines.station;

import ionlines.config.Configuration;
import ionlines.config.Key;
import ionlines.model.InputException;
import ionlines.model.SampleSource;
import ionlines.recording.FileSeries;
import ionlines.recording.FileSource;
import ionlines.recording.PipeSource;
import ionlines.recording.ReadSettings;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.function.Supplier;

/** Opens the source that a configuration names. Problems go to the configuration, and leave the result empty. */
final class Sources {
    static final String STANDARD_INPUT = "standard input";

    private Sources() {}

    static OptionalDouble optional(Configuration config, Key<Double> key) {
        return config.find(key).map(OptionalDouble::of).orElse(OptionalDouble.empty());
    }

    static ReadSettings readSettings(Configuration config) {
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
                comb ? ReadSettings.ALL_CHANNELS : config.get(Keys.CHANNEL).intValue(),
                config.get(Keys.SKIP));
    }

    /** Returns an empty string if the configuration names no source. */
    static String type(Configuration config) {
        return config.find(Keys.SOURCE_TYPE)
                .orElse(config.find(Keys.SOURCE_PATH).isPresent() ? "file" : "");
    }

    static String name(Configuration config) {
        return switch (type(config)) {
            case "file" -> config.find(Keys.SOURCE_PATH).map(Path::toString).orElse("");
            case "stdin" -> STANDARD_INPUT;
            case "fpga" -> "the FPGA";
            case "hackrf" -> "the HackRF";
            default -> "the simulator";
        };
    }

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
            case "file" -> {
                config.require(Keys.SOURCE_PATH, "for source.type = file");
                return config.find(Keys.SOURCE_PATH).flatMap(path -> file(config, path));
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

    static Optional<SampleSource> file(Configuration config, Path file) {
        if (Files.exists(file) && !Files.isRegularFile(file) && !Files.isDirectory(file)) {
            return pipe(config, file.toString(), () -> FileChannel.open(file));
        }
        return opened(config, () -> new FileSource(file, readSettings(config)));
    }

    private static Optional<SampleSource> pipe(Configuration config, String name, PipeSource.Opener opener) {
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

    /** Returns files that hold one shot each as one stream, with a trigger at the start of each. */
    static Optional<SampleSource> series(Configuration config, List<Path> files) {
        return opened(config, () -> new FileSeries(files, readSettings(config)));
    }
}
