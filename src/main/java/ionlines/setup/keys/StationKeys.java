package ionlines.setup.keys;

import static ionlines.config.ValueType.flag;
import static ionlines.config.ValueType.quantity;
import static ionlines.config.ValueType.whole;

import ionlines.config.Effect;
import ionlines.config.Key;
import ionlines.config.KeyGroup;
import ionlines.config.ValueType;
import java.util.Optional;

/** The keys of the station as a whole. */
public final class StationKeys {
    public static final KeyGroup GROUP = new KeyGroup("Station", Effect.RESTART, config -> true);

    public static final Key<String> NAME =
            GROUP.key("station.name", ValueType.text(200), "ionlines", "Names the station in every list.");
    public static final Key<Long> RUN_FRAMES =
            GROUP.key("run.frames", whole(0, Long.MAX_VALUE), "0", "`run` ends after this many lists; 0 for never.");
    public static final Key<Optional<Double>> STALE_AFTER = GROUP.key(
            "station.stale-after",
            quantity("s", 0.1, 1e7).orAuto(),
            "auto",
            "With no list for this long, the station reports `stale`. `auto`: three frames, and at least 5 s.",
            Effect.FRAME);
    public static final Key<Boolean> CHECK_CLOCK = GROUP.key(
            "station.check-clock",
            flag(),
            "true",
            "Whether a live source's lists [follow the computer's clock](operation.md#time). `false`: `time` is set once, and never flagged.");
    public static final Key<String> TOPIC_ROOT = GROUP.key(
            "station.topic-root",
            ValueType.matching(
                    "up to 100 letters, digits, . _ and -, with / between levels", "(?=.{1,100}$)[\\w.-]+(/[\\w.-]+)*"),
            "ionlines",
            "What ZeroMQ and MQTT topics begin with.");

    private StationKeys() {}
}
