package ionlines.setup.keys;

import static ionlines.config.ValueType.choice;
import static ionlines.config.ValueType.flag;
import static ionlines.config.ValueType.quantity;
import static ionlines.config.ValueType.writtenPath;

import ionlines.config.Effect;
import ionlines.config.Key;
import ionlines.config.KeyGroup;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** The keys of raw snapshots. */
public final class SnapshotKeys {
    public static final KeyGroup GROUP = new KeyGroup("Snapshots", config -> config.isGiven(SnapshotKeys.DIRECTORY));

    public static final Key<Path> DIRECTORY = GROUP.key(
            "snapshot.directory",
            writtenPath(),
            "",
            "Where `run` keeps the raw samples of some lists. Unset: none.",
            Effect.RESTART);
    public static final Key<Double> EVERY = GROUP.key(
            "snapshot.every",
            quantity("s", 0, 1e8),
            "600 s",
            "The time between snapshots, by the sample clock; 0 for none but those of triggers, events and requests.");
    public static final Key<Boolean> ON_TRIGGER = GROUP.key(
            "snapshot.on-trigger", flag(), "false", "Whether to keep the first frame after each injection as well.");
    public static final Key<List<String>> ON_EVENT = GROUP.key(
            "snapshot.on-event",
            choice(List.of("appeared", "disappeared", "jumped")).list(3),
            "",
            "The [events of tracks](tracks.md#events) whose samples are kept as well. It takes [memory](operation.md#snapshots).");
    public static final Key<Optional<Double>> BEFORE = GROUP.key(
            "snapshot.before",
            quantity("s", 1e-6, 3600).orAuto(),
            "auto",
            "How much is kept from before a request or an event. `auto`: one frame.");
    public static final Key<Double> MAX_BYTES =
            GROUP.key("snapshot.max-size", SinkKeys.BYTES, "1 GB", "Beyond this, the oldest snapshots are deleted.");

    private SnapshotKeys() {}
}
