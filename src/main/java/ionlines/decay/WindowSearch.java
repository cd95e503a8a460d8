package ionlines.decay;

import ionlines.decay.Shape.Feature;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Finds the fewest shapes that explain a window, by their {@link Prices}. Safe to share between threads. */
final class WindowSearch {
    /** Poles that share one line lie within this, beyond their half widths. */
    private static final double TWIN_BINS = 0.5;

    /** A drift or a dephasing spreads a line's poles about this far from the tallest, beyond their half widths. */
    private static final double FUSED_BINS = 2;

    /** A fit's own estimate of what a part is worth can be this many times too high. */
    private static final double DOUBT = 3;

    private final ResidualScan scan;
    private final Prices prices;
    private final int maxShapes;

    WindowSearch(ResidualScan scan, Prices prices, int maxShapes) {
        this.scan = scan;
        this.prices = prices;
        this.maxShapes = maxShapes;
    }

    /** Tells whether the part of a window that counts holds nothing but background and noise. */
    boolean isEmpty(Window window) {
        ResidualScan.Match match =
                scan.strongest(window.data(), window.firstBin(), window.margin(), window.binCount() - window.margin());
        return match.gain() < Growth.CANDIDATE_SHARE * prices.lineNats();
    }

    /**
     * Starts from the poles of diagonalization. These spend a few poles on an ion that drifts a little or dephases,
     * which are fused. On one that is lost or drifts far they spend a whole chain, from which no single step leads to
     * one line; so where there is a chain, the lines are also built up from nothing.
     */
    WindowFit search(Window window, List<Shape> poles) {
        WindowFit fromPoles = pruned(WindowFit.rough(window, poles, Double.POSITIVE_INFINITY));
        boolean chained = hasLooseChain(fromPoles);
        if (!chained) {
            fromPoles = finished(fromPoles);
            if (!hasLooseChain(fromPoles)) {
                return fromPoles;
            }
        }
        WindowFit builtUp = builtUp(window);
        if (!Tangles.inChains(builtUp).isEmpty()) {
            return chained ? finished(fromPoles) : fromPoles;
        }
        builtUp = fused(thinned(builtUp));
        boolean plainlyBetter = builtUp.leavesOnlyNoise() && builtUp.size() < fromPoles.size();
        fromPoles = chained && !plainlyBetter ? finished(fromPoles) : fromPoles;
        return prices.score(builtUp) < prices.score(fromPoles) ? builtUp : fromPoles;
    }

    /** Gives up when it has come to a chain of its own, which is then a multiplet. */
    private WindowFit builtUp(Window window) {
        Predicate<WindowFit> unchained = fit -> Tangles.inChains(fit).isEmpty();
        WindowFit fit = new Growth(scan, prices, maxShapes).from(WindowFit.fixed(window, List.of()), unchained);
        return unchained.test(fit) ? fit : new Growth(scan, prices, maxShapes).from(fused(fit), unchained);
    }

    private static boolean hasLooseChain(WindowFit fit) {
        return !Tangles.inChains(fit).stream().allMatch(j -> Tangles.isFirm(fit, j));
    }

    private WindowFit finished(WindowFit start) {
        return fused(thinned(grown(start, maxShapes)));
    }

    /** Gives the lines the features that they need, and adds no line. */
    WindowFit reshaped(WindowFit start) {
        return pruned(grown(start, start.size()));
    }

    private WindowFit grown(WindowFit start, int mostShapes) {
        return new Growth(scan, prices, mostShapes).from(start, fit -> true);
    }

    /** Removes what growth has made needless, and adds what is missing then. */
    private WindowFit thinned(WindowFit grown) {
        WindowFit pruned = pruned(grown);
        WindowFit again = pruned == grown ? pruned : grown(pruned, maxShapes);
        return again == pruned ? pruned : pruned(again);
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
                fit = pruned(fewer);
                tried.clear();
            }
        }
        return fit;
    }

    private @Nullable WindowFit asOneLine(WindowFit fit, List<Integer> members) {
        List<Shape> one =
                grown(WindowFit.fixed(fit.windowOf(members), List.of()), 1).shapes();
        WindowFit fewer = ifCheaper(fit, members, one);
        if (fewer != null || one.isEmpty() || one.get(0).halfWidthBins() < TWIN_BINS) {
            return fewer;
        }
        // A neighbour that has adapted to the poles can hide a broad line's Gaussian envelope, so that is tried as
        // well.
        Shape line = one.get(0);
        // This envelope has fallen to 1/e at twice the time, which is about where a pole's fit to it lands.
        double dephasing = line.likeDecay() * line.likeDecay() / 4;
        return ifCheaper(fit, members, List.of(new Shape(line.middleBin(), 0, 0, dephasing, 1)));
    }

    private static int tallest(WindowFit fit, Set<Integer> except) {
        int tallest = -1;
        for (int j = 0; j < fit.size(); j++) {
            tallest = !except.contains(j) && (tallest < 0 || fit.height(j) > fit.height(tallest)) ? j : tallest;
        }
        return tallest;
    }

    private WindowFit pruned(WindowFit start) {
        WindowFit fit = start;
        while (true) {
            WindowFit fewer = withoutALine(fit);
            fewer = fewer == null ? withoutAFeature(fit) : fewer;
            if (fewer == null) {
                return fit;
            }
            fit = fewer;
        }
    }

    private @Nullable WindowFit withoutALine(WindowFit fit) {
        double[] worth = fit.worth();
        int weakest = -1;
        int weakestTwin = -1;
        for (int j = 0; j < worth.length; j++) {
            weakest = weakest < 0 || worth[j] < worth[weakest] ? j : weakest;
            if ((weakestTwin < 0 || worth[j] < worth[weakestTwin])
                    && Tangles.around(fit, j, TWIN_BINS).size() > 1) {
                weakestTwin = j;
            }
        }
        // Two poles that share one line each seem needed, until the other is allowed to move.
        boolean weak = weakest >= 0 && worth[weakest] < DOUBT * prices.lineNats() * Prices.surcharge(fit);
        int doubtful = weak ? weakest : weakestTwin;
        return doubtful < 0 ? null : ifCheaper(fit, List.of(doubtful), List.of());
    }

    private @Nullable WindowFit withoutAFeature(WindowFit fit) {
        for (int j = 0; j < fit.size(); j++) {
            for (Feature feature : Feature.values()) {
                if (fit.shape(j).has(feature)
                        && fit.worth(j, feature) < DOUBT * feature.priceNats * Prices.surcharge(fit)) {
                    WindowFit fewer =
                            ifCheaper(fit, List.of(j), List.of(fit.shape(j).without(feature)));
                    if (fewer != null) {
                        return fewer;
                    }
                }
            }
        }
        return null;
    }

    private @Nullable WindowFit ifCheaper(WindowFit fit, List<Integer> members, List<Shape> simpler) {
        double saved = prices.of(members.stream().map(fit::shape).toList()) - prices.of(simpler);
        double goal = fit.cost() + saved * Prices.surcharge(fit);
        Trial trial = Trial.of(fit, members, simpler, goal);
        return trial.cost() <= goal ? trial.taken() : null;
    }
}
