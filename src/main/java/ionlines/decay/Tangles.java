package ionlines.decay;

import ionlines.linalg.Matrices;
import java.util.ArrayList;
import java.util.List;

/** Which of a fit's lines overlap. Poles that do are a multiplet, or stand together for one ion that is no pole. */
final class Tangles {
    /** The poles that stand for one ion lie closer than this, beyond their half widths. */
    static final double GAP_BINS = 3;

    /** So many overlapping poles are more than a small drift or a dephasing takes. */
    private static final int CHAIN_POLES = 4;

    /** Poles that stand for one ion can trade their amplitudes, so that some are known far worse than this. */
    private static final double FIRM_ERROR = 0.01;

    /** Two resolved lines in opposite phase have up to about this many times the energy of their sum. */
    static final double CANCELLING = 3;

    private Tangles() {}

    /** Returns a line and, after it, the others that lie within a gap of its flanks. */
    static List<Integer> around(WindowFit fit, int j, double gapBins) {
        List<Integer> members = new ArrayList<>(List.of(j));
        Shape shape = fit.shape(j);
        for (int i = 0; i < fit.size(); i++) {
            double reach =
                    gapBins + Math.max(shape.halfWidthBins(), fit.shape(i).halfWidthBins());
            if (i != j && Math.abs(fit.shape(i).bin() - shape.bin()) < reach) {
                members.add(i);
            }
        }
        return members;
    }

    /** Tells whether the poles around a line are too well determined to be the terms of a series. */
    static boolean isFirm(WindowFit fit, int j) {
        return fit.leavesOnlyNoise()
                && around(fit, j, GAP_BINS).stream().allMatch(i -> fit.amplitudeError(i) < FIRM_ERROR);
    }

    /** Tells whether a line is one of several that make their sum mainly by cancelling, as the terms of a series do. */
    static boolean cancels(WindowFit fit, int j) {
        List<Integer> members = around(fit, j, GAP_BINS);
        // Two poles in opposite phase are a doublet.
        return members.size() >= 3 && !isFirm(fit, j) && cancelling(fit, members) > CANCELLING;
    }

    /** Returns the energies of some lines, added up, over that of their sum. */
    static double cancelling(WindowFit fit, List<Integer> members) {
        double each = 0;
        for (int i : members) {
            double[] own = fit.sum(List.of(i));
            each += Matrices.dot(own, own);
        }
        double[] sum = fit.sum(members);
        return each / (Matrices.dot(sum, sum) + Double.MIN_NORMAL);
    }

    /** Returns the lines that count, and from which overlaps lead to several more poles. */
    static List<Integer> inChains(WindowFit fit) {
        List<Integer> chained = new ArrayList<>();
        boolean[] seen = new boolean[fit.size()];
        for (int j = 0; j < fit.size(); j++) {
            if (seen[j]) {
                continue;
            }
            List<Integer> chain = new ArrayList<>(List.of(j));
            seen[j] = true;
            for (int next = 0; next < chain.size(); next++) {
                Shape link = fit.shape(chain.get(next));
                for (int i = 0; i < fit.size(); i++) {
                    double reach =
                            GAP_BINS + link.halfWidthBins() + fit.shape(i).halfWidthBins();
                    if (!seen[i] && Math.abs(fit.shape(i).bin() - link.bin()) < reach) {
                        seen[i] = true;
                        chain.add(i);
                    }
                }
            }
            if (chain.stream().filter(i -> fit.shape(i).isPole()).count() >= CHAIN_POLES) {
                chain.stream().filter(i -> fit.window().counts(fit.shape(i))).forEach(chained::add);
            }
        }
        return chained;
    }
}
