package ionlines.station;

import ionlines.analysis.SchottkySettings;
import ionlines.config.Configuration;
import ionlines.dsp.Downconverter;
import ionlines.model.InputException;
import ionlines.model.SampleSource;
import ionlines.recording.FileSource;
import ionlines.recording.ReadSettings;
import ionlines.recording.Recording;
import ionlines.recording.Recordings;
import ionlines.simulation.Simulator;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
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
        config.throwProblems();
        String type = Sources.type(config);
        return config.effective(
                key -> switch (key.name().substring(0, key.name().indexOf('.'))) {
                    case "simulation" -> type.equals("simulator");
                    case "fpga" -> type.equals("fpga");
                    case "hackrf" -> type.equals("hackrf");
                    case "frontend" -> type.equals("fpga") || type.equals("hackrf");
                    default -> true;
                });
    }

    public BringUp bringUp() {
        return new BringUp(config);
    }

    /** Returns the station for the configured source. */
    public Station station(InputStream stdin) {
        return station(Sources.configured(config, stdin), Sources.name(config), config.get(Keys.RUN_FRAMES));
    }

    /** Returns a station that reads all of a recording, whatever source is configured; "-" is standard input. */
    public Station station(Path recording, InputStream stdin) {
        return recording.toString().equals("-")
                ? station(Sources.standardInput(config, stdin), Sources.STANDARD_INPUT, 0)
                : station(Sources.file(config, recording), recording.toString(), 0);
    }

    private Station station(Optional<SampleSource> source, String sourceName, long maxLists) {
        Optional<Station> station = source.map(opened -> {
            RingSize ring = RingSize.of(opened, config.get(Keys.BUFFER));
            SchottkySettings settings = new Planner(config, opened.info()).plan(sourceName, ring.bytes());
            return new Station(config.get(Keys.STATION_NAME), sourceName, opened, settings, ring, maxLists);
        });
        try {
            config.throwProblems();
        } catch (InputException e) {
            source.ifPresent(SampleSource::close);
            throw e;
        }
        return station.orElseThrow();
    }

    /** Returns the configured simulator, unpaced and of finite length. */
    public Simulator simulator() {
        Optional<Simulator> endless = Sources.simulator(config, false, OptionalLong.empty());
        Optional<SchottkySettings> plan =
                endless.map(source -> new Planner(config, source.info()).plan("the simulator", 0));
        config.throwProblems();
        SchottkySettings settings = plan.orElseThrow();
        double outputs = (double) Math.max(1, config.get(Keys.RUN_FRAMES)) * (double) settings.frameSamples();
        long samples = Downconverter.inputCount(settings.decimation(), (long) Math.min(outputs, 1e12));
        return Sources.simulator(config, false, OptionalLong.of(samples)).orElseThrow();
    }

    /** Returns what a recording's headers say, with the user's overrides; a value that is unknown is left out. */
    public Map<String, Object> inspect(Path file) {
        config.throwProblems();
        ReadSettings given = Sources.readSettings(config);
        Recording recording = Recordings.describe(file, given.format());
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
