package ionlines.setup.keys;

import static ionlines.config.ValueType.parsed;
import static ionlines.config.ValueType.path;
import static ionlines.config.ValueType.quantity;
import static ionlines.config.ValueType.text;
import static ionlines.config.ValueType.whole;

import ionlines.config.Effect;
import ionlines.config.Key;
import ionlines.config.KeyGroup;
import ionlines.config.ValueType;
import ionlines.upstream.Endpoint;
import java.nio.file.Path;
import java.util.List;

/** The keys of the journal and of the ways upstream. */
public final class SinkKeys {
    private static final ValueType<Endpoint> ENDPOINT = parsed("PORT or HOST:PORT", Endpoint::parse);
    static final ValueType<Double> BYTES = quantity("B", 1e4, 1e13);

    private static final KeyGroup JOURNAL_GROUP = new KeyGroup(
            "Journal", Effect.RESTART, config -> config.find(SinkKeys.JOURNAL).isPresent());
    public static final Key<Path> JOURNAL = JOURNAL_GROUP.key(
            "journal.directory", ValueType.writtenPath(), "", "Where `run` stores its lists. Unset: no journal.");
    public static final Key<Double> JOURNAL_BYTES = JOURNAL_GROUP.key(
            "journal.max-size", BYTES, "1 GB", "Beyond this, the oldest lists are deleted, sent or not.");

    private static final KeyGroup ZMQ_GROUP = new KeyGroup(
            "ZeroMQ", Effect.RESTART, config -> config.isGiven(SinkKeys.ZMQ) || config.isGiven(SinkKeys.ZMQ_REPLAY));
    public static final Key<Endpoint> ZMQ = ZMQ_GROUP.key(
            "zmq.bind", ENDPOINT, "", "The PUB socket. A port alone is on loopback; `*:5555` is on every interface.");
    public static final Key<Endpoint> ZMQ_REPLAY =
            ZMQ_GROUP.key("zmq.replay-bind", ENDPOINT, "", "The REP socket that replays the journal.");
    public static final Key<Long> ZMQ_QUEUE = ZMQ_GROUP.key(
            "zmq.queue", whole(1, 100_000), "1000", "The messages that are kept in memory for a slow subscriber.");

    private static final KeyGroup MQTT_GROUP = new KeyGroup(
            "MQTT", Effect.RESTART, config -> config.find(SinkKeys.MQTT).isPresent());
    // Plain text here: the message for a value that does not parse would repeat a password in it.
    public static final Key<String> MQTT = MQTT_GROUP.key(
            "mqtt.url", text(1000), "", "`mqtt://HOST:PORT`, or `mqtts://HOST:PORT` for TLS. It needs a journal.");
    public static final Key<String> MQTT_USER = MQTT_GROUP.key("mqtt.user", text(200), "", "The name to log in with.");
    public static final Key<Path> MQTT_PASSWORD =
            MQTT_GROUP.key("mqtt.password-file", path(), "", "A file whose first line is the password.");
    public static final Key<Path> MQTT_AUTHORITIES = MQTT_GROUP.key(
            "mqtt.ca-file", path(), "", "PEM certificates that vouch for the broker. Unset: the system's.");

    private static final KeyGroup EPICS_GROUP = new KeyGroup(
            "EPICS", Effect.RESTART, config -> config.find(SinkKeys.EPICS).isPresent());
    public static final Key<String> EPICS = EPICS_GROUP.key(
            "epics.prefix",
            ValueType.matching("up to 40 letters, digits and _ - + : ; [ ] < > { }", "[\\w+:;\\[\\]<>{}-]{1,40}"),
            "",
            "What the process variables' names begin with; a colon is added if it lacks one.");
    public static final Key<Endpoint> EPICS_BIND = EPICS_GROUP.key(
            "epics.bind", ENDPOINT, "127.0.0.1:5064", "Use `*:5064` to serve a network: only that hears broadcasts.");
    public static final Key<Long> EPICS_LINES = EPICS_GROUP.key(
            "epics.max-lines",
            whole(2, 2000),
            "256",
            "The waveforms' length. Of a longer list they show the strongest lines, with a minor alarm.");
    public static final Key<String> EPICS_POWER_UNIT = EPICS_GROUP.key(
            "epics.power-unit",
            ValueType.matching("up to 7 ASCII characters", "[ -~]{1,7}"),
            "FS^2",
            "The unit shown for power. Write `V^2` if the source has a volt scale.");

    private static final KeyGroup WEB_GROUP = new KeyGroup(
            "Status page", Effect.RESTART, config -> config.find(SinkKeys.WEB).isPresent());
    public static final Key<Endpoint> WEB = WEB_GROUP.key(
            "web.bind", ENDPOINT, "", "The status page. A port alone is on loopback; `*:8080` is on every interface.");

    public static final List<KeyGroup> GROUPS = List.of(JOURNAL_GROUP, ZMQ_GROUP, MQTT_GROUP, EPICS_GROUP, WEB_GROUP);

    private SinkKeys() {}
}
