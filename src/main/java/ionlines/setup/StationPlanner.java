package ionlines.setup;

import ionlines.config.Configuration;
import ionlines.config.Effect;
import ionlines.config.Key;
import ionlines.model.Bursts;
import ionlines.model.SampleSource;
import ionlines.pipeline.Pipeline;
import ionlines.pipeline.Pipelines;
import ionlines.setup.keys.SourceKeys;
import ionlines.setup.keys.StationKeys;
import ionlines.setup.source.Input;
import ionlines.setup.source.Inputs;
import ionlines.setup.source.SourceType;
import ionlines.station.Reloader;
import ionlines.tracks.Trackers;
import java.io.InputStream;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Plans each stream of a station by the latest settings, and plans the running one again at a reload. Thread-safe. */
final class StationPlanner implements Reloader {
    private record Stream(Input input, Trackers trackers, Pipeline pipeline) {}

    private final Configuration first;
    private final Supplier<Configuration> reader;
    private final AtomicLong trackIds = new AtomicLong();
    private Configuration config;
    private PipelinePlanner planner;
    private @Nullable Pipelines pipelines;
    private Optional<Bursts> plannedBursts = Optional.empty();
    private boolean misfit;

    /** Between the files of a folder, the last one stands for those to come. */
    private @Nullable Stream latest;

    /** {@code reader} reads the file again, with the same overrides. */
    StationPlanner(Configuration config, Supplier<Configuration> reader) {
        this.config = config;
        this.reader = reader;
        first = config;
        planner = new PipelinePlanner(config);
    }

    synchronized Pipelines open(InputStream stdin) {
        SinkPlanner.check(first);
        Pipelines opened = Sources.required(first).open(first, stdin, this::plan);
        pipelines = opened;
        return opened;
    }

    private synchronized Pipeline plan(Input input) {
        if (input.source().isEmpty() && planner.revision().number() > 0) {
            // Recordings are opened by the first settings, which have therefore heard why this one failed.
            first.throwProblems();
        }
        // If this one does not fit, the one before must not stand in the way of settings that do.
        latest = null;
        Trackers trackers = new Trackers(trackIds::incrementAndGet);
        Pipeline pipeline = planner.live(input, trackers);
        latest = new Stream(input, trackers, pipeline);
        return pipeline;
    }

    @Override
    public synchronized Accepted reload() {
        Configuration next = reader.get();
        next.throwProblems();
        List<Key<?>> changed = AllKeys.changed(config, next);
        List<Key<?>> tuning =
                changed.stream().filter(key -> key.effect() == Effect.GAP).toList();
        SourceType type = Sources.required(first);
        Optional<Stream> stream = Optional.ofNullable(latest);
        changed.stream()
                .filter(key -> key.effect() == Effect.RESTART)
                .forEach(key -> next.problem(key, "changes only with a restart; put it back, or restart the station"));
        if (!type.tunable()) {
            Inputs.checkChanges(config, next, tuning, stream.map(Stream::input));
        }
        next.throwProblems();
        // A device that is not there for its new settings must not end the run.
        Configuration patient = next.with(SourceKeys.WAIT, "true");
        PipelinePlanner revised = planner.revised(patient, AllKeys.effective(next), !tuning.isEmpty());
        patient.throwProblems();
        boolean gap = type.tunable() && !tuning.isEmpty();
        if (stream.isPresent() && gap) {
            reopen(stream.get(), type, patient, revised);
        } else if (stream.isPresent()) {
            replan(stream.get(), patient, revised);
        }
        config = next;
        planner = revised;
        misfit = false;
        Objects.requireNonNull(pipelines).reloaded(Inputs.stacksFiles(next));
        return new Accepted(changed.stream().map(Key::name).toList(), gap, next.get(StationKeys.STALE_AFTER));
    }

    @Override
    public synchronized void refit() {
        Stream stream = latest;
        if (stream == null || misfit) {
            return;
        }
        Optional<Bursts> bursts = stream.input().source().flatMap(SampleSource::bursts);
        Optional<Input> corrected = stream.input().correction().get();
        // It stays set if planning throws, until a reload brings other settings.
        misfit = true;
        if (corrected.isPresent()) {
            stream.pipeline().handOverTo(succeed(stream, corrected.get(), planner));
        } else if (!bursts.equals(plannedBursts)) {
            plannedBursts = bursts;
            Pipeline.Plan plan = planner.replan(Inputs.relabelled(config, stream.input()), stream.trackers());
            stream.pipeline().resize(plan);
        }
        misfit = false;
    }

    private Pipeline succeed(Stream stream, Input input, PipelinePlanner by) {
        Pipeline planned = by.live(input, stream.trackers());
        latest = new Stream(input, stream.trackers(), planned);
        return planned;
    }

    private void reopen(Stream stream, SourceType type, Configuration next, PipelinePlanner revised) {
        Pipelines opened = type.open(next, InputStream.nullInputStream(), input -> succeed(stream, input, revised));
        stream.pipeline().handOverTo(opened.first().orElseThrow());
    }

    private static void replan(Stream stream, Configuration next, PipelinePlanner revised) {
        Pipeline.Plan plan = revised.replan(Inputs.relabelled(next, stream.input()), stream.trackers());
        stream.pipeline().reconfigure(plan);
    }
}
