package ionlines.station;

import java.util.concurrent.atomic.AtomicLong;

/** Counts the analysis thread's work, for other threads to read. */
final class Meter {
    private final AtomicLong blocks = new AtomicLong();
    private final AtomicLong busyNs = new AtomicLong();
    private volatile long begunNs;
    private volatile boolean busy;

    void begin() {
        begunNs = System.nanoTime();
        busy = true;
    }

    void end() {
        busy = false;
        busyNs.addAndGet(System.nanoTime() - begunNs);
        blocks.incrementAndGet();
    }

    long blocks() {
        return blocks.get();
    }

    boolean busy() {
        return busy;
    }

    long busyNs() {
        return busyNs.get() + (busy ? System.nanoTime() - begunNs : 0);
    }
}
