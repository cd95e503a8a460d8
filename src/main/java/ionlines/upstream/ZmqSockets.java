package ionlines.upstream;

import ionlines.health.Workers;
import java.io.IOException;
import java.net.UnknownHostException;
import org.zeromq.SocketType;
import org.zeromq.ZContext;
import org.zeromq.ZMQ;
import org.zeromq.ZMQException;
import zmq.ZError;

/** Opens ZeroMQ sockets with bounded buffers. */
final class ZmqSockets {
    private static final int MAX_INCOMING_BYTES = 4096;
    private static final int MAX_INCOMING_MESSAGES = 16;
    private static final int LINGER_MS = 1000;
    private static final int KEEPALIVE_ON = 1;

    private ZmqSockets() {}

    static ZContext context(Workers workers) {
        ZContext context = new ZContext();
        context.setUncaughtExceptionHandler(workers);
        context.setLinger(LINGER_MS);
        return context;
    }

    /** Closes the context if it fails. */
    static ZMQ.Socket bind(ZContext context, SocketType type, int queuedMessages, Endpoint endpoint, String key) {
        ZMQ.Socket socket = context.createSocket(type);
        socket.setSndHWM(queuedMessages);
        socket.setRcvHWM(MAX_INCOMING_MESSAGES);
        socket.setMaxMsgSize(MAX_INCOMING_BYTES);
        socket.setTCPKeepAlive(KEEPALIVE_ON);
        try {
            socket.bind("tcp://" + endpoint.address().getAddress().getHostAddress() + ":" + endpoint.port());
            return socket;
        } catch (UnknownHostException e) {
            context.close();
            throw endpoint.refused(key, e);
        } catch (ZMQException e) {
            context.close();
            // Its own message is only a number.
            throw endpoint.refused(key, new IOException(ZError.toString(e.getErrorCode()), e));
        }
    }
}
