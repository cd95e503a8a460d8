package ionlines.device.soapy;

import ionlines.dsp.ArrivalClock;
import ionlines.dsp.ArrivalClock.Messages;

/**
 * Measures what a receiver has lost between two reads: by its time stamps where it has any, and else by the computer's
 * clock. Some drivers report an overflow, and others show it only by a jump of their stamps.
 */
final class Overflows {
    /** Stamps are rounded to nanoseconds, or to the ticks of another clock. */
    private static final long ROUNDING_SAMPLES = 1;

    private final double rateHz;
    private final boolean reportsAll;
    private final ArrivalClock clock;
    private boolean reported;
    private boolean anchored;
    private boolean stampsSound = true;
    private long anchorNs;

    /** From the anchor's sample to the next that is due. */
    private long sinceAnchor;

    /** {@code reportsAll} if the driver reports each loss, so that any other jump shows its stamps to be wrong. */
    Overflows(double rateHz, double timeoutS, boolean reportsAll) {
        this.reportsAll = reportsAll;
        this.rateHz = rateHz;
        clock = new ArrivalClock(rateHz, timeoutS);
    }

    /** Hears that the driver has lost samples, and does not say how many. */
    void report() {
        reported = true;
    }

    /** Returns how many samples are missing before those that have just come. */
    long missingBefore(int samples, boolean stamped, long stampNs, double nowS) {
        // Some drivers give all fragments of a buffer the stamp of the first.
        boolean fresh = stamped && stampsSound && !(anchored && stampNs == anchorNs);
        long jump = fresh && anchored ? Math.round((double) (stampNs - anchorNs) * 1e-9 * rateHz) - sinceAnchor : 0;
        stampsSound &=
                jump >= -ROUNDING_SAMPLES && jump <= (reportsAll && !reported ? ROUNDING_SAMPLES : Integer.MAX_VALUE);
        boolean measured = fresh && anchored && stampsSound;
        long known = measured && jump > ROUNDING_SAMPLES ? jump : 0;
        // An overflow that the stamps do not show may have stopped their count too.
        boolean unmeasured = (reported && known == 0) || (fresh && !stampsSound && !reportsAll);
        long timed = clock.missingBefore(samples + known, nowS, unmeasured, Messages.CONTINUOUS);
        long missing = measured && !unmeasured ? known : timed;
        anchored |= fresh;
        anchorNs = fresh ? stampNs : anchorNs;
        sinceAnchor = (fresh ? 0 : sinceAnchor) + samples;
        reported = false;
        return missing;
    }
}
