package ionlines.station;

import static ionlines.config.ValueType.flag;
import static ionlines.config.ValueType.parsed;
import static ionlines.config.ValueType.path;
import static ionlines.config.ValueType.quantity;
import static ionlines.config.ValueType.text;
import static ionlines.config.ValueType.whole;

import ionlines.config.Key;
import ionlines.config.ValueType;
import ionlines.upstream.Endpoint;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** The settings of the journal, the ways upstream and the snapshots. */
final class SinkKeys {
    private static final KeyList DECLARED = new KeyList();
    private static final ValueType<Endpoint> ENDPOINT = parsed("PORT or HOST:PORT", Endpoint::parse);
    private static final ValueType<Double> BYTES = quantity("B", 1e4, 1e13);

    static final Key<Optional<Double>> STALE_AFTER = DECLARED.key(
            "station.stale-after",
            quantity("s", 0.1, 1e7).orAuto(),
            "auto",
            "With no list for this long, the station reports `stale`. `auto`: three frames, and at least 5 s.");
    static final Key<String> TOPIC_ROOT = DECLARED.key(
            "station.topic-root",
            matching(
                    "up to 100 letters, digits, . _ and -, with / between levels", "(?=.{1,100}$)[\\w.-]+(/[\\w.-]+)*"),
            "ionlines",
            "What ZeroMQ and MQTT topics begin with.");

    static final Key<Path> JOURNAL =
            DECLARED.key("journal.directory", path(), "", "Where `run` stores its lists. Unset: no journal.");
    static final Key<Double> JOURNAL_BYTES =
            DECLARED.key("journal.max-size", BYTES, "1 GB", "Beyond this, the oldest lists are deleted, sent or not.");

    static final Key<Endpoint> ZMQ = DECLARED.key(
            "zmq.bind", ENDPOINT, "", "The PUB socket. A port alone is on loopback; `*:5555` is on every interface.");
    static final Key<Endpoint> ZMQ_REPLAY =
            DECLARED.key("zmq.replay-bind", ENDPOINT, "", "The REP socket that replays the journal.");
    static final Key<Long> ZMQ_QUEUE = DECLARED.key(
            "zmq.queue", whole(1, 100_000), "1000", "The messages that are kept in memory for a slow subscriber.");

    // Plain text here: the message for a value that does not parse would repeat a password in it.
    static final Key<String> MQTT = DECLARED.key(
            "mqtt.url", text(1000), "", "`mqtt://HOST:PORT`, or `mqtts://HOST:PORT` for TLS. It needs a journal.");
    static final Key<String> MQTT_USER = DECLARED.key("mqtt.user", text(200), "", "The name to log in with.");
    static final Key<Path> MQTT_PASSWORD =
            DECLARED.key("mqtt.password-file", path(), "", "A file whose first line is the password.");
    static final Key<Path> MQTT_AUTHORITIES = DECLARED.key(
            "mqtt.ca-file", path(), "", "PEM certificates that vouch for the broker. Unset: the system's.");

    static final Key<String> EPICS = DECLARED.key(
            "epics.prefix",
            matching("up to 40 letters, digits and _ - + : ; [ ] < > { }", "[\\w+:;\\[\\]<>{}-]{1,40}"),
            "",
            "What the process variables' names begin with; a colon is added if it lacks one.");
    static final Key<Endpoint> EPICS_BIND = DECLARED.key(
            "epics.bind", ENDPOINT, "127.0.0.1:5064", "Use `*:5064` to serve a network: only that hears broadcasts.");
    static final Key<Long> EPICS_LINES = DECLARED.key(
            "epics.max-lines",
            whole(2, 2000),
            "256",
            "The waveforms' length. Of a longer list they show the strongest lines, with a minor alarm.");
    static final Key<String> EPICS_POWER_UNIT = DECLARED.key(
            "epics.power-unit",
            matching("up to 7 ASCII characters", "[ -~]{1,7}"),
            "FS^2",
            "The unit shown for power. Write `V^2` if the source has a volt scale.");

    static final Key<Endpoint> WEB = DECLARED.key(
            "web.bind", ENDPOINT, "", "The status page. A port alone is on loopback; `*:8080` is on every interface.");

    static final Key<Path> SNAPSHOTS = DECLARED.key(
            "snapshot.directory", path(), "", "Where `run` keeps the raw samples of some lists. Unset: none.");
    static final Key<Double> SNAPSHOT_EVERY = DECLARED.key(
            "snapshot.every",
            quantity("s", 0, 1e8),
            "600 s",
            "The time between snapshots, by the sample clock; 0 for none but the triggered ones.");
    static final Key<Boolean> SNAPSHOT_ON_TRIGGER = DECLARED.key(
            "snapshot.on-trigger", flag(), "false", "Whether to keep the first frame after each injection as well.");
    static final Key<Double> SNAPSHOT_BYTES =
            DECLARED.key("snapshot.max-size", BYTES, "1 GB", "Beyond this, the oldest snapshots are deleted.");

    private SinkKeys() {}

    private static ValueType<String> matching(String description, String pattern) {
        return parsed(description, text -> {
            if (!text.matches(pattern)) {
                throw new IllegalArgumentException("is too long, or holds a character that is not allowed");
            }
            return text;
        });
    }

    static List<Key<?>> all() {
        return DECLARED.all();
    }
}
