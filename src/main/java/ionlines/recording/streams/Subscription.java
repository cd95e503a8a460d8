package ionlines.recording.streams;

import ionlines.text.Throttle;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.zeromq.SocketType;
import org.zeromq.ZContext;
import org.zeromq.ZMQ;
import org.zeromq.ZMQException;

/**
 * A SUB socket that shows where one connection ends and the next begins. Left to itself, ZeroMQ reconnects in silence,
 * and queues the messages of both behind each other.
 */
final class Subscription implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Subscription.class);
    private static final String EVENTS = "inproc://events";

    /** JeroMQ clears a thread's interrupt, and reports it as this error. */
    private static final int EINTR = ZMQ.Error.EINTR.getCode();

    private static final int WAIT_MS = 100;
    private static final int NEVER_MS = Integer.MAX_VALUE / 4;

    /** They are taken off at once, so a few suffice. Beyond them, the publisher's own queue fills. */
    private static final int QUEUED_MESSAGES = 16;

    private static final long MAX_MESSAGE_BYTES = 32 << 20;

    private record Sockets(ZContext context, ZMQ.Socket samples, ZMQ.Socket events) {}

    private final String address;
    private final double timeoutS;
    private final Throttle absenceLog = new Throttle();

    /** Sockets are for one thread at a time. Being fair, it lets another close them between two waits. */
    private final Lock lock = new ReentrantLock(true);

    private @Nullable Sockets sockets;
    private long heardNs;
    private boolean closed;
    private volatile boolean away;

    Subscription(String address, double timeoutS) {
        this.address = address;
        this.timeoutS = timeoutS;
    }

    /** Returns the last part of the next message, since a topic comes first; or null if none came for a moment. */
    byte @Nullable [] next() throws InterruptedException {
        lock.lockInterruptibly();
        try {
            if (closed) {
                throw new InterruptedException();
            }
            return receive(sockets == null ? connect() : sockets);
        } catch (ZMQException | IllegalArgumentException e) {
            if (e instanceof ZMQException failure && failure.getErrorCode() == EINTR) {
                throw new InterruptedException();
            }
            leave("cannot be reached");
            Thread.sleep(WAIT_MS);
            return null;
        } finally {
            lock.unlock();
        }
    }

    private Sockets connect() {
        ZContext context = new ZContext();
        Sockets made =
                new Sockets(context, context.createSocket(SocketType.SUB), context.createSocket(SocketType.PAIR));
        sockets = made;
        made.samples().setRcvHWM(QUEUED_MESSAGES);
        made.samples().setMaxMsgSize(MAX_MESSAGE_BYTES);
        made.samples().setReceiveTimeOut(WAIT_MS);
        made.samples().setReconnectIVL(NEVER_MS);
        made.samples().setIPv6(address.contains("["));
        made.samples().subscribe(ZMQ.SUBSCRIPTION_ALL);
        made.samples().monitor(EVENTS, ZMQ.EVENT_DISCONNECTED | ZMQ.EVENT_CONNECT_RETRIED);
        made.events().connect(EVENTS);
        made.samples().connect(address);
        heardNs = System.nanoTime();
        return made;
    }

    private byte @Nullable [] receive(Sockets open) {
        byte[] part = open.samples().recv();
        while (part != null && open.samples().hasReceiveMore()) {
            part = open.samples().recv();
        }
        if (part == null && open.samples().errno() == EINTR) {
            throw new ZMQException(EINTR);
        } else if (part != null) {
            heardNs = System.nanoTime();
            away = false;
        } else if (open.events().recv(ZMQ.DONTWAIT) != null) {
            leave("has no publisher, or one whose messages exceed 32 MiB");
        } else if ((double) (System.nanoTime() - heardNs) * 1e-9 > timeoutS) {
            // A host that has lost its power closes no connection.
            leave("is silent; if it pauses for so long, raise source.timeout");
        }
        return part;
    }

    private void leave(String why) {
        if (absenceLog.allows()) {
            LOG.warn("{} {}. Trying again.", address, why);
        }
        away = true;
        disconnect();
    }

    private void disconnect() {
        Sockets open = sockets;
        sockets = null;
        // JeroMQ cannot close on a thread that is marked as interrupted.
        boolean interrupted = Thread.interrupted();
        try {
            if (open != null) {
                open.context().close();
            }
        } catch (ZMQException e) {
            interrupted |= e.getErrorCode() == EINTR;
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    /** Tells whether a connection has ended, and no message has come since. */
    boolean away() {
        return away;
    }

    @Override
    public void close() {
        lock.lock();
        try {
            closed = true;
            disconnect();
        } finally {
            lock.unlock();
        }
    }
}
