package ionlines.pipeline;

import ionlines.health.Workers;
import java.nio.file.Path;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/** Looks for the file that asks for a snapshot, and removes it. It has a thread of its own, since a disk may hang. */
final class SnapshotRequests {
    /** A snapshot ends this much after its request at most, which is less than a person takes to react. */
    private static final long LOOK_MS = 50;

    private final AtomicBoolean asked = new AtomicBoolean();
    private final CountDownLatch closed = new CountDownLatch(1);

    SnapshotRequests(Path file, Workers workers) {
        workers.start("requests", () -> {
            while (!closed.await(LOOK_MS, TimeUnit.MILLISECONDS)) {
                if (file.toFile().delete()) {
                    asked.set(true);
                }
            }
        });
    }

    /** Tells whether there was a request since the last call. */
    boolean take() {
        return asked.getAndSet(false);
    }

    void close() {
        closed.countDown();
    }
}
