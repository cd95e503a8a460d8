package ionlines.station;

import ionlines.analysis.AnalysisSettings;
import ionlines.analysis.MassScale;
import ionlines.config.Configuration;
import ionlines.model.InputException;
import ionlines.model.LineList;
import ionlines.model.SampleSource;
import ionlines.recording.Folder;
import ionlines.recording.ReadSettings;
import ionlines.recording.Recordings;
import ionlines.recording.Run;
import ionlines.simulation.SimulatedSource;
import ionlines.text.Json;
import ionlines.tracks.Tracker;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Turns a user's settings into things that run. Each method first throws all problems that it can find, together. */
public final class Setup {
    private final Configuration config;
    private @Nullable UnaryOperator<LineList> naming;

    /** Reads an optional file and overrides of the form key=value. */
    public Setup(@Nullable Path file, List<String> overrides) {
        config = new Configuration(Keys.all(), file, overrides);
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
        if (Sources.type(config).equals("directory")) {
            stations(InputStream.nullInputStream()).close();
            return Map.of(
                    "source", "the files that appear in " + config.get(Keys.SOURCE_PATH) + ", which set the rates");
        }
        try (Station station =
                configuredPlans(InputStream.nullInputStream()).get(0).get()) {
            return station.derived();
        }
    }

    /** Measures how fast the configured analysis runs here, without touching a device or opening a sink. */
    public Map<String, String> speed() {
        String type = Sources.type(config);
        SpeedTrial trial = new SpeedTrial(System::nanoTime);
        if (type.equals("simulator")) {
            return trial.measure(
                    () -> station(
                            Simulators.open(config, false, OptionalLong.empty()).map(source -> source),
                            "the simulator",
                            true,
                            true),
                    "the simulator");
        }
        Optional<Path> path =
                config.find(Keys.SOURCE_PATH).filter(file -> type.equals("file") || type.equals("directory"));
        if (path.isPresent() && !Sources.isPipe(path.get())) {
            return trial.measure(
                    plans(List.of(path.get()), InputStream.nullInputStream(), true)
                            .get(0),
                    path.get().toString());
        }
        try (Station real =
                configuredPlans(InputStream.nullInputStream()).get(0).get()) {
            return trial.measure(
                    () -> station(Optional.of(real.standIn()), "a stand-in", false, true),
                    "a stand-in for " + real.sourceName());
        }
    }

    private List<Supplier<Station>> configuredPlans(InputStream stdin) {
        Sinks.check(config);
        if (!Sources.type(config).equals("file")) {
            return List.of(() -> station(
                    Sources.configured(config, stdin), Sources.name(config), ShotPlanner.hasTriggers(config), true));
        }
        config.require(Keys.SOURCE_PATH, "for source.type = file");
        if (config.find(Keys.SOURCE_PATH).isEmpty()) {
            config.throwProblems();
        }
        return plans(List.of(config.get(Keys.SOURCE_PATH)), stdin, true);
    }

    private Stations stations(InputStream stdin) {
        if (!Sources.type(config).equals("directory")) {
            return Stations.of(configuredPlans(stdin));
        }
        Sinks.check(config);
        Optional<Folder.Settings> folder = Sources.folder(config);
        naming();
        ShotPlanner.massScale(config);
        config.throwProblems();
        return new FolderStations(
                folder.orElseThrow(), leg -> station(Optional.of(leg.source()), leg.name(), false, true));
    }

    /** Returns the configured source with its journal and sinks, which are opened when it runs. */
    public Service service(InputStream stdin, String version) {
        Stations stations = stations(stdin);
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
        return plans(paths, stdin, false);
    }

    private List<Supplier<Station>> plans(List<Path> paths, InputStream stdin, boolean snapshots) {
        Predicate<Path> piped = path -> path.toString().equals("-") || Sources.isPipe(path);
        List<Supplier<Station>> plans = new ArrayList<>();
        for (int from = 0; from < paths.size(); ) {
            Path first = paths.get(from);
            List<Path> files =
                    paths.stream().skip(from).takeWhile(piped.negate()).toList();
            if (first.toString().equals("-")) {
                plans.add(
                        () -> station(Sources.standardInput(config, stdin), Sources.STANDARD_INPUT, false, snapshots));
            } else if (files.isEmpty()) {
                plans.add(() -> station(Sources.namedPipe(config, first), first.toString(), false, snapshots));
            } else {
                for (Run run : runs(files, Sources.readSettings(config))) {
                    plans.add(() -> station(Sources.opened(config, run::open), run.name(), false, snapshots));
                }
            }
            from += Math.max(1, files.size());
        }
        return plans;
    }

    private List<Run> runs(List<Path> files, ReadSettings settings) {
        Optional<List<Run>> runs = Sources.runs(config, files, settings);
        if (runs.isEmpty()) {
            config.throwProblems();
        }
        return runs.orElseThrow();
    }

    /** Writes recordings as SigMF, with every channel unless one is asked for. Returns the samples per channel. */
    public long convert(List<Path> files, Path meta) throws InterruptedException {
        config.throwProblems();
        int channel = config.isGiven(Keys.CHANNEL) ? config.get(Keys.CHANNEL).intValue() : ReadSettings.ALL_CHANNELS;
        ReadSettings settings =
                Mode.of(config) == Mode.COMB ? Sources.readSettings(config) : Sources.readSettings(config, channel);
        return Conversion.write(runs(files, settings), meta);
    }

    private AnalysisSettings plan(SampleSource source, String sourceName, boolean triggers, long ringBytes) {
        return Mode.of(config) == Mode.SCHOTTKY
                ? new SchottkyPlanner(config, source.info()).plan(sourceName, source.pieces(), ringBytes)
                : new ShotPlanner(config, source.info()).plan(sourceName, triggers, source.pieces(), ringBytes);
    }

    private Station station(Optional<SampleSource> source, String sourceName, boolean triggers, boolean snapshots) {
        UnaryOperator<LineList> labeller = labeller();
        Optional<Station> station = source.map(opened -> {
            RingSize ring = RingSize.of(opened, config.get(Keys.BUFFER));
            AnalysisSettings settings = plan(opened, sourceName, triggers, ring.bytes());
            return new Station(
                    config.get(Keys.STATION_NAME),
                    sourceName,
                    opened,
                    settings,
                    labeller,
                    ring,
                    Helpers.count(config, settings, ring.bytes()));
        });
        station.filter(planned -> snapshots).ifPresent(planned -> planned.planSnapshots(config));
        try {
            config.throwProblems();
        } catch (InputException e) {
            source.ifPresent(SampleSource::close);
            throw e;
        }
        return station.orElseThrow();
    }

    /** The mass tables are read once, however many streams there are. */
    private UnaryOperator<LineList> naming() {
        if (naming == null) {
            naming = Mode.of(config) == Mode.SCHOTTKY
                    ? Physics.naming(Physics.identifier(config))
                    : UnaryOperator.identity();
        }
        return naming;
    }

    private UnaryOperator<LineList> labeller() {
        Optional<MassScale> masses = ShotPlanner.massScale(config);
        UnaryOperator<LineList> weighing =
                list -> masses.map(scale -> list.with(scale.applied(list.lines()), list.events()))
                        .orElse(list);
        if (Mode.of(config) != Mode.SCHOTTKY) {
            return weighing;
        }
        UnaryOperator<LineList> names = naming();
        Tracker tracker = new Tracker(Physics.tracking(config));
        return list -> tracker.follow(names.apply(weighing.apply(list)));
    }

    public Desk desk() {
        return new Desk(config);
    }

    /** Returns the configured simulator, unpaced and of finite length. */
    public SimulatedSource simulator() {
        Optional<AnalysisSettings> plan = Simulators.open(config, false, OptionalLong.empty())
                .map(source -> plan(source, "the simulator", false, 0));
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
