package ionlines.decay;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the fewest shapes that explain a window, by their {@link Prices}. Safe to share between threads. */
final class WindowSearch {
    /** A drift or a dephasing spreads a line's poles about this far from the tallest, beyond their half widths. */
    private static final double FUSED_BINS = 2;

    /** A longer chain is a multiplet. */
    private static final int MAX_UNDONE_POLES = 8;

    private final ResidualScan scan;
    private final Prices prices;
    private final Pruning pruning;
    private final int maxShapes;

    WindowSearch(ResidualScan scan, Prices prices, int maxShapes) {
        this.scan = scan;
        this.prices = prices;
        pruning = new Pruning(prices);
        this.maxShapes = maxShapes;
    }

    /** Returns about the nats of the best line in the part of a window that counts, or zero if that is noise. */
    double promiseNats(Window window) {
        double gain = scan.strongest(
                        window.data(), window.firstBin(), window.margin(), window.binCount() - window.margin())
                .gain();
        return gain < Growth.CANDIDATE_SHARE * prices.lineNats() ? 0 : gain;
    }

    /**
     * Starts from the poles of diagonalization. These spend a few on a line that drifts a little or dephases, which are
     * fused. Those of overlapping lines form a chain that no single step undoes, so there the lines are also built up.
     */
    WindowFit search(Window window, List<Shape> poles) {
        WindowFit start = pruning.pruned(WindowFit.rough(window, poles, Double.POSITIVE_INFINITY));
        WindowFit fit = fused(thinned(grown(start, maxShapes)));
        List<Integer> chained = Tangles.inChains(fit);
        if (chained.stream().allMatch(j -> Tangles.isFirm(fit, j)) || chained.size() > MAX_UNDONE_POLES) {
            return fit;
        }
        WindowFit builtUp = fused(pruning.pruned(grown(WindowFit.fixed(window, List.of()), fit.size() - 1)));
        return prices.score(builtUp) < prices.score(fit) ? builtUp : fit;
    }

    /** Gives the lines the features that they need, and adds no line. */
    WindowFit reshaped(WindowFit start) {
        return pruning.pruned(grown(start, start.size()));
    }

    private WindowFit grown(WindowFit start, int mostShapes) {
        return new Growth(scan, prices, mostShapes).from(start);
    }

    /** Removes what growth has made needless, and adds what is missing then. */
    private WindowFit thinned(WindowFit grown) {
        WindowFit pruned = pruning.pruned(grown);
        WindowFit again = pruned == grown ? pruned : grown(pruned, maxShapes);
        return again == pruned ? pruned : pruning.pruned(again);
    }

    /** Puts one line in the place of each few that overlap, where that is the better fit. */
    private WindowFit fused(WindowFit start) {
        WindowFit fit = start;
        Set<Integer> tried = new HashSet<>();
        for (int j = tallest(fit, tried); j >= 0; j = tallest(fit, tried)) {
            List<Integer> members = Tangles.around(fit, j, FUSED_BINS);
            tried.addAll(members);
            if (members.size() == 1 || !fit.window().counts(fit.shape(j)) || Tangles.isFirm(fit, j)) {
                continue;
            }
            WindowFit fewer = asOneLine(fit, members);
            if (fewer != null) {
                fit = pruning.pruned(fewer);
                tried.clear();
            }
        }
        return fit;
    }

    private @Nullable WindowFit asOneLine(WindowFit fit, List<Integer> members) {
        List<Shape> one =
                grown(WindowFit.fixed(fit.windowOf(members), List.of()), 1).shapes();
        WindowFit fewer = pruning.ifCheaper(fit, members, one);
        if (fewer != null || one.isEmpty() || one.get(0).halfWidthBins() < Pruning.TWIN_BINS) {
            return fewer;
        }
        // A neighbour that has adapted to the poles can hide a broad line's Gaussian envelope, so that is tried as
        // well.
        Shape line = one.get(0);
        // This envelope has fallen to 1/e at twice the time, which is about where a pole's fit to it lands.
        double dephasing = line.likeDecay() * line.likeDecay() / 4;
        return pruning.ifCheaper(fit, members, List.of(new Shape(line.middleBin(), 0, 0, dephasing)));
    }

    private static int tallest(WindowFit fit, Set<Integer> except) {
        int tallest = -1;
        for (int j = 0; j < fit.size(); j++) {
            tallest = !except.contains(j) && (tallest < 0 || fit.height(j) > fit.height(tallest)) ? j : tallest;
        }
        return tallest;
    }
}
