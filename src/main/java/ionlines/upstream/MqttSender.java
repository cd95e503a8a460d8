package ionlines.upstream;

import ionlines.health.Health;
import ionlines.health.Status;
import ionlines.health.Workers;
import ionlines.journal.Entry;
import ionlines.journal.Journal;
import ionlines.journal.JournalReader;
import ionlines.model.InputException;
import ionlines.model.LineList;
import ionlines.text.Throttle;
import java.io.IOException;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends the journal to a broker, in order and at least once, on a thread of its own. */
public final class MqttSender implements Sink {
    private static final Logger LOG = LoggerFactory.getLogger(MqttSender.class);
    private static final int WINDOW_LISTS = 16;
    private static final long FIRST_PAUSE_MS = 200;
    private static final long LONGEST_PAUSE_MS = 5000;
    private static final long IDLE_MS = 1000;
    private static final long STATUS_NS = TimeUnit.SECONDS.toNanos(30);
    /** Longer than a restart of the broker and the longest pause. */
    private static final long STALLED_NS = TimeUnit.SECONDS.toNanos(10);

    private final Broker broker;
    private final Topics topics;
    private final String station;
    private final Journal journal;
    private final Health health;
    private final MqttCursor cursor;
    private final Throttle failureLog = new Throttle();
    private final Throttle sizeLog = new Throttle();
    private final Throttle statusLog = new Throttle();
    private final Throttle stallLog = new Throttle();
    private final MqttSizeProbe probe = new MqttSizeProbe();
    private final Semaphore news = new Semaphore(0);
    private final CountDownLatch closing = new CountDownLatch(1);
    private final Workers workers;
    private final Thread thread;
    private long pauseMs = FIRST_PAUSE_MS;
    private boolean announce = true;
    private boolean speaksVersion5;
    /** Whether the broker has taken a list on this connection. */
    private boolean proven;

    private volatile @Nullable MqttConnection current;
    private volatile long confirmed;
    /** One more than the number of the last list that the broker took. */
    private volatile long taken;

    private long takenAtHeartbeat;
    private long progressNs = System.nanoTime();
    private volatile boolean stalled;

    public MqttSender(Broker broker, String topicRoot, Journal journal, Health health, Workers workers) {
        this.broker = broker;
        this.journal = journal;
        this.health = health;
        this.workers = workers;
        station = health.status().station();
        topics = Topics.of(topicRoot, station);
        try {
            cursor = new MqttCursor(journal, health);
        } catch (IOException e) {
            throw InputException.of(journal.directory(), "open mqtt.cursor", e);
        }
        confirmed = cursor.next();
        taken = confirmed;
        thread = workers.start("mqtt", this::run);
    }

    @Override
    public void list(LineList list, byte[] json) {
        if (news.availablePermits() == 0) {
            news.release();
        }
    }

    @Override
    public void heartbeat(Status status) {
        Optional.ofNullable(current).ifPresent(MqttConnection::abortIfStuck);
        long nowNs = System.nanoTime();
        if (taken != takenAtHeartbeat || taken >= journal.nextSeq()) {
            takenAtHeartbeat = taken;
            progressNs = nowNs;
        }
        stalled = nowNs - progressNs >= STALLED_NS;
        if (stalled && stallLog.allows()) {
            LOG.error(
                    "{} has taken no list for {} s; {} wait in the journal.",
                    broker.url(),
                    TimeUnit.NANOSECONDS.toSeconds(nowNs - progressNs),
                    backlog().orElseThrow());
        }
    }

    @Override
    public boolean stalled() {
        return stalled;
    }

    private void run() throws InterruptedException {
        try (cursor) {
            while (true) {
                boolean last = closing.getCount() == 0;
                if (attempt() || last) {
                    break;
                }
                closing.await(pauseMs, TimeUnit.MILLISECONDS);
                pauseMs = Math.min(LONGEST_PAUSE_MS, 2 * pauseMs);
            }
        } catch (IOException e) {
            LOG.warn("Cannot sync mqtt.cursor: {}.", e.getMessage());
        }
    }

    /** Returns true once the station has stopped and all is sent, and false if the connection fails first. */
    private boolean attempt() throws InterruptedException {
        cursor.skipTo(journal.firstSeq());
        try (MqttConnection connection = connect();
                JournalReader reader = new JournalReader(journal.directory(), cursor.next(), MqttSender::damaged)) {
            if (announce) {
                String caveat = connection.version5()
                        ? ""
                        : " It speaks only MQTT 3.1.1, which cannot tell if a list is discarded.";
                LOG.info("Connected to {}; sending from list {}.{}", broker.url(), cursor.next(), caveat);
                announce = false;
            }
            proven = false;
            sendAll(connection, reader);
            connection.sayGoodbye();
            return true;
        } catch (IOException | InputException e) {
            if (failureLog.allows()) {
                String cause = e instanceof UnknownHostException ? "the host is not known" : e.getMessage();
                LOG.warn("Cannot send to {}: {}. Lists wait in the journal.", broker.url(), cause);
                announce = true;
            }
            return false;
        }
    }

    /** A broker that has once spoken MQTT 5 is not asked for less, which would hide its refusals. */
    private MqttConnection connect() throws IOException {
        try {
            MqttConnection connection = connect(true);
            speaksVersion5 = true;
            return connection;
        } catch (MqttConnection.NotUnderstood e) {
            if (speaksVersion5) {
                throw e;
            }
            return connect(false);
        }
    }

    private MqttConnection connect(boolean version5) throws IOException {
        // Every broker takes 23 letters and digits. The name is mixed in for boards cloned with their journal.
        String clientId = "ionlines" + HexFormat.of().toHexDigits(cursor.identity() ^ station.hashCode(), 15);
        MqttConnection connection = new MqttConnection(version5);
        current = connection;
        try {
            connection.connect(broker, clientId, topics.status(), Status.offline(station));
        } catch (IOException | InputException e) {
            connection.close();
            throw e;
        }
        probe.connected();
        return connection;
    }

    private static void damaged(String message) {
        LOG.warn("{}.", message);
    }

    private void sendAll(MqttConnection connection, JournalReader reader) throws IOException, InterruptedException {
        Status told = health.status();
        sendStatus(connection, told);
        long toldNs = System.nanoTime();
        while (true) {
            boolean last = closing.getCount() == 0;
            sendWindow(connection, reader);
            boolean caughtUp = cursor.next() >= journal.nextSeq();
            Status status = health.status();
            if (last && caughtUp) {
                sendStatus(connection, status);
                return;
            }
            boolean changed = !status.state().equals(told.state())
                    || !status.problems().equals(told.problems())
                    || status.reloads() != told.reloads()
                    || !status.losses().equals(told.losses());
            if (System.nanoTime() - toldNs >= (changed ? TimeUnit.MILLISECONDS.toNanos(IDLE_MS) : STATUS_NS)) {
                sendStatus(connection, status);
                told = status;
                toldNs = System.nanoTime();
            }
            if (caughtUp) {
                news.tryAcquire(IDLE_MS, TimeUnit.MILLISECONDS);
                connection.keepAlive();
            }
        }
    }

    /** A refused status does not hold up the lists. */
    private void sendStatus(MqttConnection connection, Status status) throws IOException {
        connection.publish(topics.status(), status.json(), true);
        int reason = connection.awaitReason();
        if (reason >= MqttConnection.REFUSED && statusLog.allows()) {
            LOG.warn("{} refuses {}: {}.", broker.url(), topics.status(), MqttPacket.explain(reason));
        }
    }

    /**
     * Sends a few lists at once, so that a distant broker's round trip does not limit the rate. The first on a
     * connection goes alone, so that it is known which list a broker objects to.
     */
    private void sendWindow(MqttConnection connection, JournalReader reader) throws IOException {
        long end = journal.nextSeq();
        long most = proven ? Math.min(WINDOW_LISTS, connection.maxUnconfirmed()) : 1;
        List<Entry> window = new ArrayList<>();
        long reached = cursor.next();
        while (reached < end && window.size() < most) {
            Entry entry = reader.nextList();
            if (entry == null) {
                reached = end;
            } else if (entry.seq() >= journal.nextSeq()) {
                // Met only past damage. It is not synced yet, so a new reader must come back for it.
                throw new IOException("the journal's newest record is damaged");
            } else {
                publish(connection, entry);
                window.add(entry);
                reached = entry.seq() + 1;
            }
        }
        for (Entry sent : window) {
            settle(sent, probe.tooLarge(sent) ? MqttConnection.TOO_LARGE : connection.awaitReason());
        }
        cursor.skipTo(reached);
        confirmed = reached;
    }

    private void publish(MqttConnection connection, Entry list) throws IOException {
        if (probe.tooLarge(list)) {
            return;
        }
        if (!proven) {
            probe.test(list, connection, topics, health.status().json());
        }
        connection.publish(topics.lines(), list.json(), false);
    }

    /** Only its size is a fault of the list itself. Any other refusal may be mended at the broker, so the list waits. */
    private void settle(Entry list, int reason) throws IOException {
        if (reason == MqttConnection.TOO_LARGE) {
            cursor.abandon(list.seq());
            if (sizeLog.allows()) {
                LOG.error(
                        "List {} of {} bytes is too large for {}, and stays in the journal alone; raise the broker's max_packet_size.",
                        list.seq(),
                        list.json().length,
                        broker.url());
            }
        } else if (reason >= MqttConnection.REFUSED) {
            throw new IOException("it refuses " + topics.lines() + ": " + MqttPacket.explain(reason));
        } else {
            cursor.confirm(list.seq());
            taken = list.seq() + 1;
            proven = true;
        }
        pauseMs = FIRST_PAUSE_MS;
    }

    @Override
    public OptionalLong backlog() {
        return OptionalLong.of(Math.max(0, journal.nextSeq() - Math.max(confirmed, journal.firstSeq())));
    }

    /** Waits while the broker takes lists; the rest goes out at the next start. */
    @Override
    public void close() {
        closing.countDown();
        news.release();
        workers.await(thread, () -> confirmed);
        long waiting = backlog().orElseThrow();
        if (waiting > 0) {
            LOG.warn("{} lists wait in the journal for the broker; the next run sends them.", waiting);
        }
    }
}
