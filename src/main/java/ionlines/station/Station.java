package ionlines.station;

import ionlines.health.Activity;
import ionlines.health.Health;
import ionlines.health.LoadMeter;
import ionlines.health.Status;
import ionlines.health.Status.Loss;
import ionlines.health.Supervisor;
import ionlines.health.Workers;
import ionlines.journal.Journal;
import ionlines.model.Flag;
import ionlines.model.InputException;
import ionlines.model.LineList;
import ionlines.output.ListFormat;
import ionlines.pipeline.Pipeline;
import ionlines.pipeline.Pipelines;
import ionlines.pipeline.Revision;
import ionlines.pipeline.Snapshots;
import ionlines.recording.formats.sigmf.SnapshotRoom;
import ionlines.station.Outbox.Item;
import ionlines.text.Throttle;
import java.nio.charset.StandardCharsets;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The pipelines of a source, the journal and the sinks, and the threads between them. It runs once. */
public final class Station implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Station.class);
    private static final long UNSTORED_BYTES = 8_000_000;
    private static final long UNPRINTED_BYTES = 2_000_000;

    private final StationSettings settings;
    private final Pipelines pipelines;
    /** Twelve hexadecimal digits, which a process variable can hold as a number. */
    private final String run = HexFormat.of().toHexDigits(new SecureRandom().nextLong(), 12);

    private final Instant started = Instant.now();
    private final Health health;
    private final Reloads reloads;
    private final Outbox incoming;
    private final Outbox printing;
    private final Workers workers = new Workers(this::stop);
    private final LoadMeter meter = new LoadMeter();
    private final Throttle droppedLog = new Throttle();

    private volatile @Nullable Pipeline pipeline;
    private volatile boolean stopping;
    private long lists;
    private long sentRevision;
    private double snapshotDueInS;

    public Station(StationSettings settings, Pipelines pipelines, Reloader reloader) {
        this.settings = settings;
        this.pipelines = pipelines;
        health = new Health(settings.name(), run, settings.staleAfterS());
        reloads = new Reloads(reloader, health);
        // A source that can wait loses nothing by waiting.
        incoming = new Outbox(UNSTORED_BYTES, pipelines.live());
        printing = new Outbox(UNPRINTED_BYTES, pipelines.live());
    }

    /** Runs until the station ends and its lists are out. {@code printer} is called on a thread of its own. */
    public void run(Consumer<LineList> printer) {
        Thread printerThread = workers.start("printer", () -> print(printer));
        try (Sinks sinks = new Sinks()) {
            sinks.open(settings, settings.describeRun(run, started, Revision.FIRST), health, workers);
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
        Delivery delivery = new Delivery(incoming, printing, sinks, health, pipelines::stored, this::makeRoom);
        Thread deliveryThread = workers.start("journal", delivery::run);
        workers.start("reload", reloads::run);
        try (Supervisor supervisor =
                new Supervisor(() -> activity(delivery, sinks), sinks::heartbeat, health, workers)) {
            try {
                if (!workers.runUnlessHurried(
                        "analysis",
                        () -> runPipelines(sinks),
                        () -> meter.read().busy())) {
                    Objects.requireNonNull(pipeline).abandon();
                }
            } finally {
                reloads.close();
                supervisor.stopping();
                incoming.close();
                Workers.join(deliveryThread, 0);
                health.lose(Loss.DROPPED_LISTS, incoming.size());
            }
        }
    }

    /** Has the snapshots give way on a full disk, and tells whether any did. */
    private boolean makeRoom() {
        long evicted = settings.sinks().snapshots().map(SnapshotRoom::giveWay).orElse(0);
        health.lose(Loss.EVICTED_SNAPSHOTS, evicted);
        return evicted > 0;
    }

    private Activity activity(Delivery delivery, Sinks sinks) {
        Map<String, OptionalLong> backlog = new LinkedHashMap<>();
        sinks.journal().ifPresent(journal -> backlog.put("journal", OptionalLong.of(incoming.size())));
        backlog.put("stdout", OptionalLong.of(printing.size()));
        backlog.putAll(sinks.backlog());
        Activity.Source source =
                Optional.ofNullable(pipeline).map(Pipeline::activity).orElse(Activity.Source.NONE);
        return new Activity(
                meter.read(),
                source.in(pipelines.state(source.state())),
                delivery.rounds(),
                health.status().journalFailing(),
                backlog,
                sinks.stalled());
    }

    private void runPipelines(Sinks sinks) throws InterruptedException {
        long firstSeq = sinks.journal().map(Journal::nextSeq).orElse(0L);
        Optional<Pipeline> successor = Optional.empty();
        while (!stopping) {
            Optional<Pipeline> next = successor.isPresent() ? successor : pipelines.next(health);
            if (next.isEmpty()) {
                return;
            }
            Optional<InputException> failure = runPipeline(next.get(), firstSeq + lists, sinks);
            successor = next.get().takeSuccessor();
            if (successor.isPresent()) {
                continue;
            }
            if (!stopping) {
                incoming.awaitEmpty();
            }
            if (!stopping) {
                pipelines.ended(failure);
            }
        }
    }

    private Optional<InputException> runPipeline(Pipeline next, long seq, Sinks sinks) {
        try (next) {
            pipeline = next;
            Optional<Snapshots> snapshots =
                    next.snapshots().map(wanted -> new Snapshots(wanted, snapshotDueInS, health, workers));
            try {
                if (!stopping) {
                    Pipeline.Listener listener = (list, spectrum) -> {
                        sinks.offer(list, spectrum);
                        submit(list, next.resumeIndex(), next.revision());
                    };
                    next.announce();
                    next.run(seq, listener, snapshots, meter);
                }
                return Optional.empty();
            } catch (InputException e) {
                return Optional.of(e);
            } finally {
                snapshots.ifPresent(Snapshots::close);
                snapshotDueInS = snapshots.map(Snapshots::dueInS).orElse(0.0);
            }
        }
    }

    private void submit(LineList made, long resumeIndex, Revision revision) {
        boolean reconfigured = revision.number() != sentRevision;
        LineList list = (reconfigured ? made.flagged(Flag.RECONFIGURED) : made).inRun(run);
        Optional<String> description =
                reconfigured ? Optional.of(settings.describeRun(run, started, revision)) : Optional.empty();
        if (++lists == settings.maxLists()) {
            stopPipelines();
        }
        health.lose(Loss.LOST_SAMPLES, list.lostSamples());
        byte[] json = ListFormat.JSONL.text(list).stripTrailing().getBytes(StandardCharsets.UTF_8);
        try {
            if (incoming.offer(new Item(list, json, resumeIndex, description))) {
                sentRevision = revision.number();
            } else {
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
        for (Loss loss : List.of(
                Loss.DROPPED_LISTS,
                Loss.UNPRINTED_LISTS,
                Loss.SKIPPED_SNAPSHOTS,
                Loss.EVICTED_SNAPSHOTS,
                Loss.SKIPPED_FILES,
                Loss.DROPPED_MESSAGES,
                Loss.FAILED_LISTS)) {
            if (status.lost(loss) > 0) {
                LOG.warn("{} {} in all.", status.lost(loss), loss.label().replace('_', ' '));
            }
        }
    }

    private void stopPipelines() {
        stopping = true;
        pipelines.stop();
        Optional.ofNullable(pipeline).ifPresent(Pipeline::stop);
    }

    /** Has the file read again, and returns at once. Any thread may call it. */
    public void reload() {
        reloads.request();
    }

    /** Makes {@link #run} return within seconds. Any thread may call it. */
    public void stop() {
        stopPipelines();
        incoming.hurry();
        printing.hurry();
        workers.hurry();
    }

    @Override
    public void close() {
        pipelines.close();
    }
}
