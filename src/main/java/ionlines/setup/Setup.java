package ionlines.setup;

import ionlines.analysis.AnalysisSettings;
import ionlines.config.Configuration;
import ionlines.pipeline.Pipeline;
import ionlines.pipeline.Pipelines;
import ionlines.setup.keys.StationKeys;
import ionlines.setup.source.Input;
import ionlines.setup.source.Inputs;
import ionlines.setup.source.simulator.SimulatorType;
import ionlines.simulation.SimulatedSource;
import ionlines.station.Station;
import ionlines.station.StationSettings;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A user's settings, from which the commands get what they run. */
public final class Setup {
    private final Supplier<Configuration> reader;
    private final Configuration config;

    /** Reads an optional file and overrides of the form key=value. */
    public Setup(@Nullable Path file, List<String> overrides) {
        reader = () -> new Configuration(AllKeys.keys(), file, overrides);
        config = reader.get();
    }

    /** Returns what a planner makes of the settings, or throws all problems with them together. */
    public <T> T plan(Function<Configuration, T> planner) {
        T planned = planner.apply(config);
        config.throwProblems();
        return planned;
    }

    public boolean namesSource() {
        return Sources.type(config).isPresent();
    }

    /** Returns the settings in force, as the lines of a properties file. */
    public List<String> effective() {
        SinkPlanner.check(config);
        config.throwProblems();
        SinkPlanner.warn(config);
        return AllKeys.effective(config);
    }

    /** Returns what follows from the settings for the configured source, as name and value. */
    public Map<String, String> derived() {
        try (Pipelines pipelines = new PipelinePlanner(config).configured(InputStream.nullInputStream())) {
            return pipelines.derived();
        }
    }

    /** Returns the configured source with its journal and sinks, which are opened when it runs. */
    public Station station(InputStream stdin, String version) {
        StationPlanner planner = new StationPlanner(config, reader);
        Pipelines pipelines = planner.open(stdin);
        StationSettings settings = new StationSettings(
                config.get(StationKeys.NAME),
                config.get(StationKeys.STALE_AFTER),
                config.get(StationKeys.RUN_FRAMES),
                version,
                effective(),
                SinkPlanner.settings(config));
        return new Station(settings, pipelines, planner);
    }

    /** Returns a pipeline for each stream in these recordings, whatever source is configured; "-" is standard input. */
    public List<Supplier<Pipeline>> pipelines(List<Path> paths, InputStream stdin) {
        PipelinePlanner planner = new PipelinePlanner(config);
        List<Supplier<Input>> inputs = Inputs.of(config, paths, stdin);
        return inputs.stream()
                .<Supplier<Pipeline>>map(input -> () -> planner.recording(input.get(), inputs.size() > 1))
                .toList();
    }

    /** Returns the configured analysis on a stream that never makes it wait, and touches no device. */
    public Supplier<Pipeline> unpaced() {
        return new PipelinePlanner(config).unpaced();
    }

    /** Returns the configured simulator, unpaced and of finite length. */
    public SimulatedSource simulator() {
        Optional<AnalysisSettings> plan = SimulatorType.source(config, false, OptionalLong.empty())
                .map(source -> PipelinePlanner.analysis(config, source, SimulatorType.NAME, false, 0));
        config.throwProblems();
        long samples = plan.orElseThrow().inputSamples(Math.max(1, config.get(StationKeys.RUN_FRAMES)));
        return SimulatorType.source(config, false, OptionalLong.of(samples)).orElseThrow();
    }
}
