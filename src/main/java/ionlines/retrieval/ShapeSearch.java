package ionlines.retrieval;

import ionlines.retrieval.Component.Profile;
import ionlines.retrieval.MixtureModel.Fit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Finds the fewest components that explain a region. Each must gain the detection threshold in likelihood. */
final class ShapeSearch {
    static final int MAX_COMPONENTS = 32;
    /** The price of one more shape parameter: three standard deviations. */
    static final double PARAMETER_NATS = 4.5;
    /** Candidates need only this share of the threshold, since the final tests see more than a windowed box does. */
    static final double CANDIDATE_SHARE = 0.55;
    /** Residuals below this are not worth another fit. */
    private static final double MISFIT_NATS = 3;

    /** Only peaks this far over the floor have valleys deep enough to rule out one broad line. */
    private static final double STRONG_RATIO = 20;

    private static final int SMOOTH_AVERAGES = 16;

    private final Region region;
    private final double thresholdNats;
    private final Fit empty;

    ShapeSearch(Region region, double thresholdNats) {
        this.region = region;
        this.thresholdNats = thresholdNats;
        empty = new PeriodogramModel(region, List.of()).fit(new double[region.floorErrors().length]);
    }

    /** Returns at least one component, even an insignificant one: a test on the unwindowed bins is more sensitive. */
    RegionFit search() {
        Fit best = withCandidates(bestFit());
        return new RegionFit(region, best.components(), best.nuisance(), empty.cost() - best.cost());
    }

    /** Adds tones that stand on the floor and would be candidates in a region of their own. */
    private Fit withCandidates(Fit start) {
        Fit current = start;
        while (current.components().size() < MAX_COMPONENTS) {
            double[] expected = region.expected(current.components(), current.nuisance());
            BoxScan.Box box = BoxScan.strongest(region.ratio(expected), region.noise(), false);
            int at = box.bins().from();
            if (box.gain() < CANDIDATE_SHARE * thresholdNats || expected[at] > 2 * region.floor()[at]) {
                break;
            }
            Fit next = fit(replaced(current.components(), -1, covering(box.bins(), expected)), current);
            if (next.cost() > current.cost() - MISFIT_NATS
                    || next.components().get(current.components().size()).sigmaBins() > 1.5) {
                break;
            }
            current = next;
        }
        return current;
    }

    private Fit bestFit() {
        // Two starts, because a row of tones and a speckled broad line are each a local minimum for the other.
        double[] ratio = region.ratio(region.floor());
        List<Component> peaks = BoxScan.prominentPeaks(ratio, region.noise(), thresholdNats / 2).stream()
                .sorted(Comparator.comparingDouble(k -> -ratio[k]))
                .limit(MAX_COMPONENTS)
                .map(k -> covering(new BinRange(k, k + 1), region.floor()))
                .toList();
        Fit row = peaks.size() < 2 ? null : fit(peaks, empty);
        if (row != null && ratioOfTypicalPeak(peaks) > STRONG_RATIO && explainedByTones(row)) {
            return row;
        }
        Fit fromPeaks = row == null ? null : improved(row, MAX_COMPONENTS);
        BinRange core = BoxScan.strongest(ratio, region.noise(), false).bins();
        Fit whole = fit(List.of(covering(core, region.floor())), empty);
        // The tallest speckle is a local minimum too.
        Component first = whole.components().get(0);
        if (!isPlainTone(first)) {
            Component wider =
                    Component.gaussian(2 * first.power(), first.centre(), Math.pow(3 * first.sigmaBins() + 2, 2));
            whole = better(whole, fit(List.of(wider), empty));
        }
        int limit = fromPeaks == null
                ? MAX_COMPONENTS
                : Math.min(6, fromPeaks.components().size() + 1);
        Fit fromWhole = improved(whole, limit);
        return fromPeaks == null ? fromWhole : better(fromWhole, fromPeaks);
    }

    /** After many averages, speckle is too shallow to pass for a strong tone. */
    private boolean isPlainTone(Component component) {
        return region.noise().averages() >= SMOOTH_AVERAGES
                && component.sigmaBins() < 0.3
                && ratioOfTypicalPeak(List.of(component)) > STRONG_RATIO;
    }

    private double ratioOfTypicalPeak(List<Component> tallestFirst) {
        return tallestFirst.get(tallestFirst.size() / 2).power() / region.floor()[region.floor().length / 2];
    }

    /** Speckle does not come down to the floor between its peaks, in just the way that the window does. */
    private boolean explainedByTones(Fit row) {
        double[] ratio = region.ratio(region.expected(row.components(), row.nuisance()));
        return row.components().stream().filter(c -> c.sigmaBins() < 0.4).count()
                        > 0.7 * row.components().size()
                && row.components().stream().allMatch(c -> c.sigmaBins() < 1)
                && BoxScan.strongest(ratio, region.noise(), false).gain() < thresholdNats / 2;
    }

    private Fit fit(List<Component> components, Fit previous) {
        return new PeriodogramModel(region, components).fit(previous.nuisance());
    }

    private double score(Fit fit) {
        double score = fit.cost();
        for (Component component : fit.components()) {
            score += price(component);
        }
        return score;
    }

    private double price(Component component) {
        // A line that is several bins wide has fewer places to be than the threshold allows for.
        double own = thresholdNats - Math.min(3, component.sigmaBins());
        return own
                + switch (component.profile()) {
                    case NOTHING -> 0;
                    case LORENTZIAN -> PARAMETER_NATS;
                    // Dearer, because two overlapping lines are more common than a flat top, and look like one.
                    case RECTANGLE -> PARAMETER_NATS + 2;
                };
    }

    /** Returns a Gaussian with the moments of the excess in and just beside a run of the region's bins. */
    private Component covering(BinRange run, double[] expected) {
        BinRange bins = run.widened(1).within(new BinRange(0, expected.length));
        double sum = 0;
        double first = 0;
        double second = 0;
        for (int k = bins.from(); k < bins.to(); k++) {
            double excess = Math.max(region.power()[k] - expected[k], 1e-3 * expected[k]);
            sum += excess;
            first += excess * (k - bins.from());
            second += excess * (k - bins.from()) * (k - bins.from());
        }
        double mean = first / sum;
        double windowVariance = Math.pow(region.noise().bandwidthBins(), 2) / (2 * Math.PI);
        return Component.gaussian(
                sum,
                region.bins().from() + bins.from() + mean,
                Math.max(0, second / sum - mean * mean - windowVariance));
    }

    private Fit improved(Fit start, int limit) {
        Fit current = start;
        // Every step lowers the score, so this ends; the count only bounds the time.
        for (int step = 0; step < 2 * MAX_COMPONENTS; step++) {
            Fit best = current;
            for (List<Component> trial : additions(current)) {
                if (trial.size() <= Math.max(limit, current.components().size())) {
                    best = better(best, fit(trial, current));
                }
            }
            if (best.cost() == current.cost()) {
                best = pruned(current);
            }
            if (best.cost() == current.cost()) {
                break;
            }
            current = best;
        }
        return current;
    }

    private Fit better(Fit incumbent, Fit rival) {
        return score(rival) < score(incumbent) - 0.1 ? rival : incumbent;
    }

    /** Proposes a component where power is missing, and other shapes for the component that fits worst. */
    private List<List<Component>> additions(Fit current) {
        List<Component> components = current.components();
        double[] expected = region.expected(components, current.nuisance());
        double[] ratio = region.ratio(expected);
        List<List<Component>> trials = new ArrayList<>();
        BoxScan.Box missing = BoxScan.strongest(ratio, region.noise(), false);
        if (missing.gain() > MISFIT_NATS) {
            trials.add(replaced(components, -1, covering(missing.bins(), expected)));
        }
        BoxScan.Box worst = BoxScan.strongest(ratio, region.noise(), true);
        if (worst.gain() < MISFIT_NATS) {
            return trials;
        }
        double at = region.bins().from() + (worst.bins().from() + worst.bins().to() - 1) / 2.0;
        int index = IntStream.range(0, components.size())
                .boxed()
                .min(Comparator.comparingDouble(i -> Math.abs(components.get(i).centre() - at)
                        / (components.get(i).sigmaBins() + 1)))
                .orElseThrow();
        Component c = components.get(index);
        double sigma = c.sigmaBins();
        if (c.profile() != Profile.LORENTZIAN) {
            double halfWidth = Math.max(0.01, sigma / 4);
            trials.add(replaced(
                    components,
                    index,
                    new Component(c.power(), c.centre(), sigma * sigma / 4, Profile.LORENTZIAN, halfWidth)));
        }
        if (sigma > 0.3) {
            if (c.profile() != Profile.RECTANGLE) {
                trials.add(replaced(
                        components,
                        index,
                        new Component(c.power(), c.centre(), sigma * sigma / 4, Profile.RECTANGLE, 1.5 * sigma)));
            }
            trials.add(replaced(
                    components,
                    index,
                    Component.gaussian(c.power() / 2, c.centre() - 0.8 * sigma, 0.4 * sigma * sigma),
                    Component.gaussian(c.power() / 2, c.centre() + 0.8 * sigma, 0.4 * sigma * sigma)));
            trials.add(replaced(
                    components,
                    index,
                    Component.gaussian(c.power() * 0.9, c.centre(), 0.6 * sigma * sigma),
                    Component.gaussian(c.power() * 0.1, c.centre(), 3 * sigma * sigma)));
        }
        return trials;
    }

    /** Drops a component, or a second profile, that later additions have made needless. */
    private Fit pruned(Fit current) {
        List<Component> components = current.components();
        double[] expected = region.expected(components, current.nuisance());
        for (int i = 0; i < components.size() && components.size() > 1; i++) {
            Component c = components.get(i);
            Fit best = current;
            if (!standsAlone(c, expected)) {
                best = better(best, fit(replaced(components, i), current));
            }
            if (c.profile() != Profile.NOTHING) {
                Component plain = Component.gaussian(c.power(), c.centre(), Math.pow(c.sigmaBins(), 2));
                best = better(best, fit(replaced(components, i, plain), current));
            }
            if (best.cost() != current.cost()) {
                return best;
            }
        }
        return current;
    }

    /** Tells whether a narrow component is so plainly needed that trying without it would be wasted time. */
    private boolean standsAlone(Component component, double[] expected) {
        int bin = Math.max(
                0,
                Math.min(
                        expected.length - 1,
                        (int) Math.round(component.centre()) - region.bins().from()));
        double others =
                Math.max(region.floor()[bin], expected[bin] - region.shapes().values(component, region.bins())[bin]);
        double ratio = region.power()[bin] / others;
        return component.sigmaBins() < 0.3
                && ratio > 5
                && BoxScan.gain(ratio, region.noise().shape(1)) > 4 * thresholdNats;
    }

    private static List<Component> replaced(List<Component> components, int index, Component... additions) {
        List<Component> result = new ArrayList<>(components);
        if (index >= 0) {
            result.remove(index);
        }
        Collections.addAll(result, additions);
        return result;
    }
}
