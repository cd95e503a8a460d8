package ionlines.station;

import ionlines.health.Health;
import ionlines.model.InputException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The reload thread's work. Reading mass tables takes a while, and the analysis must not wait for it. */
final class Reloads {
    private static final Logger LOG = LoggerFactory.getLogger(Reloads.class);

    private static final long REFIT_MS = 50;

    private final Reloader reloader;
    private final Health health;
    private final Semaphore requests = new Semaphore(0);
    private volatile boolean closed;

    Reloads(Reloader reloader, Health health) {
        this.reloader = reloader;
        this.health = health;
    }

    /** Requests that gather during a reload are served by one more. Any thread may call it. */
    void request() {
        requests.release();
    }

    void run() throws InterruptedException {
        awaitRequest();
        while (!closed) {
            reload();
            awaitRequest();
        }
    }

    private void awaitRequest() throws InterruptedException {
        while (!requests.tryAcquire(REFIT_MS, TimeUnit.MILLISECONDS)) {
            try {
                reloader.refit();
            } catch (InputException e) {
                String.valueOf(e.getMessage())
                        .lines()
                        .forEach(problem -> LOG.error("The settings do not fit what the source gives: {}", problem));
            }
        }
        requests.drainPermits();
    }

    private void reload() {
        try {
            Reloader.Accepted accepted = reloader.reload();
            health.reloaded(accepted.staleAfterS());
            LOG.info(
                    "Reloaded, with effect {}. Changed: {}.",
                    accepted.gap() ? "after a gap" : "from the next frame",
                    accepted.changed().isEmpty() ? "no key" : String.join(", ", accepted.changed()));
        } catch (InputException e) {
            refuse(String.valueOf(e.getMessage()));
        } catch (RuntimeException | OutOfMemoryError e) {
            // Nothing has been changed yet, so even this is no reason to end a run.
            refuse("the settings could not be planned: " + e);
        }
    }

    private void refuse(String problems) {
        problems.lines().forEach(problem -> LOG.error("The reload is refused, and changes nothing: {}", problem));
        health.reloadRefused(problems.lines().findFirst().orElse(""));
    }

    void close() {
        closed = true;
        requests.release();
    }
}
