package ionlines.setup;

import ionlines.kernels.WarmUp;
import java.util.concurrent.atomic.AtomicBoolean;

/** Has the kernels compiled beside a command's start. That takes a second of one core, so only work on streams asks. */
public final class KernelWarmer {
    private static final AtomicBoolean STARTED = new AtomicBoolean();

    private KernelWarmer() {}

    /** Returns at once. Only the first call counts. */
    public static void start() {
        if (STARTED.compareAndSet(false, true)) {
            Thread thread = new Thread(WarmUp::run, "warm-up");
            thread.setDaemon(true);
            thread.start();
        }
    }
}
