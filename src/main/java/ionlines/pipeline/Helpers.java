package ionlines.pipeline;

import ionlines.analysis.Pace;
import ionlines.health.LoadMeter;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.DoubleSupplier;

/** The threads that analyse a pipeline's frames side by side. They start when first needed. */
final class Helpers implements AutoCloseable {
    /** With more of its buffer than this waiting, a live pipeline sheds frames. */
    private static final double BEHIND_FILL = 0.75;

    private final int count;
    private final ExecutorService threads;

    Helpers(int count) {
        this.count = count;
        threads = Executors.newFixedThreadPool(Math.max(1, count), job -> {
            Thread thread = new Thread(job, "helper");
            thread.setDaemon(true);
            return thread;
        });
    }

    Pace pace(LoadMeter meter, DoubleSupplier bufferFill) {
        return new Pace(
                job -> threads.execute(() -> {
                    long startNs = System.nanoTime();
                    job.run();
                    meter.helped((System.nanoTime() - startNs) / count);
                }),
                count,
                () -> bufferFill.getAsDouble() > BEHIND_FILL);
    }

    @Override
    public void close() {
        threads.shutdownNow();
    }
}
