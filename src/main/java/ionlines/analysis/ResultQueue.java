package ionlines.analysis;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Frames that helpers are analysing. Results come out in the order of the frames, on the thread that owns the queue. */
final class ResultQueue {
    private static final long LOOK_NS = 2_000_000;

    private record Pending(Runnable before, FutureTask<FrameResult> task, Runnable afterwards) {}

    private final Consumer<FrameResult> results;
    private final Deque<Pending> pending = new ArrayDeque<>();
    private Pace pace;
    private Runnable beforeNext = () -> {};
    private long shedSamples;

    ResultQueue(Pace pace, Consumer<FrameResult> results) {
        this.pace = pace;
        this.results = results;
    }

    /** Hears that the frames from the next one on follow a change. */
    void follow(Change change) {
        pace = change.pace();
        // Larger frames get fewer helpers, and need the memory of those that are still out.
        while (pending.size() > pace.helpers()) {
            deliverOldest();
        }
        beforeNext = change.inForce();
    }

    /** {@code afterwards} runs on the owner's thread, once the result has been taken and its frame is free. */
    void submit(Supplier<FrameResult> work, Runnable afterwards) {
        long shed = shedSamples;
        shedSamples = 0;
        Thread owner = Thread.currentThread();
        FutureTask<FrameResult> task = new FutureTask<>(() -> work.get().afterShedding(shed)) {
            @Override
            protected void done() {
                LockSupport.unpark(owner);
            }
        };
        pending.add(new Pending(beforeNext, task, afterwards));
        beforeNext = () -> {};
        if (pace.helpers() == 0) {
            task.run();
            deliverReady();
        } else {
            pace.executor().execute(task);
        }
    }

    /** Waits until another frame may begin. Returns false if that frame is to be shed instead. */
    boolean admits() {
        deliverReady();
        while (pending.size() > pace.helpers() && !pace.behind().getAsBoolean()) {
            LockSupport.parkNanos(LOOK_NS);
            deliverReady();
        }
        return pending.size() <= pace.helpers() && !pace.behind().getAsBoolean();
    }

    /** Counts samples that were passed over. The next result tells of them. */
    void shed(long samples) {
        shedSamples += samples;
    }

    boolean owesReport() {
        return shedSamples > 0;
    }

    void deliverReady() {
        while (!pending.isEmpty() && pending.element().task().isDone()) {
            deliverOldest();
        }
    }

    void deliverAll() {
        while (!pending.isEmpty()) {
            deliverOldest();
        }
    }

    private void deliverOldest() {
        Pending oldest = pending.remove();
        try {
            oldest.before().run();
            results.accept(oldest.task().get());
            oldest.afterwards().run();
        } catch (ExecutionException e) {
            throw e.getCause() instanceof RuntimeException unchecked
                    ? unchecked
                    : new IllegalStateException("the analysis failed: " + e.getCause(), e.getCause());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("interrupted while waiting for the analysis", e);
        }
    }
}
