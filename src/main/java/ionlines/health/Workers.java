package ionlines.health;

import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Starts the threads behind the analysis. If one dies, the station must not go on as if all were well. */
public final class Workers implements Thread.UncaughtExceptionHandler {
    private static final long LOOK_MS = 100;
    private static final long PATIENCE_MS = 15_000;
    private static final long HURRIED_PATIENCE_MS = 2500;
    private static final long NEEDLESS_PATIENCE_MS = 1000;

    private final Runnable onFailure;
    private volatile boolean hurried;
    private final AtomicReference<Throwable> failure = new AtomicReference<>();

    public Workers(Runnable onFailure) {
        this.onFailure = onFailure;
    }

    /** Work that may wait. */
    public interface Job {
        void run() throws InterruptedException;
    }

    public Thread start(String name, Job job) {
        Thread thread = new Thread(
                () -> {
                    try {
                        job.run();
                    } catch (InterruptedException e) {
                        throw new IllegalStateException("the thread " + name + " was interrupted", e);
                    }
                },
                name);
        thread.setDaemon(true);
        thread.setUncaughtExceptionHandler(this);
        thread.start();
        return thread;
    }

    @Override
    public void uncaughtException(Thread thread, Throwable cause) {
        failure.compareAndSet(null, cause);
        onFailure.run();
    }

    /** Throws what ended the first thread that died, if one has. */
    public void rethrow() {
        rethrow(failure.get());
    }

    /** Throws on this thread what ended another, if anything did. */
    public static void rethrow(@Nullable Throwable cause) {
        if (cause instanceof RuntimeException unchecked) {
            throw unchecked;
        }
        if (cause != null) {
            throw new IllegalStateException("a thread died: " + cause, cause);
        }
    }

    /** Says that the process must end soon. */
    public void hurry() {
        hurried = true;
    }

    /**
     * Runs a job that cannot be interrupted, and throws what it throws. In a hurry, it is soon left behind if it is
     * {@code needless}.
     *
     * @return false if it was
     */
    public boolean runUnlessHurried(String name, Job job, BooleanSupplier needless) {
        Workers own = new Workers(() -> {});
        Thread thread = own.start(name, job);
        long needlessMs = 0;
        while (!join(thread, LOOK_MS)) {
            if (Thread.interrupted()) {
                onFailure.run();
            }
            needlessMs += hurried && needless.getAsBoolean() ? LOOK_MS : 0;
            if (needlessMs >= NEEDLESS_PATIENCE_MS) {
                return false;
            }
        }
        own.rethrow();
        return true;
    }

    /** Waits for a thread as long as {@code progress} keeps changing, but only briefly once in a hurry. */
    public void await(Thread thread, LongSupplier progress) {
        long seen = progress.getAsLong();
        long stalledMs = 0;
        long hurriedMs = 0;
        while (stalledMs < PATIENCE_MS && hurriedMs < HURRIED_PATIENCE_MS && !join(thread, LOOK_MS)) {
            long now = progress.getAsLong();
            stalledMs = now == seen ? stalledMs + LOOK_MS : 0;
            hurriedMs += hurried ? LOOK_MS : 0;
            seen = now;
        }
    }

    /** Waits for a thread, without limit if {@code timeoutMs} is zero, and tells whether it has ended. */
    public static boolean join(Thread thread, long timeoutMs) {
        try {
            thread.join(timeoutMs);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        return !thread.isAlive();
    }
}
