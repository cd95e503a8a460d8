package ionlines.station;

import ionlines.health.Health;
import ionlines.health.Status.Loss;
import ionlines.journal.Entry;
import ionlines.journal.Journal;
import ionlines.model.InputException;
import ionlines.station.Outbox.Item;
import ionlines.text.Throttle;
import ionlines.upstream.Sink;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.LongConsumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The journal thread's work: stores each list, and only then hands it to the sinks and the printer. */
final class Delivery {
    private static final Logger LOG = LoggerFactory.getLogger(Delivery.class);
    private static final long RETRY_MS = 500;

    private final Outbox incoming;
    private final Outbox printing;
    private final Optional<Journal> journal;
    private final List<Sink> sinks;
    private final Health health;
    private final LongConsumer onStored;
    private final BooleanSupplier makeRoom;
    private final Throttle failureLog = new Throttle();
    private final Throttle unprintedLog = new Throttle();
    private final AtomicLong rounds = new AtomicLong();
    private boolean failureLogged;

    /**
     * Prepares the work.
     *
     * @param onStored hears where the source would go on after each list that is out
     * @param makeRoom frees some of a full disk, and tells whether it could
     */
    Delivery(
            Outbox incoming,
            Outbox printing,
            Sinks sinks,
            Health health,
            LongConsumer onStored,
            BooleanSupplier makeRoom) {
        this.makeRoom = makeRoom;
        this.onStored = onStored;
        this.incoming = incoming;
        this.printing = printing;
        this.health = health;
        journal = sinks.journal();
        this.sinks = sinks.upstream();
    }

    void run() throws InterruptedException {
        for (List<Item> batch = incoming.peek(); !batch.isEmpty(); batch = incoming.peek()) {
            int stored = journal.isPresent() ? store(journal.get(), batch) : batch.size();
            for (Item item : batch.subList(0, stored)) {
                send(item);
            }
            incoming.remove(stored);
            rounds.incrementAndGet();
        }
    }

    /** Counts its attempts to store, while there is something to store. */
    OptionalLong rounds() {
        return incoming.size() == 0 ? OptionalLong.empty() : OptionalLong.of(rounds.get());
    }

    /** One sync serves the whole batch, so a slow disk adds delay but does not limit the rate. */
    private int store(Journal target, List<Item> batch) throws InterruptedException {
        boolean lastTry = incoming.isClosed();
        batch.get(0).settings().ifPresent(target::describe);
        // A list under other settings begins the next batch.
        long alike = 1
                + batch.stream()
                        .skip(1)
                        .takeWhile(item -> item.settings().isEmpty())
                        .count();
        try {
            int stored = target.append(
                    batch.stream().limit(alike).map(Delivery::entry).toList());
            health.journalFailing(false);
            if (failureLogged) {
                LOG.info("The journal works again.");
                failureLogged = false;
            }
            return stored;
        } catch (IOException e) {
            if (makeRoom.getAsBoolean()) {
                return 0;
            }
            health.journalFailing(true);
            String problem = InputException.of(target.directory(), "write the journal", e)
                    .getMessage();
            if (lastTry) {
                throw new UncheckedIOException(
                        problem + "; the last " + incoming.size() + " lists are lost; free some space there", e);
            }
            if (failureLog.allows()) {
                LOG.error("{}. Lists are held back in memory until it works; free some space there.", problem);
                failureLogged = true;
            }
            Thread.sleep(RETRY_MS);
            return 0;
        }
    }

    private static Entry entry(Item item) {
        return new Entry(Entry.Kind.LIST, item.list().seq(), item.list().time().orElseGet(Instant::now), item.json());
    }

    private void send(Item item) throws InterruptedException {
        onStored.accept(item.resumeIndex());
        health.sent(item.list());
        sinks.forEach(sink -> sink.list(item.list(), item.json()));
        if (!printing.offer(item)) {
            long total = health.lose(Loss.UNPRINTED_LISTS, 1);
            if (unprintedLog.allows()) {
                LOG.warn("Standard output is not being read; {} lists were left out of it so far.", total);
            }
        }
    }
}
