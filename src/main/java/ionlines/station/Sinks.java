package ionlines.station;

import ionlines.health.Health;
import ionlines.health.Status;
import ionlines.health.Workers;
import ionlines.journal.Journal;
import ionlines.model.LineList;
import ionlines.model.Spectrum;
import ionlines.upstream.EpicsServer;
import ionlines.upstream.MqttSender;
import ionlines.upstream.Sink;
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

/** The journal, and the ways upstream that are switched on. */
final class Sinks implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Sinks.class);

    private final Map<String, Sink> upstream = new LinkedHashMap<>();
    private @Nullable StatusPage page;
    private @Nullable Journal journal;
    private @Nullable ZmqReplay replay;

    /** After a failure, {@link #close} still closes what was opened. */
    void open(StationSettings station, String description, Health health, Workers workers) {
        SinkSettings settings = station.sinks();
        String run = health.status().run();
        String root = settings.topicRoot();
        journal = settings.journal()
                .map(directory -> Journal.open(directory, settings.journalBytes(), description))
                .orElse(null);
        settings.zmq()
                .ifPresent(endpoint -> upstream.put(
                        "zmq", new ZmqPublisher(endpoint, settings.zmqQueue(), root, station.name(), workers)));
        settings.epics().ifPresent(epics -> upstream.put("epics", new EpicsServer(epics, workers)));
        settings.web().ifPresent(endpoint -> {
            page = new StatusPage(endpoint, health, journal());
            upstream.put("web", page);
            LOG.info("The status page is at http://{}/.", endpoint.toString().replace("*", "localhost"));
        });
        if (journal != null && settings.zmqReplay().isPresent()) {
            replay = new ZmqReplay(settings.zmqReplay().get(), journal, run, workers);
        }
        if (journal != null && settings.mqtt().isPresent()) {
            upstream.put("mqtt", new MqttSender(settings.mqtt().get(), root, journal, health, workers));
        }
    }

    void heartbeat(Status status) {
        upstream.values().forEach(sink -> sink.heartbeat(status));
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

    List<String> stalled() {
        return upstream.entrySet().stream()
                .filter(sink -> sink.getValue().stalled())
                .map(Map.Entry::getKey)
                .toList();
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
