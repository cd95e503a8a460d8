package ionlines.station;

import ionlines.analysis.AnalysisSettings;
import ionlines.analysis.MassScale;
import ionlines.config.Configuration;
import ionlines.model.InputException;
import ionlines.model.LineList;
import ionlines.model.SampleSource;
import ionlines.model.StreamInfo;
import ionlines.recording.FileSource;
import ionlines.recording.ReadSettings;
import ionlines.recording.Recording;
import ionlines.recording.Recordings;
import ionlines.simulation.SimulatedSource;
import ionlines.text.Json;
import ionlines.tracks.Tracker;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Turns a user's settings into things that run. Each method first throws all problems that it can find, together. */
public final class Setup {
    private final Configuration config;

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
            default -> true;
        });
    }

    public BringUp bringUp() {
        return new BringUp(config);
    }

    /** Returns the station for the configured source. */
    public Station station(InputStream stdin) {
        Sinks.check(config);
        Station station = station(
                Sources.configured(config, stdin),
                Sources.name(config),
                ShotPlanner.configuredCut(config),
                config.get(Keys.RUN_FRAMES));
        station.planSnapshots(config);
        try {
            config.throwProblems();
        } catch (InputException e) {
            station.close();
            throw e;
        }
        return station;
    }

    /** Returns that station with its journal and sinks, which are opened when it runs. */
    public Service service(InputStream stdin, String version) {
        Station station = station(stdin);
        List<String> settings = effective();
        return new Service(config, station, Json.object(json -> {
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

    /** Returns the recordings in the groups that are analysed together: all of them, if their shots are to be averaged. */
    public List<List<Path>> groups(List<Path> recordings) {
        boolean series = Mode.of(config) != Mode.SCHOTTKY
                && config.get(Keys.SHOT_AVERAGES) > 1
                && config.find(Keys.SHOT_LENGTH).isEmpty();
        return series ? List.of(recordings) : recordings.stream().map(List::of).toList();
    }

    /** Returns a station that reads all of one of those groups, whatever source is configured; "-" is standard input. */
    public Station station(List<Path> group, InputStream stdin) {
        String name = group.get(0).toString();
        if (group.size() > 1) {
            Optional<SampleSource> series = Sources.series(config, group);
            return station(
                    series, name + " and " + (group.size() - 1) + " more", new ShotPlanner.Cut(true, group.size()), 0);
        }
        return name.equals("-")
                ? station(Sources.standardInput(config, stdin), Sources.STANDARD_INPUT, ShotPlanner.Cut.BY_LENGTH, 0)
                : station(Sources.file(config, group.get(0)), name, ShotPlanner.Cut.BY_LENGTH, 0);
    }

    private AnalysisSettings plan(StreamInfo stream, String sourceName, ShotPlanner.Cut cut, long ringBytes) {
        return Mode.of(config) == Mode.SCHOTTKY
                ? new SchottkyPlanner(config, stream).plan(sourceName, ringBytes)
                : new ShotPlanner(config, stream).plan(sourceName, cut, ringBytes);
    }

    private Station station(Optional<SampleSource> source, String sourceName, ShotPlanner.Cut cut, long maxLists) {
        UnaryOperator<LineList> labeller = labeller();
        Optional<Station> station = source.map(opened -> {
            RingSize ring = RingSize.of(opened, config.get(Keys.BUFFER));
            AnalysisSettings settings = plan(opened.info(), sourceName, cut, ring.bytes());
            return new Station(config.get(Keys.STATION_NAME), sourceName, opened, settings, labeller, ring, maxLists);
        });
        try {
            config.throwProblems();
        } catch (InputException e) {
            source.ifPresent(SampleSource::close);
            throw e;
        }
        return station.orElseThrow();
    }

    private UnaryOperator<LineList> labeller() {
        Optional<MassScale> masses = ShotPlanner.massScale(config);
        UnaryOperator<LineList> weighing =
                list -> masses.map(scale -> list.with(scale.applied(list.lines()), list.events()))
                        .orElse(list);
        if (Mode.of(config) != Mode.SCHOTTKY) {
            return weighing;
        }
        UnaryOperator<LineList> naming = Physics.naming(Physics.identifier(config));
        Tracker tracker = new Tracker(Physics.tracking(config));
        return list -> tracker.follow(naming.apply(weighing.apply(list)));
    }

    public Desk desk() {
        return new Desk(config);
    }

    /** Returns the configured simulator, unpaced and of finite length. */
    public SimulatedSource simulator() {
        Optional<AnalysisSettings> plan = Simulators.open(config, false, OptionalLong.empty())
                .map(source -> plan(source.info(), "the simulator", ShotPlanner.Cut.BY_LENGTH, 0));
        config.throwProblems();
        long samples = plan.orElseThrow().inputSamples(Math.max(1, config.get(Keys.RUN_FRAMES)));
        return Simulators.open(config, false, OptionalLong.of(samples)).orElseThrow();
    }

    /** Returns what a recording's headers say, with the user's overrides; a value that is unknown is left out. */
    public Map<String, Object> inspect(Path file) {
        config.throwProblems();
        ReadSettings given = Sources.readSettings(config);
        Recording recording = Recordings.describe(file, given);
        OptionalDouble rateHz = FileSource.either(given.sampleRateHz(), recording.sampleRateHz());
        Map<String, Object> facts = new LinkedHashMap<>();
        facts.put("format", recording.format());
        facts.put("datatype", recording.sampleFormat().label());
        rateHz.ifPresent(hz -> facts.put("sample_rate_hz", hz));
        FileSource.either(given.centerHz(), recording.centerHz()).ifPresent(hz -> facts.put("center_frequency_hz", hz));
        FileSource.either(given.bandwidthHz(), recording.bandwidthHz()).ifPresent(hz -> facts.put("bandwidth_hz", hz));
        facts.put("samples", recording.samples());
        facts.put("channels", recording.channels());
        rateHz.ifPresent(hz -> facts.put("duration_s", recording.samples() / hz));
        recording.start().ifPresent(start -> facts.put("start", start.toString()));
        facts.put("truncated", !recording.shortfall().isEmpty());
        return facts;
    }
}
