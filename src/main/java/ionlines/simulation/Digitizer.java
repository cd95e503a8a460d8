package ionlines.simulation;

import java.util.concurrent.TimeUnit;

/** A simulated converter's steps, rails and pace. */
final class Digitizer {
    private static final long PAUSE_NS = 100_000_000;

    private final double countsPerUnit;
    private final double rateHz;
    private final boolean paced;
    private long startNs;

    /** Zero bits means neither steps nor rails. */
    Digitizer(int bits, double rateHz, boolean paced) {
        countsPerUnit = bits == 0 ? 0 : Math.scalb(1.0, bits - 1);
        this.rateHz = rateHz;
        this.paced = paced;
    }

    float clipLevel() {
        return countsPerUnit == 0 ? Float.POSITIVE_INFINITY : (float) (1 - 1 / countsPerUnit);
    }

    float read(double value) {
        if (countsPerUnit == 0) {
            return (float) value;
        }
        double counts = Math.rint(value * countsPerUnit);
        return (float)
                ((counts < -countsPerUnit ? -countsPerUnit : Math.min(counts, countsPerUnit - 1)) / countsPerUnit);
    }

    void start() {
        startNs = System.nanoTime();
    }

    /** If paced, waits until a real converter would have taken this sample. */
    void awaitSample(long index) throws InterruptedException {
        if (paced) {
            TimeUnit.NANOSECONDS.sleep(untilNs(index));
        }
    }

    /** Waits a moment for a sample that is still far off, and tells whether it was. */
    boolean pauseBefore(long index) throws InterruptedException {
        boolean farOff = paced && untilNs(index) > PAUSE_NS;
        if (farOff) {
            TimeUnit.NANOSECONDS.sleep(PAUSE_NS);
        }
        return farOff;
    }

    private long untilNs(long index) {
        return startNs + (long) (index * 1e9 / rateHz) - System.nanoTime();
    }
}
