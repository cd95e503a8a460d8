package ionlines.setup.keys;

import static ionlines.config.ValueType.quantity;
import static ionlines.config.ValueType.whole;

import ionlines.config.Configuration;
import ionlines.config.Entry;
import ionlines.config.Key;
import ionlines.config.KeyGroup;
import ionlines.config.ValueType;
import ionlines.tracks.Tracker;
import java.util.Optional;

/** The keys that follow lines from list to list. */
public final class TrackKeys {
    public static final KeyGroup GROUP = new KeyGroup("Tracks", config -> Mode.of(config) == Mode.SCHOTTKY);

    public static final Key<Optional<Double>> STEP = GROUP.key(
            "tracks.step",
            quantity("Hz", 0, 1e12).orAuto(),
            "auto",
            "How far a line may move in a frame, beyond its steady drift and errors. `auto`: 1.5 bins.");
    public static final Key<Long> ABSENCE =
            GROUP.key("tracks.max-absence", whole(2, 100), "3", "The frames in a row that a line may miss.");
    public static final Key<Double> JUMP = GROUP.key(
            "tracks.max-jump", quantity("", 1e-9, 0.5), "200 ppm", "How far from its parent a daughter may appear.");
    public static final Key<Double> DELAY = GROUP.key(
            "tracks.max-delay",
            quantity("s", 0, 3600),
            "3 s",
            "How long after a single ion's decay its daughter may appear.");

    private TrackKeys() {}

    /** Reads a frequency as a key's value is read; returns nothing if the text is none. */
    public static Optional<Double> hertz(String text) {
        try {
            return Optional.of(ValueType.FREQUENCY.parser().apply(new Entry("", text, "")));
        } catch (IllegalArgumentException e) {
            return Optional.empty();
        }
    }

    public static Tracker.Settings settings(Configuration config) {
        return new Tracker.Settings(
                config.get(STEP), config.get(ABSENCE).intValue(), config.get(JUMP), config.get(DELAY));
    }
}
