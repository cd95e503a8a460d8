package ionlines.dsp;

/**
 * Tells from their times of arrival whether samples are missing between messages. The lag is the time by which the
 * samples so far fall short of the clock. That of a steady publisher wavers, but returns. That of one which pauses
 * between its messages rises with each of them.
 */
public final class ArrivalClock {
    /** Whether the samples of one message go on in the next. */
    public enum Messages {
        AUTO,
        CONTINUOUS,
        SEPARATE
    }

    /** A rise of the lag counts from this share of a message's duration, and from this time, below which hosts jitter. */
    private static final double LEAST_RISE = 0.05;

    private static final double LEAST_RISE_S = 0.002;

    /** Rises count up to the second number, and other messages down. A hold-up or two do not reach the first. */
    private static final int RISES_OF_PAUSES = 3;

    private static final int MOST_RISES = 12;

    /** Twice the error of a poor crystal. A lag that grows no faster is no loss. */
    private static final double DRIFT = 2e-4;

    private final double rateHz;
    private final double timeoutS;
    private double lastS = Double.NaN;
    private double lagS;
    private double greatestLagS;

    /** Until more is known, one rise is enough. */
    private int rises = RISES_OF_PAUSES - 1;

    public ArrivalClock(double rateHz, double timeoutS) {
        this.rateHz = rateHz;
        this.timeoutS = timeoutS;
    }

    /**
     * Returns how many samples are missing before a message.
     *
     * @param broken whether some are known to be
     */
    public long missingBefore(long samples, double nowS, boolean broken, Messages messages) {
        double durationS = (double) samples / rateHz;
        double elapsedS = nowS - lastS;
        lastS = nowS;
        if (Double.isNaN(elapsedS)) {
            return 0;
        }
        lagS = Math.max(0, lagS + elapsedS * (1 - DRIFT) - durationS);
        boolean rose = lagS > greatestLagS + Math.max(LEAST_RISE_S, LEAST_RISE * durationS);
        rises = Math.max(0, Math.min(MOST_RISES, rises + (rose ? 1 : -1)));
        greatestLagS = Math.max(greatestLagS, lagS);
        boolean pauses = messages == Messages.SEPARATE || (messages == Messages.AUTO && rises >= RISES_OF_PAUSES);
        if (!broken && !pauses && lagS <= timeoutS) {
            return 0;
        }
        long missing = Math.max(1, Math.round(lagS * rateHz));
        greatestLagS -= lagS;
        lagS = 0;
        return missing;
    }
}
