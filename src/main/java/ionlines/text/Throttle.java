package ionlines.text;

import java.util.concurrent.TimeUnit;

/** Lets a repeated message into the log once a minute, so that months of one fault stay readable. For one thread. */
public final class Throttle {
    private static final long QUIET_NS = TimeUnit.MINUTES.toNanos(1);

    private long lastNs = System.nanoTime() - QUIET_NS;

    public boolean allows() {
        long nowNs = System.nanoTime();
        if (nowNs - lastNs < QUIET_NS) {
            return false;
        }
        lastNs = nowNs;
        return true;
    }
}
