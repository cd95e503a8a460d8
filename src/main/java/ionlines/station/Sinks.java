package ionlines.station;

import ionlines.config.Configuration;
import ionlines.config.Key;
import ionlines.journal.Journal;
import ionlines.model.InputException;
import ionlines.model.LineList;
import ionlines.model.Spectrum;
import ionlines.upstream.Broker;
import ionlines.upstream.EpicsServer;
import ionlines.upstream.Health;
import ionlines.upstream.MqttSender;
import ionlines.upstream.Sink;
import ionlines.upstream.Workers;
import ionlines.upstream.ZmqPublisher;
import ionlines.upstream.ZmqReplay;
import ionlines.web.StatusPage;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Checks the sinks' settings, and opens those that are switched on. */
final class Sinks implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Sinks.class);

    private final Map<String, Sink> upstream = new LinkedHashMap<>();
    private @Nullable StatusPage page;
    private @Nullable Journal journal;
    private @Nullable ZmqReplay replay;

    /** Notes the problems that can be seen without opening anything. */
    static void check(Configuration config) {
        if (!config.readable(SinkKeys.all().toArray(Key<?>[]::new))) {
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
            if (broker.authorities().isPresent() && !broker.encrypted()) {
                config.problem(SinkKeys.MQTT_AUTHORITIES, "has no effect without TLS; begin mqtt.url with mqtts://");
            }
            broker.check();
        } catch (IllegalArgumentException e) {
            config.problem(SinkKeys.MQTT, String.valueOf(e.getMessage()));
        } catch (InputException e) {
            config.problem(e);
        }
    }

    private static Broker broker(Configuration config) {
        return new Broker(
                Broker.url(config.get(SinkKeys.MQTT)),
                config.find(SinkKeys.MQTT_USER),
                config.find(SinkKeys.MQTT_PASSWORD),
                config.find(SinkKeys.MQTT_AUTHORITIES));
    }

    /** After a failure, {@link #close} still closes what was opened. */
    void open(Configuration config, String run, Health health, Workers workers) {
        String station = config.get(Keys.STATION_NAME);
        String root = config.get(SinkKeys.TOPIC_ROOT);
        journal = config.find(SinkKeys.JOURNAL)
                .map(directory -> Journal.open(
                        directory, config.get(SinkKeys.JOURNAL_BYTES).longValue(), run))
                .orElse(null);
        config.find(SinkKeys.ZMQ)
                .ifPresent(endpoint -> upstream.put(
                        "zmq",
                        new ZmqPublisher(
                                endpoint, config.get(SinkKeys.ZMQ_QUEUE).intValue(), root, station, workers)));
        config.find(SinkKeys.EPICS)
                .map(prefix -> new EpicsServer.Settings(
                        prefix,
                        config.get(SinkKeys.EPICS_BIND),
                        config.get(SinkKeys.EPICS_LINES).intValue(),
                        config.get(SinkKeys.EPICS_POWER_UNIT)))
                .ifPresent(settings -> upstream.put("epics", new EpicsServer(settings, workers)));
        config.find(SinkKeys.WEB).ifPresent(endpoint -> {
            page = new StatusPage(endpoint, health);
            upstream.put("web", page);
            LOG.info("The status page is at http://{}/.", endpoint.toString().replace("*", "localhost"));
        });
        if (journal != null && config.find(SinkKeys.ZMQ_REPLAY).isPresent()) {
            replay = new ZmqReplay(config.get(SinkKeys.ZMQ_REPLAY), journal, workers);
        }
        if (journal != null && config.find(SinkKeys.MQTT).isPresent()) {
            upstream.put("mqtt", new MqttSender(broker(config), root, journal, health, workers));
        }
    }

    Optional<Journal> journal() {
        return Optional.ofNullable(journal);
    }

    List<Sink> upstream() {
        return List.copyOf(upstream.values());
    }

    /** Hands a list's spectrum to the status page, if there is one. */
    void offer(LineList list, Optional<Spectrum> spectrum) {
        if (page != null && spectrum.isPresent()) {
            page.offer(list.seq(), spectrum.get());
        }
    }

    /** The page is left out: it holds only the latest list. */
    Map<String, OptionalLong> backlog() {
        Map<String, OptionalLong> lists = new LinkedHashMap<>();
        upstream.forEach((name, sink) -> lists.put(name, sink.backlog()));
        lists.remove("web");
        return lists;
    }

    @Override
    public void close() {
        upstream.values().forEach(Sink::close);
        if (replay != null) {
            replay.close();
        }
        try {
            if (journal != null) {
                journal.close();
            }
        } catch (IOException e) {
            LOG.warn("Cannot close the journal, whose lists are synced all the same: {}.", e.getMessage());
        }
    }
}
