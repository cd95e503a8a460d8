package ionlines.health;

import java.util.concurrent.atomic.AtomicLong;

/** Counts the analysis thread's work, for other threads to read. */
public final class LoadMeter {
    private final AtomicLong blocks = new AtomicLong();
    private final AtomicLong busyNs = new AtomicLong();
    private final AtomicLong helpedNs = new AtomicLong();
    private volatile long begunNs;
    private volatile boolean busy;
    private volatile boolean awaitsTrigger;

    public void begin() {
        begunNs = System.nanoTime();
        busy = true;
    }

    public void end(boolean progress) {
        if (busy) {
            busy = false;
            busyNs.addAndGet(System.nanoTime() - begunNs);
        }
        blocks.addAndGet(progress ? 1 : 0);
    }

    public void awaitsTrigger(boolean awaits) {
        awaitsTrigger = awaits;
    }

    /** Takes a helper's time, divided by the number of helpers. */
    public void helped(long sharedNs) {
        helpedNs.addAndGet(sharedNs);
    }

    public Activity.Work read() {
        long spentNs = busyNs.get() + (busy ? System.nanoTime() - begunNs : 0);
        return new Activity.Work(blocks.get(), spentNs, helpedNs.get(), busy, awaitsTrigger);
    }
}
