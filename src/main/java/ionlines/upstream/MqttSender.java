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
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.eclipse.paho.client.mqttv3.IMqttToken;
import org.eclipse.paho.client.mqttv3.MqttException;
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

    private record InFlight(long seq, IMqttToken token) {}

    private final Broker broker;
    private final Topics topics;
    private final String station;
    private final Journal journal;
    private final Health health;
    private final MqttCursor cursor;
    private final Throttle failureLog = new Throttle();
    private final Semaphore news = new Semaphore(0);
    private final CountDownLatch closing = new CountDownLatch(1);
    private final Workers workers;
    private final Thread thread;
    private long pauseMs = FIRST_PAUSE_MS;
    private boolean announce = true;
    private volatile long confirmed;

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
        // The thread asks for the status when it can send one.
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
        // Every broker takes 23 letters and digits. The name is mixed in for boards that were cloned with their
        // journal.
        String clientId = "ionlines" + HexFormat.of().toHexDigits(cursor.identity() ^ station.hashCode(), 15);
        try (MqttConnection connection = new MqttConnection(broker, clientId, topics);
                JournalReader reader = new JournalReader(journal.directory(), cursor.next(), MqttSender::damaged)) {
            connection.connect(broker.options(), Status.offline(station));
            if (announce) {
                LOG.info("Connected to {}; sending from list {}.", broker.url(), cursor.next());
                announce = false;
            }
            sendAll(connection, reader);
            connection.sayGoodbye();
            return true;
        } catch (MqttException | IOException | InputException e) {
            if (failureLog.allows()) {
                String cause = e.getCause() == null ? "" : " (" + e.getCause().getMessage() + ")";
                LOG.warn("Cannot send to {}: {}{}. Lists wait in the journal.", broker.url(), e.getMessage(), cause);
                announce = true;
            }
            return false;
        }
    }

    private static void damaged(String message) {
        LOG.warn("{}.", message);
    }

    private void sendAll(MqttConnection connection, JournalReader reader)
            throws MqttException, IOException, InterruptedException {
        Status told = health.status();
        connection.sendStatus(told);
        long toldNs = System.nanoTime();
        while (true) {
            boolean last = closing.getCount() == 0;
            sendWindow(connection, reader);
            boolean caughtUp = cursor.next() >= journal.nextSeq();
            Status status = health.status();
            if (last && caughtUp) {
                connection.sendStatus(status);
                return;
            }
            boolean changed =
                    !status.state().equals(told.state()) || !status.losses().equals(told.losses());
            if (System.nanoTime() - toldNs >= (changed ? TimeUnit.MILLISECONDS.toNanos(IDLE_MS) : STATUS_NS)) {
                connection.sendStatus(status);
                told = status;
                toldNs = System.nanoTime();
            }
            if (caughtUp) {
                news.tryAcquire(IDLE_MS, TimeUnit.MILLISECONDS);
                connection.requireOpen();
            }
        }
    }

    /** Sends a few lists at once, so that a distant broker's round trip does not limit the rate. */
    private void sendWindow(MqttConnection connection, JournalReader reader) throws MqttException, IOException {
        long end = journal.nextSeq();
        List<InFlight> window = new ArrayList<>();
        long reached = cursor.next();
        while (reached < end && window.size() < WINDOW_LISTS) {
            Entry entry = reader.nextList();
            if (entry == null) {
                reached = end;
            } else if (entry.seq() >= journal.nextSeq()) {
                // Met only past damage. It is not synced yet, so a new reader must come back for it.
                throw new IOException("the journal's newest record is damaged");
            } else {
                window.add(new InFlight(entry.seq(), connection.sendList(entry.json())));
                reached = entry.seq() + 1;
            }
        }
        for (InFlight sent : window) {
            MqttConnection.await(sent.token());
            cursor.confirm(sent.seq());
            pauseMs = FIRST_PAUSE_MS;
        }
        cursor.skipTo(reached);
        confirmed = reached;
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
