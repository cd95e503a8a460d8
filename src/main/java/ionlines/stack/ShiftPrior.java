package ionlines.stack;

import ionlines.linalg.Medians;
import java.util.Arrays;

/**
 * What shift to expect of an injection, from the shifts of others. Most lie as those do, by Student's law with four
 * degrees of freedom. Magnets also drift and are cycled, so the rest may lie off by any order of magnitude.
 *
 * @param centreCells the others' median
 * @param scatterCells their standard deviation
 * @param usualShare the share of the injections that lie as they do
 */
record ShiftPrior(double centreCells, double scatterCells, double usualShare) {
    /** Any shift is as likely as any other. */
    static final ShiftPrior FLAT = new ShiftPrior(0, 1e9, 0);

    private static final double USUAL_SHARE = 0.95;
    /** Fewer shifts give no scatter. */
    private static final int LEAST_KNOWN = 4;
    /** No shift is known better than a bin. */
    private static final double LEAST_SCATTER_CELLS = 2;

    /** Takes shifts, of which one at least is a number. */
    static ShiftPrior of(double[] shiftsCells) {
        double[] known = Arrays.stream(shiftsCells).filter(Double::isFinite).toArray();
        double centre = Medians.of(known, 0, known.length);
        double[] distances =
                Arrays.stream(known).map(shift -> Math.abs(shift - centre)).toArray();
        // Half of normal values lie within 0.67 deviations, and a few wrong matches do not change that.
        double scatter = Medians.of(distances, 0, distances.length) / 0.67;
        return known.length < LEAST_KNOWN
                ? new ShiftPrior(centre, LEAST_SCATTER_CELLS, 0)
                : new ShiftPrior(centre, Math.max(LEAST_SCATTER_CELLS, scatter), USUAL_SHARE);
    }

    /** Returns the logarithm of the density per cell, where shifts reach so far to either side. */
    double logDensity(double shiftCells, double reachCells) {
        double z = Math.abs(shiftCells - centreCells) / scatterCells;
        double base = 1 + z * z / 4;
        double usual = 0.375 / (base * base * Math.sqrt(base));
        double any = 1 / (2 * (1 + z) * Math.log1p(reachCells / scatterCells));
        return Math.log((usualShare * usual + (1 - usualShare) * any) / scatterCells);
    }
}
