package ionlines.injections;

import ionlines.linalg.Medians;

/** The latest intervals of one kind in a ring's cycle, in samples. */
final class Intervals {
    private static final int KEPT = 8;
    private static final int LEAST = 2;

    private final double[] latest = new double[KEPT];
    private long count;
    private double usual = Double.NaN;

    void add(long samples) {
        latest[(int) (count++ % KEPT)] = (double) samples;
        int known = (int) Math.min(count, KEPT);
        usual = known < LEAST ? usual : Medians.ranked(latest.clone(), known, known / 4);
    }

    /** Returns their lower quartile, since a mistake mostly makes one too long. It is not a number until a few are known. */
    double usual() {
        return usual;
    }
}
