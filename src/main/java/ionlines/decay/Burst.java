package ionlines.decay;

import ionlines.linalg.Matrices;

/**
 * A moment that holds nearly all of a window's energy. At the record's start that is a line too wide for the window.
 * Later on it is no line at all, but a spark, or interference that sweeps by.
 */
enum Burst {
    NONE,
    AT_START,
    LATER;

    /** The length of a moment, as a share of the record. */
    private static final double MOMENT = 0.055;

    private static final double NEARLY_ALL = 0.85;

    /** A line is at full strength from the start, where a burst has less than this share of its power. */
    private static final double QUIET = 0.05;

    static Burst of(Window window) {
        double[] signal = window.patterns().signal(window.bins());
        int samples = signal.length / 2;
        double[] power = new double[samples];
        for (int m = 0; m < samples; m++) {
            power[m] = signal[2 * m] * signal[2 * m] + signal[2 * m + 1] * signal[2 * m + 1];
        }
        int width = (int) Math.ceil(MOMENT * samples);
        double sum = Matrices.sum(power, 0, width);
        double most = sum;
        for (int m = 0; m < samples; m++) {
            sum += power[(m + width) % samples] - power[m];
            most = Math.max(most, sum);
        }
        if (most < NEARLY_ALL * Matrices.sum(power, 0, samples)) {
            return NONE;
        }
        return power[0] < QUIET * Matrices.max(power) ? LATER : AT_START;
    }
}
