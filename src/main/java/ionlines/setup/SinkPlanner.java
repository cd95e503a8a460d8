package ionlines.setup;

import ionlines.config.Configuration;
import ionlines.config.Key;
import ionlines.model.InputException;
import ionlines.setup.keys.SinkKeys;
import ionlines.setup.keys.SnapshotKeys;
import ionlines.setup.keys.StationKeys;
import ionlines.station.SinkSettings;
import ionlines.upstream.Broker;
import ionlines.upstream.EpicsServer;
import org.slf4j.LoggerFactory;

/** Turns the keys of the journal and the ways upstream into settings. Problems go to the configuration. */
final class SinkPlanner {
    private SinkPlanner() {}

    /** Notes the problems that can be seen without opening anything. */
    static void check(Configuration config) {
        if (!config.readable(
                SinkKeys.GROUPS.stream().flatMap(group -> group.keys().stream()).toArray(Key<?>[]::new))) {
            return;
        }
        if (config.find(SinkKeys.ZMQ_REPLAY).isPresent()) {
            config.require(SinkKeys.JOURNAL, "for zmq.replay-bind, which answers from the journal");
        }
        if (config.find(SinkKeys.MQTT).isEmpty()) {
            return;
        }
        config.require(SinkKeys.JOURNAL, "for mqtt.url, because lists wait there while the broker is away");
        if (config.find(SinkKeys.MQTT_PASSWORD).isPresent()) {
            config.require(SinkKeys.MQTT_USER, "with mqtt.password-file");
        }
        try {
            Broker broker = broker(config);
            if (broker.authorities().isPresent() && !broker.url().encrypted()) {
                config.problem(SinkKeys.MQTT_AUTHORITIES, "has no effect without TLS; begin mqtt.url with mqtts://");
            }
            broker.check();
        } catch (IllegalArgumentException e) {
            config.problem(SinkKeys.MQTT, String.valueOf(e.getMessage()));
        } catch (InputException e) {
            config.problem(e);
        }
    }

    /** Tells the log of settings that work with some servers only. */
    static void warn(Configuration config) {
        if (config.find(SinkKeys.MQTT).isPresent()
                && config.get(StationKeys.NAME).contains(".")) {
            LoggerFactory.getLogger(SinkPlanner.class)
                    .warn(
                            "station.name has a dot, which RabbitMQ takes for a level of the topic. There, a subscriber to"
                                    + " {}/+/lines gets no list; subscribe to {}/# instead, or choose a name without a dot.",
                            config.get(StationKeys.TOPIC_ROOT),
                            config.get(StationKeys.TOPIC_ROOT));
        }
    }

    private static Broker broker(Configuration config) {
        return new Broker(
                Broker.Url.parse(config.get(SinkKeys.MQTT)),
                config.find(SinkKeys.MQTT_USER),
                config.find(SinkKeys.MQTT_PASSWORD),
                config.find(SinkKeys.MQTT_AUTHORITIES));
    }

    /** Takes a configuration that has passed {@link #check}. */
    static SinkSettings settings(Configuration config) {
        return new SinkSettings(
                config.get(StationKeys.TOPIC_ROOT),
                config.find(SinkKeys.JOURNAL),
                config.get(SinkKeys.JOURNAL_BYTES).longValue(),
                config.find(SinkKeys.ZMQ),
                config.get(SinkKeys.ZMQ_QUEUE).intValue(),
                config.find(SinkKeys.ZMQ_REPLAY),
                config.find(SinkKeys.MQTT).map(url -> broker(config)),
                config.find(SinkKeys.EPICS)
                        .map(prefix -> new EpicsServer.Settings(
                                prefix,
                                config.get(SinkKeys.EPICS_BIND),
                                config.get(SinkKeys.EPICS_LINES).intValue(),
                                config.get(SinkKeys.EPICS_POWER_UNIT))),
                config.find(SinkKeys.WEB),
                config.find(SnapshotKeys.DIRECTORY));
    }
}
