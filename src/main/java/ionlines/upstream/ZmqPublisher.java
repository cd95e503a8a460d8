package ionlines.upstream;

import ionlines.health.Status;
import ionlines.health.Workers;
import ionlines.model.LineList;
import org.zeromq.SocketType;
import org.zeromq.ZContext;
import org.zeromq.ZMQ;

/** Publishes topic and JSON. A PUB socket never waits: it drops for the slow subscriber alone, who sees a jump in seq. */
public final class ZmqPublisher implements Sink {
    private final ZContext context;
    private final ZMQ.Socket socket;
    private final Topics topics;

    public ZmqPublisher(Endpoint endpoint, int queuedMessages, String topicRoot, String station, Workers workers) {
        topics = Topics.of(topicRoot, station);
        context = ZmqSockets.context(workers);
        socket = ZmqSockets.bind(context, SocketType.PUB, queuedMessages, endpoint, "zmq.bind");
    }

    @Override
    public void list(LineList list, byte[] json) {
        send(topics.lines(), json);
    }

    @Override
    public void heartbeat(Status status) {
        send(topics.status(), status.json());
    }

    private synchronized void send(String topic, byte[] json) {
        socket.sendMore(topic);
        socket.send(json);
    }

    @Override
    public synchronized void close() {
        context.close();
    }
}
