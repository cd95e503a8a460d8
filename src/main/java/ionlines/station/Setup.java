package ionlines.station;

import ionlines.analysis.AnalysisSettings;
import ionlines.config.Configuration;
import ionlines.recording.ReadSettings;
import ionlines.recording.formats.Recordings;
import ionlines.simulation.SimulatedSource;
import ionlines.text.Json;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Turns a user's settings into things that run. Each method first throws all problems that it can find, together. */
public final class Setup {
    private final Configuration config;
    private final StationBuilder builder;

    /** Reads an optional file and overrides of the form key=value. */
    public Setup(@Nullable Path file, List<String> overrides) {
        config = new Configuration(Keys.all(), file, overrides);
        builder = new StationBuilder(config);
    }

    public boolean namesSource() {
        return !Sources.type(config).isEmpty();
    }

    /** Returns the settings in force, as the lines of a properties file. */
    public List<String> effective() {
        Sinks.check(config);
        config.throwProblems();
        String type = Sources.type(config);
        return config.effective(key -> switch (key.name()
                .substring(0, key.name().indexOf('.'))) {
            case "comb" -> Mode.of(config) == Mode.COMB;
            case "shot" -> Mode.of(config) != Mode.SCHOTTKY;
            case "spectrum", "baseline", "ddc", "denoise", "tracks" -> Mode.of(config) == Mode.SCHOTTKY;
            case "simulation" -> type.equals("simulator");
            case "fpga" -> type.equals("fpga");
            case "hackrf" -> type.equals("hackrf");
            case "frontend" -> type.equals("fpga") || type.equals("hackrf");
            case "ions", "ring" -> config.find(PhysicsKeys.REFERENCE).isPresent();
            case "journal" -> config.find(SinkKeys.JOURNAL).isPresent();
            case "zmq" ->
                !key.equals(SinkKeys.ZMQ_QUEUE) || config.find(SinkKeys.ZMQ).isPresent();
            case "mqtt" -> config.find(SinkKeys.MQTT).isPresent();
            case "epics" -> config.find(SinkKeys.EPICS).isPresent();
            case "snapshot" -> config.find(SinkKeys.SNAPSHOTS).isPresent();
            case "source" ->
                type.equals("directory")
                        || config.isGiven(key)
                        || !RecordingKeys.all().contains(key);
            default -> true;
        });
    }

    public BringUp bringUp() {
        return new BringUp(config);
    }

    /** Returns what follows from the settings for the configured source, as name and value. */
    public Map<String, String> derived() {
        return builder.derived();
    }

    /** Measures how fast the configured analysis runs here, without touching a device or opening a sink. */
    public Map<String, String> speed() {
        return SpeedTrial.of(config, builder);
    }

    /** Returns the configured source with its journal and sinks, which are opened when it runs. */
    public Service service(InputStream stdin, String version) {
        Stations stations = builder.stations(stdin);
        List<String> settings = effective();
        return new Service(config, stations, Json.object(json -> {
            json.writeStringField("version", version);
            json.writeStringField("started", Instant.now().toString());
            json.writeObjectFieldStart("settings");
            for (String line : settings) {
                String[] halves = line.split(" = ", 2);
                json.writeStringField(halves[0], halves[1]);
            }
            json.writeEndObject();
        }));
    }

    /** Returns a station for each stream in these recordings, whatever source is configured; "-" is standard input. */
    public List<Supplier<Station>> plans(List<Path> paths, InputStream stdin) {
        return builder.plans(paths, stdin, false);
    }

    /** Writes recordings as SigMF, with every channel unless one is asked for. Returns the samples per channel. */
    public long convert(List<Path> files, Path meta) throws InterruptedException {
        config.throwProblems();
        int channel = config.isGiven(Keys.CHANNEL) ? config.get(Keys.CHANNEL).intValue() : ReadSettings.ALL_CHANNELS;
        ReadSettings settings =
                Mode.of(config) == Mode.COMB ? Sources.readSettings(config) : Sources.readSettings(config, channel);
        return Conversion.write(builder.runs(files, settings), meta);
    }

    public Desk desk() {
        return new Desk(config);
    }

    /** Returns the configured simulator, unpaced and of finite length. */
    public SimulatedSource simulator() {
        Optional<AnalysisSettings> plan = Simulators.open(config, false, OptionalLong.empty())
                .map(source -> builder.plan(source, "the simulator", false, 0));
        config.throwProblems();
        long samples = plan.orElseThrow().inputSamples(Math.max(1, config.get(Keys.RUN_FRAMES)));
        return Simulators.open(config, false, OptionalLong.of(samples)).orElseThrow();
    }

    /** Returns what a recording's headers say, with the user's overrides; a value that is unknown is left out. */
    public Map<String, Object> inspect(Path file) {
        config.throwProblems();
        return Recordings.facts(file, Sources.readSettings(config));
    }
}
