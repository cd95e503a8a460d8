package ionlines.setup;

import ionlines.config.Configuration;
import ionlines.config.Effect;
import ionlines.config.Key;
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
    private @Nullable Stream latest;

    /** {@code reader} reads the file again, with the same overrides. */
    StationPlanner(Configuration config, Supplier<Configuration> reader) {
        this.config = config;
        this.reader = reader;
        first = config;
        planner = new PipelinePlanner(config);
    }

    Pipelines open(InputStream stdin) {
        SinkPlanner.check(first);
        return Sources.required(first).open(first, stdin, this::plan);
    }

    private synchronized Pipeline plan(Input input) {
        if (input.source().isEmpty() && planner.revision().number() > 0) {
            // Recordings are opened by the first settings, which have therefore heard why this one failed.
            first.throwProblems();
        }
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
        double frameS = stream.filter(last -> gap || !last.pipeline().hasEnded())
                .map(last -> gap ? reopen(last, type, patient, revised) : replan(last, patient, revised))
                .orElse(0.0);
        config = next;
        planner = revised;
        return new Accepted(changed.stream().map(Key::name).toList(), gap, frameS, next.get(StationKeys.STALE_AFTER));
    }

    /** Returns the new length of a frame, in seconds, as does the next. */
    private double reopen(Stream stream, SourceType type, Configuration next, PipelinePlanner revised) {
        Pipelines opened = type.open(next, InputStream.nullInputStream(), input -> {
            Pipeline planned = revised.live(input, stream.trackers());
            latest = new Stream(input, stream.trackers(), planned);
            return planned;
        });
        Pipeline successor = opened.first().orElseThrow();
        stream.pipeline().handOverTo(successor);
        return successor.settings().inputSamples(1) / successor.info().sampleRateHz();
    }

    private static double replan(Stream stream, Configuration next, PipelinePlanner revised) {
        Pipeline.Plan plan = revised.replan(Inputs.relabelled(next, stream.input()), stream.trackers());
        stream.pipeline().reconfigure(plan);
        return plan.settings().analysis().inputSamples(1) / plan.stream().sampleRateHz();
    }
}
