package ionlines.station;

import ionlines.upstream.Broker;
import ionlines.upstream.Endpoint;
import ionlines.upstream.EpicsServer;
import java.nio.file.Path;
import java.util.Optional;

/**
 * The journal and the ways upstream; each that is empty is off. Replay and MQTT need the journal.
 *
 * @param snapshots the folder that gives way when the journal finds its disk full
 */
public record SinkSettings(
        String topicRoot,
        Optional<Path> journal,
        long journalBytes,
        Optional<Endpoint> zmq,
        int zmqQueue,
        Optional<Endpoint> zmqReplay,
        Optional<Broker> mqtt,
        Optional<EpicsServer.Settings> epics,
        Optional<Endpoint> web,
        Optional<Path> snapshots) {}
