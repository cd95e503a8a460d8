package ionlines.station;

import ionlines.analysis.AnalysisSettings;
import ionlines.analysis.Pace;
import ionlines.config.Configuration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.DoubleSupplier;

/** The threads that analyse a station's frames side by side. They start when first needed. */
final class Helpers implements AutoCloseable {
    /** With more of its buffer than this waiting, a live station sheds frames. */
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

    /** Returns how many the cores and the memory allow. Each needs a frame of its own. */
    static int count(Configuration config, AnalysisSettings settings, long ringBytes) {
        int cores = Runtime.getRuntime().availableProcessors();
        long wanted = config.get(Keys.HELPERS).orElse(cores > 1 ? Math.min(cores, 8) : 0L);
        return (int)
                Math.min(wanted, settings.usefulHelpers(Runtime.getRuntime().maxMemory() / 2 - ringBytes));
    }

    Pace pace(Meter meter, DoubleSupplier bufferFill) {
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
