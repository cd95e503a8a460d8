package ionlines.upstream;

import ionlines.health.Health;
import ionlines.health.Status.Loss;
import ionlines.journal.Journal;
import ionlines.journal.NumberFile;
import ionlines.text.Throttle;
import java.io.Closeable;
import java.io.IOException;
import java.security.SecureRandom;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** How far the broker has confirmed the journal, and how many lists it will never get. For one thread. */
final class MqttCursor implements Closeable {
    private static final Logger LOG = LoggerFactory.getLogger(MqttCursor.class);
    private static final long SYNC_NS = TimeUnit.SECONDS.toNanos(5);

    private final NumberFile file;
    private final Health health;
    private final Throttle lossLog = new Throttle();
    private final Throttle writeLog = new Throttle();
    private final long identity;
    private long next;
    private long unsent;
    private long unsentLogged;
    private long syncedNs = System.nanoTime() - SYNC_NS;

    /** A cursor that is new or damaged starts at the oldest list: repeats do less harm than holes. */
    MqttCursor(Journal journal, Health health) throws IOException {
        this.health = health;
        file = new NumberFile(journal.directory().resolve("mqtt.cursor"));
        long[] stored = file.read(3).orElseGet(() -> new long[] {journal.firstSeq(), 0, new SecureRandom().nextLong()});
        unsent = health.lose(Loss.UNSENT_LISTS, stored[1]);
        unsentLogged = unsent;
        identity = stored[2];
        moveTo(Math.min(stored[0], journal.nextSeq()));
    }

    /** Returns a number that is this journal's alone, and stays the same across restarts. */
    long identity() {
        return identity;
    }

    /** Returns the first list that is not confirmed. */
    long next() {
        return next;
    }

    void confirm(long seq) {
        skipTo(seq);
        moveTo(seq + 1);
    }

    /** Gives up a list that the broker will never take. */
    void abandon(long seq) {
        skipTo(seq);
        unsent = health.lose(Loss.UNSENT_LISTS, 1);
        unsentLogged++;
        moveTo(seq + 1);
    }

    /** Gives up the lists before {@code seq}, which the journal does not hold. */
    void skipTo(long seq) {
        if (seq > next) {
            unsent = health.lose(Loss.UNSENT_LISTS, seq - next);
            moveTo(seq);
        }
        if (unsent > unsentLogged && lossLog.allows()) {
            logLoss();
        }
    }

    private void logLoss() {
        LOG.warn(
                "{} unsent lists before number {} have left the journal, and the broker will never get them ({} in all)."
                        + " To outlast longer outages, raise journal.max-size.",
                unsent - unsentLogged,
                next,
                unsent);
        unsentLogged = unsent;
    }

    private void moveTo(long seq) {
        next = seq;
        try {
            file.write(next, unsent, identity);
            if (System.nanoTime() - syncedNs >= SYNC_NS) {
                syncedNs = System.nanoTime();
                file.sync();
            }
        } catch (IOException e) {
            if (writeLog.allows()) {
                LOG.warn(
                        "Cannot write mqtt.cursor: {}. After a restart some lists will be sent again.", e.getMessage());
            }
        }
    }

    @Override
    public void close() throws IOException {
        if (unsent > unsentLogged) {
            logLoss();
        }
        try (file) {
            file.sync();
        }
    }
}
