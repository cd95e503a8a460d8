package ionlines.retrieval.clusters;

import ionlines.model.LineFlag;
import ionlines.retrieval.FoundLine;
import java.util.ArrayList;
import java.util.List;

/**
 * Finds the cheapest model of a cluster that passes the test of fit. It starts from a Gaussian for each peak. A line that
 * fails gets a neighbour or another profile, whichever gains more than its price. One shape is always one line.
 */
public final class ClusterSearch {
    /** With the peaks that a cluster starts from, this bounds its work. */
    public static final int MAX_LINES = 16;

    /** A narrow line that gains less than this in the windowed bins cannot pass in the unwindowed ones. */
    private static final double CANDIDATE_NATS = 2;
    /** The band under a speckle of this many times the floor is so strong that the speckle's fit fails its test. */
    private static final double SPECKLE_RATIO = 100;
    /** Two Gaussians miss a tail by a tenth of what they gain or more. Beyond this, their test would have shown it. */
    private static final double PROVEN_NATS = 100;

    /** Two Gaussians for a tail lie further apart than this share of the wider one; for a halo, under twice this. */
    private static final double CENTRED = 0.25;
    /** The heaviness of a halo that falls about exponentially. */
    private static final double HEAVY = 0.3;

    /** A line, and the shape that it was fitted with. */
    public record Reading(Shape shape, FoundLine line) {}

    /**
     * What two lines in the place of one came to.
     *
     * @param fit the best that may stand as two lines, or else the fit that they started from
     * @param passes whether that one passes its test
     * @param likeliest of all, two lines or not
     */
    private record Pair(ClusterFit fit, boolean passes, ClusterFit likeliest) {}

    private final double thresholdNats;
    private final boolean profiles;
    private final List<Double> settled = new ArrayList<>();
    private final List<Double> ambiguous = new ArrayList<>();

    /** Without {@code profiles}, all lines are Gaussians, and one that two fit better is flagged as a blend. */
    public ClusterSearch(double thresholdNats, boolean profiles) {
        this.profiles = profiles;
        this.thresholdNats = thresholdNats;
    }

    /** Returns the significant lines, and narrow candidates too: a test on the unwindowed bins is more sensitive. */
    public List<Reading> search(ClusterFit start) {
        ClusterFit fit = pruned(widened(start));
        if (fit.shapes().isEmpty()) {
            return List.of();
        }
        Residuals residuals = new Residuals(fit);
        int peaks = fit.shapes().size();
        boolean changed = false;
        for (int steps = 4 + 2 * fit.shapes().size(), worst = worst(residuals); steps > 0 && worst >= 0; steps--) {
            ClusterFit next = improved(residuals, worst);
            if (next.cost() < fit.cost()) {
                fit = next.polished();
                residuals = new Residuals(fit);
                changed = true;
            } else {
                settled.add(fit.shapes().get(worst).centre());
            }
            worst = worst(residuals);
        }
        ClusterFit last = changed ? pruned(profiles ? unmended(joined(fit), peaks) : fit) : fit;
        if (last.shapes().isEmpty()) {
            return List.of();
        }
        residuals = last.cost() == fit.cost() ? residuals : new Residuals(last.polished());
        List<Reading> lines = new ArrayList<>();
        for (int i = 0; i < last.shapes().size(); i++) {
            Shape shape = residuals.fit().shapes().get(i);
            boolean blend = shape.profile() != Profile.HUMPS && isAmong(ambiguous, shape);
            lines.add(new Reading(shape, residuals.read(i).flaggedIf(blend, LineFlag.BLEND)));
        }
        return lines;
    }

    /** Starts weak narrow lines again from a wide Gaussian, for the tallest speckle of a band is a local minimum. */
    private ClusterFit widened(ClusterFit start) {
        ClusterFit fit = start;
        Cluster cluster = start.cluster();
        for (int i = 0; i < fit.shapes().size(); i++) {
            Shape shape = fit.shapes().get(i);
            if (shape.isNarrow(cluster.noise()) && shape.power() < SPECKLE_RATIO * cluster.middleFloor()) {
                Shape wide = Shape.gaussian(2 * shape.power(), shape.centre(), Math.pow(3 * shape.sigmaBins() + 2, 2));
                fit = better(fit, fit.tryInstead(i, 1, List.of(wide), fit.cost()));
            }
        }
        return fit;
    }

    /** Lines are known by their place, which moves a little with each fit. */
    private static boolean isAmong(List<Double> centres, Shape shape) {
        for (double centre : centres) {
            if (Math.abs(centre - shape.centre()) < shape.offsetWidth() / 2) {
                return true;
            }
        }
        return false;
    }

    private int worst(Residuals residuals) {
        int worst = -1;
        for (int i = 0; i < residuals.fit().shapes().size(); i++) {
            if (residuals.doubt(i) > (worst < 0 ? 0 : residuals.doubt(worst))
                    && !isAmong(settled, residuals.fit().shapes().get(i))) {
                worst = i;
            }
        }
        return worst;
    }

    private double score(ClusterFit fit) {
        double score = fit.cost();
        for (Shape shape : fit.shapes()) {
            score += price(shape);
        }
        return score;
    }

    /** Two humps are as dear as two lines, so that only a halo between them makes them one. */
    private double price(Shape shape) {
        return thresholdNats * (shape.profile() == Profile.HUMPS ? 2 : 1) + shape.profile().priceNats;
    }

    private ClusterFit better(ClusterFit incumbent, ClusterFit rival) {
        // A margin, or a fit that merely converges further would count as a step.
        return score(rival) < score(incumbent) - 0.5 ? rival : incumbent;
    }

    private ClusterFit improved(Residuals residuals, int index) {
        ClusterFit fit = residuals.fit();
        Outline outline = Outline.of(residuals, index);
        Pair pair = bestPair(residuals, index, outline);
        ClusterFit two = pair.fit();
        if (pair.passes() && two.hasValley(index, index + 1)) {
            return two;
        }
        ClusterFit one = fit;
        for (Profile profile : profiles ? profiles(residuals, index, pair) : List.<Profile>of()) {
            // Only a halo that has turned out heavy calls for tails without end.
            Shape best = one.shapes().get(index);
            if (profile == Profile.LORENTZIAN && !(best.profile() == Profile.HALO && best.extras()[2] > HEAVY)) {
                continue;
            }
            Shape start = profile == Profile.TAIL
                    ? Outline.tail(pair.likeliest().shapes().subList(index, index + 2))
                    : outline.as(profile);
            double goal = Math.min(score(one), score(two))
                    - score(fit)
                    + fit.cost()
                    + price(fit.shapes().get(index));
            ClusterFit base = profile == Profile.LORENTZIAN ? fit.onLooseFloor() : fit;
            one = better(one, base.tryInstead(index, 1, List.of(start), goal - price(start)));
        }
        boolean paired = two.shapes().size() > fit.shapes().size();
        // Ions of one ring have one spread, so a shoulder of the same width is likelier than a tail that looks so.
        if (paired && two.cost() < one.cost() && two.sameWidth(index, index + 1)) {
            two.shapes()
                    .subList(index, pair.passes() ? index + 2 : index)
                    .forEach(shape -> settled.add(shape.centre()));
            return two;
        }
        ClusterFit best = better(one, two);
        int count = best.shapes().size() - fit.shapes().size() + 1;
        boolean twoFitBetter = two.cost() < one.cost() || pair.likeliest().cost() < one.cost() - Profile.TAIL.priceNats;
        if (count == 1 ? twoFitBetter : !two.standApart(index, index + 1)) {
            best.shapes().subList(index, index + count).forEach(shape -> ambiguous.add(shape.centre()));
        }
        return best;
    }

    /** Tries a second Gaussian where power is missing, beside the line, and under it, until one pair passes. */
    private Pair bestPair(Residuals residuals, int index, Outline outline) {
        ClusterFit fit = residuals.fit();
        Shape added = Outline.gaussian(fit.cluster(), residuals.expected().values(), residuals.excess(index));
        Pair best = new Pair(fit, false, fit);
        List<List<Shape>> starts = new ArrayList<>(List.of(List.of(fit.shapes().get(index), added), outline.split()));
        boolean heavy = residuals.leans(index, 4) && residuals.lean(index, 4) > 0;
        starts.add(heavy ? 0 : starts.size(), outline.haloAndCore());
        for (List<Shape> start : starts) {
            ClusterFit trial = fit.tryInstead(index, 1, start, best.likeliest().cost());
            ClusterFit likeliest = trial.cost() < best.likeliest().cost() ? trial : best.likeliest();
            boolean two = trial.cost() < Math.min(best.fit().cost(), likeliest.cost() + 1)
                    && score(trial) < score(fit)
                    && trial.shapes().size() <= MAX_LINES
                    && trial.isResolved(index)
                    && trial.isResolved(index + 1);
            Residuals left = two ? new Residuals(trial) : residuals;
            // Two lines of one width are so common that a chance failure must not speak against them.
            double leeway = trial.sameWidth(index, index + 1) ? Residuals.MISFIT_DOUBT : 0;
            boolean passes = two && Math.max(left.doubt(index), left.doubt(index + 1)) <= leeway;
            // A shoulder of another width is believed only if it explains everything, or it is one stone of an odd
            // shape.
            if (two
                    && (trial.standApart(index, index + 1)
                            || ((passes || leeway > 0)
                                    && trial.shapes().get(index).isGaussian()))) {
                best = new Pair(trial, passes, likeliest);
            }
            best = new Pair(best.fit(), best.passes(), likeliest);
            if (best.passes()) {
                break;
            }
        }
        return best;
    }

    /** Returns the profiles that could win. Two Gaussians come near to each of them, and are fitted ten times as fast. */
    private static List<Profile> profiles(Residuals residuals, int index, Pair pair) {
        Profile own = residuals.fit().shapes().get(index).profile();
        double pairGain = residuals.fit().cost() - pair.likeliest().cost();
        if (!(pairGain > 0)) {
            return List.of();
        }
        Shape a = pair.likeliest().shapes().get(index);
        Shape b = pair.likeliest().shapes().get(index + 1);
        double offset = Math.abs(a.centre() - b.centre()) / Math.max(a.offsetWidth(), b.offsetWidth());
        List<Profile> profiles = new ArrayList<>();
        if (residuals.lean(index, 4) < 0 && own == Profile.GAUSSIAN && offset > CENTRED) {
            profiles.add(Profile.FLAT);
        } else if (!pair.passes() && offset < 2 * CENTRED) {
            profiles.addAll(List.of(Profile.HALO, Profile.LORENTZIAN));
        }
        boolean lopsided = offset > CENTRED || own != Profile.GAUSSIAN || residuals.leans(index, 3);
        if (lopsided && (!pair.passes() || pairGain < PROVEN_NATS)) {
            profiles.add(Profile.TAIL);
        }
        profiles.removeIf(profile -> profile == own || pairGain < profile.priceNats - own.priceNats - 1);
        return profiles;
    }

    /**
     * A line that was added beside an odd shape, with no valley between them, only mends that shape. Makes the two one
     * line again, down to the number of peaks that the cluster began with.
     */
    private ClusterFit unmended(ClusterFit start, int peaks) {
        ClusterFit fit = start.sorted();
        for (int i = fit.shapes().size() - 2; i >= 0 && fit.shapes().size() > peaks; i--) {
            Shape low = fit.shapes().get(i);
            Shape high = fit.shapes().get(i + 1);
            if ((!low.isGaussian() || !high.isGaussian()) && !fit.standApart(i, i + 1) && !fit.standApart(i + 1, i)) {
                fit = asOneTail(fit, i, Double.POSITIVE_INFINITY);
            }
        }
        return fit;
    }

    private static ClusterFit asOneTail(ClusterFit fit, int first, double goal) {
        return fit.tryInstead(first, 2, List.of(Outline.tail(fit.shapes().subList(first, first + 2))), goal);
    }

    /**
     * Tries neighbours as one line: two peaks of one width and what lies between them as the humps of a dense beam, a
     * row of shoulders as a core with a halo, and an odd shape with its neighbour as one tail.
     */
    private ClusterFit joined(ClusterFit start) {
        ClusterFit fit = start.sorted();
        List<Shape> shapes = fit.shapes();
        ClusterFit best = fit;
        for (int i = 0; i < shapes.size(); i++) {
            for (int j = i + 1; j < Math.min(shapes.size(), i + 4); j++) {
                List<Shape> all = shapes.subList(i, j + 1);
                double half = (shapes.get(j).centre() - shapes.get(i).centre()) / 2;
                if (all.stream().noneMatch(shape -> 2 * shape.sigmaBins() > half)) {
                    continue;
                }
                boolean odd = all.stream().anyMatch(shape -> !shape.isGaussian());
                double goal = fit.cost() + thresholdNats;
                if (fit.sameWidth(i, j) && (odd || all.size() > 2)) {
                    best = better(best, fit.tryInstead(i, all.size(), List.of(Outline.humps(all)), goal));
                }
                if (all.size() > 2 && !fit.hasValley(i, i + 1) && !fit.hasValley(j - 1, j)) {
                    best = better(
                            best, fit.tryInstead(i, all.size(), List.of(Outline.halo(all)), goal + thresholdNats));
                }
                if (odd && all.size() == 2) {
                    best = better(best, asOneTail(fit, i, goal));
                }
            }
        }
        return best;
    }

    /** Drops each line that does not gain its price. */
    private ClusterFit pruned(ClusterFit start) {
        ClusterFit fit = start;
        for (int i = fit.shapes().size() - 1; i >= 0; i--) {
            Shape shape = fit.shapes().get(i);
            double price = shape.isNarrow(fit.cluster().noise()) ? CANDIDATE_NATS : price(shape);
            // Neighbours and floor can make up for a good part of a line, but not for one this far above its price.
            if (fit.expectation().costWithout(i) - fit.cost() < 20 * price) {
                ClusterFit rival = fit.tryInstead(i, 1, List.of(), fit.cost() + price);
                fit = rival.cost() < fit.cost() + price ? rival : fit;
            }
        }
        return fit;
    }
}
