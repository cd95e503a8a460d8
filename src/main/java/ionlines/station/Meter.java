package ionlines.station;

import java.util.concurrent.atomic.AtomicLong;

/** Counts the analysis thread's work, for other threads to read. */
final class Meter {
    private final AtomicLong blocks = new AtomicLong();
    private final AtomicLong busyNs = new AtomicLong();
    private final AtomicLong helpedNs = new AtomicLong();
    private volatile long begunNs;
    private volatile boolean busy;

    void begin() {
        begunNs = System.nanoTime();
        busy = true;
    }

    void end(boolean progress) {
        if (busy) {
            busy = false;
            busyNs.addAndGet(System.nanoTime() - begunNs);
        }
        blocks.addAndGet(progress ? 1 : 0);
    }

    /** Takes a helper's time, divided by the number of helpers. */
    void helped(long sharedNs) {
        helpedNs.addAndGet(sharedNs);
    }

    long helpedNs() {
        return helpedNs.get();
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
