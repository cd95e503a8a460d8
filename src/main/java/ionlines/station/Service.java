package ionlines.station;

import ionlines.config.Configuration;
import ionlines.journal.Journal;
import ionlines.model.InputException;
import ionlines.model.LineList;
import ionlines.output.ListFormat;
import ionlines.station.Outbox.Item;
import ionlines.text.Throttle;
import ionlines.upstream.Health;
import ionlines.upstream.Status;
import ionlines.upstream.Status.Loss;
import ionlines.upstream.Workers;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A station with its journal and sinks, and the threads between them. It runs once. */
public final class Service implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Service.class);
    private static final long UNSTORED_BYTES = 8_000_000;
    private static final long UNPRINTED_BYTES = 2_000_000;

    private final Configuration config;
    private final Stations stations;
    private final String run;
    private final Health health;
    private final Outbox incoming;
    private final Outbox printing;
    private final Workers workers = new Workers(this::stop);
    private final Meter meter = new Meter();
    private final Throttle droppedLog = new Throttle();

    private volatile @Nullable Station station;
    private volatile boolean stopping;
    private long lists;

    /** {@code run} is the JSON that the journal keeps about this run. */
    Service(Configuration config, Stations stations, String run) {
        this.config = config;
        this.stations = stations;
        this.run = run;
        health = new Health(config.get(Keys.STATION_NAME), config.get(SinkKeys.STALE_AFTER));
        // A source that can wait loses nothing by waiting.
        incoming = new Outbox(UNSTORED_BYTES, stations.live());
        printing = new Outbox(UNPRINTED_BYTES, stations.live());
    }

    /** Runs until the station ends and its lists are out. {@code printer} is called on a thread of its own. */
    public void run(Consumer<LineList> printer) {
        Thread printerThread = workers.start("printer", () -> print(printer));
        try (Sinks sinks = new Sinks()) {
            sinks.open(config, run, health, workers);
            runWith(sinks);
        } finally {
            printing.close();
            workers.await(printerThread, System::nanoTime);
            health.lose(Loss.UNPRINTED_LISTS, printing.size());
            summarise(health.status());
        }
        workers.rethrow();
    }

    private void runWith(Sinks sinks) {
        Delivery delivery = new Delivery(incoming, printing, sinks, health, stations::stored);
        Thread deliveryThread = workers.start("journal", delivery::run);
        try (Supervision supervision = new Supervision(subject(delivery, sinks), sinks.upstream(), health, workers)) {
            try {
                runStations(sinks);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new IllegalStateException("interrupted between two streams", e);
            } finally {
                supervision.stopping();
                incoming.close();
                Workers.join(deliveryThread, 0);
                health.lose(Loss.DROPPED_LISTS, incoming.size());
            }
        }
    }

    private Supervision.Subject subject(Delivery delivery, Sinks sinks) {
        return new Supervision.Subject() {
            @Override
            public Pulse pulse() {
                return new Pulse(
                        meter.blocks(),
                        meter.busyNs(),
                        meter.helpedNs(),
                        meter.busy(),
                        stations.looks() + station().map(Station::looks).orElse(0L),
                        delivery.rounds(),
                        health.status().journalFailing());
            }

            @Override
            public Optional<Station> station() {
                return Optional.ofNullable(station);
            }

            @Override
            public Map<String, OptionalLong> backlog() {
                Map<String, OptionalLong> lists = new LinkedHashMap<>();
                sinks.journal().ifPresent(journal -> lists.put("journal", OptionalLong.of(incoming.size())));
                lists.put("stdout", OptionalLong.of(printing.size()));
                lists.putAll(sinks.backlog());
                return lists;
            }
        };
    }

    private void runStations(Sinks sinks) throws InterruptedException {
        long firstSeq = sinks.journal().map(Journal::nextSeq).orElse(0L);
        while (!stopping) {
            Optional<Station> next = stations.next(health);
            if (next.isEmpty()) {
                return;
            }
            Optional<InputException> failure = runStation(next.get(), firstSeq + lists, sinks);
            if (!stopping) {
                incoming.awaitEmpty();
            }
            if (!stopping) {
                stations.ended(failure);
            }
        }
    }

    private Optional<InputException> runStation(Station next, long seq, Sinks sinks) {
        try (next) {
            station = next;
            Optional<Snapshots> snapshots = next.snapshots().map(settings -> new Snapshots(settings, health, workers));
            try {
                if (!stopping) {
                    Station.Listener listener = (list, spectrum) -> {
                        sinks.offer(list, spectrum);
                        submit(list, next.resumeIndex());
                    };
                    next.announce();
                    next.run(seq, listener, snapshots, meter);
                }
                return Optional.empty();
            } catch (InputException e) {
                return Optional.of(e);
            } finally {
                snapshots.ifPresent(Snapshots::close);
            }
        }
    }

    private void submit(LineList list, long resumeIndex) {
        if (++lists == config.get(Keys.RUN_FRAMES)) {
            stopStations();
        }
        health.lose(Loss.LOST_SAMPLES, list.lostSamples());
        byte[] json = ListFormat.JSONL.text(list).stripTrailing().getBytes(StandardCharsets.UTF_8);
        try {
            if (!incoming.offer(new Item(list, json, resumeIndex))) {
                long total = health.lose(Loss.DROPPED_LISTS, 1);
                if (droppedLog.allows()) {
                    LOG.error("List {} is lost, and {} so far: no more can wait for the journal.", list.seq(), total);
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("interrupted while waiting for the journal", e);
        }
    }

    private void print(Consumer<LineList> printer) throws InterruptedException {
        for (List<Item> batch = printing.peek(); !batch.isEmpty(); batch = printing.peek()) {
            for (Item item : batch) {
                printer.accept(item.list());
                printing.remove(1);
            }
        }
    }

    private static void summarise(Status status) {
        for (Loss loss :
                List.of(Loss.DROPPED_LISTS, Loss.UNPRINTED_LISTS, Loss.SKIPPED_SNAPSHOTS, Loss.SKIPPED_FILES)) {
            if (status.lost(loss) > 0) {
                LOG.warn("{} {} in all.", status.lost(loss), loss.label().replace('_', ' '));
            }
        }
    }

    private void stopStations() {
        stopping = true;
        stations.stop();
        Optional.ofNullable(station).ifPresent(Station::stop);
    }

    /** Makes {@link #run} return within seconds. Any thread may call it. */
    public void stop() {
        stopStations();
        incoming.hurry();
        printing.hurry();
        workers.hurry();
    }

    @Override
    public void close() {
        stations.close();
    }
}
