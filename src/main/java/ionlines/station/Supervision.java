package ionlines.station;

import ionlines.upstream.Health;
import ionlines.upstream.Pipeline;
import ionlines.upstream.Sink;
import ionlines.upstream.Status;
import ionlines.upstream.Systemd;
import ionlines.upstream.Workers;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** The threads that report on a running service: the heartbeat of the sinks, and systemd's watchdog. */
final class Supervision implements AutoCloseable {
    /** What is reported on. */
    interface Subject {
        Pulse pulse();

        Optional<Station> station();

        Map<String, OptionalLong> backlog();
    }

    private final Subject subject;
    private final List<Sink> sinks;
    private final Health health;
    private final Vitals vitals;
    private final CountDownLatch ended = new CountDownLatch(1);
    private final List<Thread> threads = new ArrayList<>();
    private final Optional<Systemd> systemd = Systemd.connect();

    Supervision(Subject subject, List<Sink> sinks, Health health, Workers workers) {
        this.subject = subject;
        this.sinks = sinks;
        this.health = health;
        vitals = new Vitals(subject.pulse(), System.nanoTime());
        threads.add(workers.start("heartbeat", () -> {
            do {
                beat();
            } while (!ended.await(1, TimeUnit.SECONDS));
        }));
        systemd.ifPresent(manager -> manager.send("READY=1"));
        systemd.ifPresent(manager -> threads.add(workers.start("watchdog", () -> feed(manager))));
    }

    private void beat() {
        Optional<Station> station = subject.station();
        vitals.take(subject.pulse(), station.filter(Station::reconnecting).isPresent(), System.nanoTime());
        health.observe(new Pipeline(
                station.map(Station::sourceName).orElse(""),
                vitals.flow(),
                vitals.load(),
                station.map(Station::bufferFill).orElse(0.0),
                subject.backlog()));
        Status status = health.status();
        sinks.forEach(sink -> sink.heartbeat(status));
    }

    private void feed(Systemd manager) throws InterruptedException {
        Pulse last = subject.pulse();
        String told = "";
        while (!ended.await(Systemd.feedMs(), TimeUnit.MILLISECONDS)) {
            Pulse pulse = subject.pulse();
            if (pulse.beatsSince(last)) {
                manager.send("WATCHDOG=1");
            }
            last = pulse;
            Status status = health.status();
            String line = "STATUS=" + status.state() + ", source "
                    + status.pipeline().flow().label();
            if (!line.equals(told)) {
                manager.send(line);
                told = line;
            }
        }
    }

    /** Tells systemd that only the last lists are still to go out. */
    void stopping() {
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
