package ionlines.pipeline;

import ionlines.analysis.Pace;
import ionlines.health.LoadMeter;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.DoubleSupplier;

/** The threads that analyse a pipeline's frames side by side. They start when first needed. */
final class Helpers implements AutoCloseable {
    /** With more of its buffer than this waiting, a live pipeline sheds frames. */
    private static final double BEHIND_FILL = 0.75;

    private final ThreadPoolExecutor threads =
            new ThreadPoolExecutor(1, 1, 0, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), job -> {
                Thread thread = new Thread(job, "helper");
                thread.setDaemon(true);
                return thread;
            });

    private final LoadMeter meter;
    private final DoubleSupplier bufferFill;

    Helpers(LoadMeter meter, DoubleSupplier bufferFill) {
        this.meter = meter;
        this.bufferFill = bufferFill;
    }

    /** Keeps so many threads from now on. The analysis bounds the frames that wait for them. */
    Pace pace(int count) {
        threads.setMaximumPoolSize(Math.max(threads.getMaximumPoolSize(), count));
        threads.setCorePoolSize(Math.max(1, count));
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
