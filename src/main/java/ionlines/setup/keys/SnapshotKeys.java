package ionlines.setup.keys;

import static ionlines.config.ValueType.flag;
import static ionlines.config.ValueType.path;
import static ionlines.config.ValueType.quantity;

import ionlines.config.Key;
import ionlines.config.KeyGroup;
import java.nio.file.Path;

/** The keys of raw snapshots. */
public final class SnapshotKeys {
    public static final KeyGroup GROUP = new KeyGroup("Snapshots", config -> config.isGiven(SnapshotKeys.DIRECTORY));

    public static final Key<Path> DIRECTORY = GROUP.key(
            "snapshot.directory", path(), "", "Where `run` keeps the raw samples of some lists. Unset: none.");
    public static final Key<Double> EVERY = GROUP.key(
            "snapshot.every",
            quantity("s", 0, 1e8),
            "600 s",
            "The time between snapshots, by the sample clock; 0 for none but the triggered ones.");
    public static final Key<Boolean> ON_TRIGGER = GROUP.key(
            "snapshot.on-trigger", flag(), "false", "Whether to keep the first frame after each injection as well.");
    public static final Key<Double> MAX_BYTES =
            GROUP.key("snapshot.max-size", SinkKeys.BYTES, "1 GB", "Beyond this, the oldest snapshots are deleted.");

    private SnapshotKeys() {}
}
