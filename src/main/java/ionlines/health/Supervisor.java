package ionlines.health;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** The threads that report on a running station: the heartbeat of the sinks, and systemd's watchdog. */
public final class Supervisor implements AutoCloseable {
    /** The problems that the states of the station, its source and its sinks do not tell. */
    private static final Set<Problem> UNTOLD =
            Set.of(Problem.ANALYSIS_FAILING, Problem.OVERDUE, Problem.NO_YIELD, Problem.NO_STACKS);

    private final Supplier<Activity> activity;
    private final Consumer<Status> heartbeat;
    private final Health health;
    private final ProblemLog problemLog = new ProblemLog();
    private final CountDownLatch ended = new CountDownLatch(1);
    private final List<Thread> threads = new ArrayList<>();
    private final Optional<Systemd> systemd = Systemd.connect();

    /** Gives {@code heartbeat} the status once a second, and a last time when it is closed. */
    public Supervisor(Supplier<Activity> activity, Consumer<Status> heartbeat, Health health, Workers workers) {
        this.activity = activity;
        this.heartbeat = heartbeat;
        this.health = health;
        threads.add(workers.start("heartbeat", () -> {
            do {
                beat();
            } while (!ended.await(1, TimeUnit.SECONDS));
        }));
        systemd.ifPresent(manager -> manager.send("READY=1"));
        systemd.ifPresent(manager -> threads.add(workers.start("watchdog", () -> feed(manager))));
    }

    private void beat() {
        health.observe(activity.get(), System.nanoTime());
        Status status = health.status();
        heartbeat.accept(status);
        problemLog.note(status);
    }

    private void feed(Systemd manager) throws InterruptedException {
        Activity last = activity.get();
        String told = "";
        while (!ended.await(Systemd.feedMs(), TimeUnit.MILLISECONDS)) {
            Activity now = activity.get();
            if (now.aliveSince(last)) {
                manager.send("WATCHDOG=1");
            }
            last = now;
            Status status = health.status();
            String line = "STATUS=" + status.state() + ", source "
                    + status.throughput().flow().label()
                    + status.throughput().stalledSinks().stream()
                            .map(sink -> ", " + sink + " stalled")
                            .collect(Collectors.joining())
                    + status.problems().stream()
                            .filter(UNTOLD::contains)
                            .map(problem -> ", " + problem.label())
                            .collect(Collectors.joining())
                    + status.reloadError()
                            .map(problem -> ", reload refused: " + problem)
                            .orElse("");
            if (!line.equals(told)) {
                manager.send(line);
                told = line;
            }
        }
    }

    /** Tells systemd that only the last lists are still to go out. */
    public void stopping() {
        systemd.ifPresent(manager -> manager.send("STOPPING=1"));
    }

    @Override
    public void close() {
        health.stop();
        ended.countDown();
        threads.forEach(thread -> Workers.join(thread, 0));
        beat();
        systemd.ifPresent(Systemd::close);
    }
}
