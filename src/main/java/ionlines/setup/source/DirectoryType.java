package ionlines.setup.source;

import static ionlines.config.ValueType.quantity;

import ionlines.config.Configuration;
import ionlines.config.Effect;
import ionlines.config.Key;
import ionlines.config.KeyGroup;
import ionlines.config.ValueType;
import ionlines.pipeline.FolderPipelines;
import ionlines.pipeline.Pipeline;
import ionlines.pipeline.Pipelines;
import ionlines.recording.runs.Folder;
import ionlines.setup.keys.RecordingKeys;
import ionlines.setup.keys.SinkKeys;
import ionlines.setup.keys.SourceKeys;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/** A folder that is followed while a recorder writes into it. */
public final class DirectoryType implements SourceType {
    private static final KeyGroup GROUP = new KeyGroup("Followed folder", Effect.RESTART);
    private static final Key<Double> SETTLE = GROUP.key(
            "source.settle",
            quantity("s", 0.01, 3600),
            "2 s",
            "How long a file in a followed folder must stay unchanged to count as complete.");
    private static final Key<Path> PROGRESS = GROUP.key(
            "source.progress-file",
            ValueType.writtenPath(),
            "",
            "Where to note how far a followed folder is done. Unset: with the journal or, without one, in the folder.");

    @Override
    public String name() {
        return "directory";
    }

    @Override
    public List<KeyGroup> keys() {
        return List.of(RecordingKeys.GROUP, GROUP);
    }

    @Override
    public Pipelines open(Configuration config, InputStream stdin, Function<Input, Pipeline> planner) {
        Optional<Folder.Settings> folder = settings(config);
        config.throwProblems();
        return new FolderPipelines(
                folder.orElseThrow(),
                stream -> planner.apply(new Input(stream.name(), Optional.of(stream.source()), false)));
    }

    @Override
    public Optional<Supplier<Input>> replay(Configuration config) {
        return Inputs.replay(config);
    }

    private static Optional<Folder.Settings> settings(Configuration config) {
        config.require(SourceKeys.PATH, "for source.type = directory");
        Inputs.refuse(config, "a followed folder is read whole", RecordingKeys.START, RecordingKeys.DURATION);
        return config.find(SourceKeys.PATH).map(folder -> {
            if (!Files.isDirectory(folder)) {
                config.problem(SourceKeys.PATH, folder + " is not a folder; create it, or check the path");
            }
            Path progress = config.find(PROGRESS)
                    .or(() -> config.find(SinkKeys.JOURNAL).map(journal -> journal.resolve("directory.progress")))
                    .orElse(folder.resolve(".ionlines-progress"));
            return new Folder.Settings(
                    folder,
                    config.get(RecordingKeys.PATTERN),
                    config.get(SETTLE),
                    progress,
                    Inputs.readSettings(config),
                    Inputs.stationJoining(config));
        });
    }
}
