package ionlines.injections;

import ionlines.linalg.Matrices;

/**
 * The power of one line in each spectrum of a window that shows it, and of a margin to either side. Powers are sums over its
 * bins, each over its floor. Spectra that the stream does not have are not numbers. Reused from window to window.
 */
final class LineCourse {
    static final int WINDOW = 32;
    static final int MARGIN = 20;
    static final int SPECTRA = WINDOW + 2 * MARGIN;

    /** Its level beside an edge is the mean of at least so many. */
    static final int LEVEL_SPECTRA = 6;

    /** A line of several ions says as much about the whole beam as so many tones, each of which may be an ion or a spur. */
    private static final int BEAM_VOTES = 8;

    /** Under the window, a tone is about two bins wide, and noise gives its amplitude a variance of about one. */
    private static final double TONE_BINS = 3.2;

    private static final double TONE_VARIANCE = 2.5;
    private static final double LEAST_VARIANCE = 0.5;

    final double[] powers = new double[SPECTRA];
    int firstBin;
    int bins;

    /** The sum of its bins' heights over the floor in the window, and that of their squares. */
    double excess;

    double squares;
    int votes;

    private final double[] sums = new double[SPECTRA + 1];
    private final double[] changes = new double[WINDOW];
    private double rowVariance;
    private int from;
    private int to;

    /** Takes the range of spectra that the stream has, once {@link #powers} are filled in. */
    void measure(int first, int end) {
        from = first;
        to = end;
        for (int t = from; t < to; t++) {
            sums[t + 1] = sums[t] + powers[t];
        }
        rowVariance = Math.max(LEAST_VARIANCE, scatter(1, false));
        votes = excess * excess > TONE_BINS * squares || rowVariance > TONE_VARIANCE ? BEAM_VOTES : 1;
    }

    /** Returns the mean of some spectra from one on, in a direction. */
    double mean(int first, int direction, int count) {
        int low = direction > 0 ? first : first - count + 1;
        return low < from || low + count > to ? Double.NaN : (sums[low + count] - sums[low]) / count;
    }

    /** Returns its power just inside an edge, which a decay or a beat may have lowered. */
    double level(int first, int inward, int count) {
        return Math.max(bins, Math.min(bins + excess, mean(first, inward, Math.max(LEVEL_SPECTRA, count))));
    }

    /**
     * Returns the variance of the amplitude of a mean, by its changes within the window. Slow beats count in it too, and so
     * does a steady decay unless that is {@code expected}.
     */
    private double scatter(int count, boolean expected) {
        int pairs = 0;
        for (int t = Math.max(from, MARGIN); t + 2 * count <= Math.min(to, MARGIN + WINDOW); t++) {
            changes[pairs++] =
                    Math.sqrt(Math.max(0, mean(t, 1, count))) - Math.sqrt(Math.max(0, mean(t + count, 1, count)));
        }
        double fall = expected ? Math.max(0, Matrices.sum(changes, 0, pairs) / pairs) : 0;
        double sizes = 0;
        for (int i = 0; i < pairs; i++) {
            sizes += Math.abs(changes[i] - fall);
        }
        return Math.PI / 4 * Math.pow(sizes / pairs, 2);
    }

    /**
     * Returns by how many nats a power lies too low to be a fluctuation of its level, by the gamma distribution. A decay may
     * explain a low power after the window, but not one {@code before} it.
     */
    double nats(double level, double outside, int count, boolean before) {
        double variance = Math.max(rowVariance / count, scatter(count, before));
        double ratio = Math.min(1, Math.max(outside, bins) / level);
        return level / (4 * variance) * (ratio - 1 - Math.log(ratio));
    }
}
