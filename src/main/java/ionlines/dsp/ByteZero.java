package ionlines.dsp;

/**
 * Chooses the zero of I and Q that came as unsigned bytes. By the format it is 128, but an RTL-SDR has it at 127.4, and
 * the wrong one gives a spur. The mean of the first samples tells which it is.
 */
public final class ByteZero {
    private static final double DONGLE_COUNTS = -0.6;

    /** Noise of any strength leaves the mean of so many well known. */
    private static final long TELLING_VALUES = 1 << 23;

    /** By so much the dongle's zero must be likelier than the format's. */
    private static final double PENALTY_NATS = 3;

    private final double countSize;
    private double sum;
    private double squares;
    private long values;

    /** Takes the size of one count in the samples. */
    public ByteZero(double countSize) {
        this.countSize = countSize;
    }

    /** Moves samples that were counted from 128, if they are a dongle's. */
    public void correct(float[][] planes, int at, int count) {
        for (int p = 0; p < planes.length && values < TELLING_VALUES; p++, values += count) {
            for (int i = at; i < at + count; i++) {
                double counts = planes[p][i] / countSize;
                sum += counts;
                squares += counts * counts;
            }
        }
        if (isDongle()) {
            float zero = (float) (DONGLE_COUNTS * countSize);
            for (float[] plane : planes) {
                for (int i = at; i < at + count; i++) {
                    plane[i] -= zero;
                }
            }
        }
    }

    /** A mean that is far from both is an offset of the signal's own. */
    private boolean isDongle() {
        double mean = sum / (double) values;
        double variance = squares / (double) values - mean * mean;
        double miss = mean - DONGLE_COUNTS;
        return Math.abs(miss) < -DONGLE_COUNTS
                && (double) values * (mean * mean - miss * miss) > 2 * PENALTY_NATS * variance;
    }
}
