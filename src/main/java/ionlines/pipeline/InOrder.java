package ionlines.pipeline;

import ionlines.health.Workers;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Runs jobs side by side, and what they hand back on the calling thread, just as if they ran one after the other. */
final class InOrder {
    /** A job waits when it has handed back so much that has not had its turn, which bounds the memory. */
    private static final int WAITING_STEPS = 2;

    /** Ends the steps of a job. */
    private static final Optional<Runnable> END = Optional.empty();

    /** Takes a step that is to run on the calling thread. */
    interface Steps {
        void add(Runnable step) throws InterruptedException;
    }

    interface Job {
        void run(Steps steps) throws InterruptedException;
    }

    private InOrder() {}

    /** What a job throws is thrown here, in its turn, and ends the others. */
    static void run(List<Job> jobs, int threads) throws InterruptedException {
        ExecutorService pool = Executors.newFixedThreadPool(threads, job -> {
            Thread thread = new Thread(job, "reader");
            thread.setDaemon(true);
            return thread;
        });
        try {
            Deque<BlockingQueue<Optional<Runnable>>> begun = new ArrayDeque<>();
            for (Iterator<Job> rest = jobs.iterator(); rest.hasNext() || !begun.isEmpty(); ) {
                while (rest.hasNext() && begun.size() <= threads) {
                    BlockingQueue<Optional<Runnable>> steps = new ArrayBlockingQueue<>(WAITING_STEPS + 1);
                    Job job = rest.next();
                    pool.execute(() -> work(job, steps));
                    begun.add(steps);
                }
                BlockingQueue<Optional<Runnable>> oldest = begun.remove();
                for (Optional<Runnable> step = oldest.take(); step.isPresent(); step = oldest.take()) {
                    step.get().run();
                }
            }
        } finally {
            pool.shutdownNow();
        }
    }

    private static void work(Job job, BlockingQueue<Optional<Runnable>> steps) {
        try {
            try {
                job.run(step -> steps.put(Optional.of(step)));
            } catch (RuntimeException | Error e) {
                steps.put(Optional.of(() -> Workers.rethrow(e)));
            }
            steps.put(END);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
