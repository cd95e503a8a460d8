package ionlines.decay;

import ionlines.decay.Shape.Feature;
import ionlines.decay.ShapeScan.Proposal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Adds to a fit, step by step, the line or the feature that promises most, as long as it gains its price. */
final class Growth {
    /** The scans work on a grid, and leave the other lines where they are; a fit gains more than they say. */
    static final double CANDIDATE_SHARE = 0.6;

    /** A feature that explains less of what is left under its line is following a neighbour that is not fitted yet. */
    private static final double FEATURE_SHARE = 0.2;

    /** A line may be added, and be given a drift and a dephasing. */
    private static final int STEPS_PER_SHAPE = 3;

    private final ResidualScan scan;
    private final Prices prices;
    private final int maxShapes;
    /** Steps that have not paid, by their line and their features. */
    private final Set<Integer> failed = new HashSet<>();

    Growth(ResidualScan scan, Prices prices, int maxShapes) {
        this.scan = scan;
        this.prices = prices;
        this.maxShapes = maxShapes;
    }

    WindowFit from(WindowFit start) {
        WindowFit fit = start;
        for (int steps = 0; steps < STEPS_PER_SHAPE * maxShapes; steps++) {
            WindowFit better = improved(fit);
            if (better == null) {
                break;
            }
            fit = better;
        }
        return fit;
    }

    private @Nullable WindowFit improved(WindowFit fit) {
        // In a multiplet, features would only imitate the neighbours, and make every step slow.
        List<Integer> chained = Tangles.inChains(fit);
        for (Proposal proposal : proposals(fit, chained)) {
            Trial best = ifItPays(fit, proposal, fit.cost());
            if (best != null) {
                Proposal rival = rival(fit, proposal, chained);
                Trial other = rival == null ? null : ifItPays(fit, rival, best.cost() + prices.lineNats());
                return (other != null && prices.score(other) < prices.score(best) ? other : best).taken();
            }
        }
        return null;
    }

    private List<Proposal> proposals(WindowFit fit, List<Integer> chained) {
        List<Proposal> proposals = new ArrayList<>();
        ShapeScan shapeScan = new ShapeScan(fit);
        for (int j = 0; j < fit.size(); j++) {
            if (fit.window().counts(fit.shape(j)) && !chained.contains(j)) {
                double least = FEATURE_SHARE * fit.leftUnder(j).excessNats();
                for (Proposal proposal : shapeScan.proposals(j)) {
                    if (proposal.gain()
                            > Math.max(least, CANDIDATE_SHARE * price(fit, proposal) * Prices.surcharge(fit))) {
                        proposals.add(proposal);
                    }
                }
            }
        }
        if (fit.size() < maxShapes) {
            Proposal pole = pole(fit);
            // Beside a line, the fit has taken up most of what a neighbour would show.
            double share = CANDIDATE_SHARE * (neighbour(fit, pole.shape()) < 0 ? 1 : CANDIDATE_SHARE);
            if (pole.gain() > share * prices.lineNats()) {
                proposals.add(pole);
            }
        }
        proposals.sort(Comparator.comparingDouble(proposal -> -proposal.gain()));
        return proposals;
    }

    private Proposal pole(WindowFit fit) {
        Window window = fit.window();
        ResidualScan.Match match = scan.strongest(fit.residual(), window.firstBin(), 0, window.binCount());
        return new Proposal(fit.size(), Shape.of(match.pole()), match.gain());
    }

    /** A pole on a line's flank may only follow the line's drift and dephasing, if it has both. */
    private static @Nullable Proposal rival(WindowFit fit, Proposal proposal, List<Integer> chained) {
        int j = proposal.index() == fit.size() ? neighbour(fit, proposal.shape()) : -1;
        if (j < 0 || !fit.window().counts(fit.shape(j)) || chained.contains(j)) {
            return null;
        }
        Shape loosened = fit.shape(j).loosened();
        return loosened.equals(fit.shape(j)) ? null : new Proposal(j, loosened, 0);
    }

    /** Returns the tallest line on whose flank a shape lies, or -1. */
    private static int neighbour(WindowFit fit, Shape shape) {
        int tallest = -1;
        for (int j = 0; j < fit.size(); j++) {
            if (Math.abs(fit.shape(j).bin() - shape.bin())
                            < 2 + 2 * fit.shape(j).halfWidthBins()
                    && (tallest < 0 || fit.height(j) > fit.height(tallest))) {
                tallest = j;
            }
        }
        return tallest;
    }

    private @Nullable Trial ifItPays(WindowFit fit, Proposal proposal, double goal) {
        int kind = proposal.index();
        for (Feature feature : Feature.values()) {
            kind = 2 * kind + (proposal.shape().has(feature) ? 1 : 0);
        }
        if (failed.contains(kind)) {
            return null;
        }
        double price = price(fit, proposal);
        List<Integer> replaced = proposal.index() == fit.size() ? List.of() : List.of(proposal.index());
        Trial trial = Trial.of(fit, replaced, List.of(proposal.shape()), goal - price);
        if (fit.cost() - trial.cost() > price * Prices.surcharge(trial.cost(), fit.freedom())) {
            return trial;
        }
        failed.add(kind);
        return null;
    }

    /** A step that adds no feature, but starts a line afresh, must gain as much as a drift. */
    private double price(WindowFit fit, Proposal proposal) {
        return proposal.index() == fit.size()
                ? prices.lineNats()
                : Math.max(Prices.DRIFT_NATS, prices.of(proposal.shape()) - prices.of(fit.shape(proposal.index())));
    }
}
