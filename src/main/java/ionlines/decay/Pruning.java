package ionlines.decay;

import ionlines.decay.Shape.Feature;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Removes from a fit the lines and features that do not gain their price. */
record Pruning(Prices prices) {
    /** Poles that share one line lie within this, beyond their half widths. */
    static final double TWIN_BINS = 0.5;

    /** A fit's own estimate of what a part is worth can be this many times too high. */
    private static final double DOUBT = 3;

    WindowFit pruned(WindowFit start) {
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
                        && prices.of(fit.shape(j), feature) > 0
                        && fit.worth(j, feature) < DOUBT * prices.of(fit.shape(j), feature) * Prices.surcharge(fit)) {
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

    /** Returns the fit with one simpler shape or none in the place of some, unless that is the worse fit. */
    @Nullable
    WindowFit ifCheaper(WindowFit fit, List<Integer> members, List<Shape> simpler) {
        double saved = prices.of(members.stream().map(fit::shape).toList()) - prices.of(simpler);
        double goal = fit.cost() + saved * Prices.surcharge(fit);
        Trial trial = Trial.of(fit, members, simpler, goal);
        return trial.cost() <= goal ? trial.taken() : null;
    }
}
