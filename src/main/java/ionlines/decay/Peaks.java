package ionlines.decay;

import ionlines.decay.Shape.Feature;
import ionlines.model.LineFlag;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Turns the shapes of a window into one line per peak. A strong real line follows none of the shapes, so it takes
 * further poles, which overlap it and differ from it in width. True neighbours are of one width, or lie apart, or
 * leave only noise where one line does not.
 */
final class Peaks {
    /** How far from a misshapen line its further poles may lie, beyond their half widths. */
    private static final double SKIRT_BINS = 1.5;

    /** The further poles of a misshapen line lie within its width and the resolution, which is this. */
    private static final double APART_BINS = 0.5;

    /** A series of ever finer corrections does not drop from so many nats straight to the noise. */
    private static final double DECISIVE_NATS = 1e5;

    /** Three poles or more can imitate any line, but then they trade amplitudes and know them worse than this. */
    private static final double CHAIN_ERROR = 0.02;

    private final WindowFit fit;
    private final Prices prices;
    private final List<DampedLine> single = new ArrayList<>();
    private final double[] middles;

    private Peaks(WindowFit fit, Prices prices) {
        this.prices = prices;
        this.fit = fit;
        middles = new double[fit.size()];
        for (int j = 0; j < fit.size(); j++) {
            middles[j] = fit.shape(j).middleBin();
            double misfit = misfitAround(j);
            DampedLine line = fit.line(j, Math.sqrt(misfit));
            boolean doubtful = misfit > 1 || Tangles.cancels(fit, j) || isOnSharpHump(j);
            single.add(doubtful ? line.flagged(LineFlag.MISFIT) : line);
        }
    }

    static List<Peak> of(WindowFit fit, Prices prices) {
        Peaks peaks = new Peaks(fit, prices);
        List<List<Integer>> groups = new ArrayList<>();
        List<Integer> tallestFirst = IntStream.range(0, fit.size())
                .boxed()
                .sorted(Comparator.comparingDouble(j -> -fit.height(j)))
                .toList();
        for (int j : tallestFirst) {
            groups.stream()
                    .filter(group -> peaks.belongs(j, group))
                    .min(Comparator.comparingDouble(group -> peaks.distance(j, group.get(0))))
                    .ifPresentOrElse(group -> group.add(j), () -> groups.add(new ArrayList<>(List.of(j))));
        }
        List<Peak> found = new ArrayList<>();
        groups.forEach(group -> found.addAll(peaks.resolved(group)));
        return withSatellitesFlagged(found);
    }

    private List<Peak> resolved(List<Integer> group) {
        List<Peak> each = group.stream()
                .map(j -> new Peak(single.get(j), parts(List.of(j)), List.of(), departure(j, 0, fit.nats(j))))
                .toList();
        if (group.size() == 1) {
            return each;
        }
        double leastLoss = leastLoss(group);
        if (leastLoss < prices.lineNats()) {
            return List.of(merged(group, LineFlag.MISFIT, List.of()));
        }
        return leastLoss > DECISIVE_NATS || lieApart(group) ? each : List.of(merged(group, LineFlag.BLEND, each));
    }

    /** What lies under the skirt of a line that is not understood may be a part of it. */
    private static List<Peak> withSatellitesFlagged(List<Peak> peaks) {
        List<DampedLine> misfits =
                peaks.stream().map(Peak::line).filter(DampedLine::misfit).toList();
        List<Peak> flagged = new ArrayList<>();
        for (Peak peak : peaks) {
            DampedLine line = peak.line();
            boolean satellite = misfits.stream()
                    .filter(main -> !main.equals(line))
                    .anyMatch(main ->
                            line.height() < skirt(main.amplitude(), main.shape(), main.middleBin() - line.middleBin()));
            flagged.add(
                    satellite
                            ? new Peak(
                                    line.flagged(LineFlag.MISFIT),
                                    peak.parts(),
                                    peak.blended(),
                                    Double.POSITIVE_INFINITY)
                            : peak);
        }
        return flagged;
    }

    private static double skirt(double amplitude, Shape shape, double distanceBins) {
        return amplitude / Math.hypot(2 * Math.PI * distanceBins, Math.max(1, shape.likeDecay()));
    }

    private List<Oscillation> parts(List<Integer> group) {
        return group.stream()
                .map(j -> fit.oscillation(j).times(fit.window().unit()))
                .toList();
    }

    /** Returns the residual's power over the noise's, in the window or under the line, or one if both are as usual. */
    private double misfitAround(int j) {
        WindowFit.Left left = fit.leftUnder(j);
        return Math.max(left.isNoise() ? 1 : left.nats() / left.bins(), fit.leavesOnlyNoise() ? 1 : fit.misfit());
    }

    private double distance(int i, int j) {
        return Math.abs(middles[i] - middles[j]);
    }

    private boolean belongs(int j, List<Integer> group) {
        int main = group.get(0);
        DampedLine a = single.get(main);
        DampedLine b = single.get(j);
        double decayA = a.shape().likeDecay();
        double decayB = b.shape().likeDecay();
        double distance = distance(main, j);
        double widths = (decayA + decayB) / (2 * Math.PI);
        // A much broader pole of like height is a line of its own, on which the narrow one stands.
        boolean pedestal = Math.abs(decayA - decayB) > 2 * Math.PI * 3 && fit.height(j) > 0.2 * fit.height(main);
        double decayDoubt = Math.min(1, 3 * Math.hypot(a.decaySigma(), b.decaySigma()));
        boolean alike = Math.abs(decayA - decayB) < 0.25 * Math.max(decayA, decayB) + decayDoubt;
        boolean apart =
                distance > Math.max(Math.max(APART_BINS, 0.4 * widths), 5 * Math.hypot(a.binSigma(), b.binSigma()));
        // Beside a line that is already known to be misshapen, a weak pole is more of the same.
        boolean credible = group.size() == 1 || fit.height(j) > 0.3 * fit.height(main);
        if (pedestal || (alike && apart && credible)) {
            return false;
        }
        double skirt = skirt(group.stream().mapToDouble(fit::amplitude).sum(), fit.shape(main), distance);
        return distance < APART_BINS + 0.8 * widths || (distance < SKIRT_BINS + widths && fit.height(j) < skirt);
    }

    private boolean lieApart(List<Integer> group) {
        for (int i : group) {
            for (int j : group) {
                double widths = fit.shape(i).halfWidthBins() + fit.shape(j).halfWidthBins();
                if (i < j && distance(i, j) < widths + APART_BINS) {
                    return false;
                }
            }
        }
        return true;
    }

    /**
     * Returns the least that is lost without one of a group's shapes, if the others may drift and dephase. It is zero
     * for a group that is plainly one misshapen line.
     */
    private double leastLoss(List<Integer> group) {
        for (int j : group) {
            if (single.get(j).misfit()
                    || fit.shape(j).isCurved()
                    || (group.size() > 2 && fit.amplitudeError(j) > CHAIN_ERROR)) {
                return 0;
            }
        }
        Window alone = fit.window().holding(fit.sum(group));
        double least = Double.POSITIVE_INFINITY;
        for (int left : group.subList(1, group.size())) {
            List<Shape> others = group.stream()
                    .filter(j -> j != left)
                    .map(j -> fit.shape(j).loosened())
                    .toList();
            least = Math.min(
                    least,
                    WindowFit.rough(alone, others, Double.POSITIVE_INFINITY).cost());
        }
        return least;
    }

    /** Several shapes are summed up by the one that comes nearest to their sum. Its misfit enlarges the errors. */
    private Peak merged(List<Integer> group, LineFlag flag, List<Peak> blended) {
        Window alone = fit.window().holding(fit.sum(group));
        WindowFit one = WindowFit.refined(alone, List.of(fit.shape(group.get(0)).loosened()));
        for (Feature feature : List.of(Feature.DRIFT, Feature.DEPHASING)) {
            if (one.shape(0).has(feature)) {
                WindowFit plainer =
                        WindowFit.refined(alone, List.of(one.shape(0).without(feature)));
                // A feature that leaves more than it explains is not what is the matter with the line.
                one = plainer.cost() < 2 * one.cost() + prices.of(one.shape(0), feature) ? plainer : one;
            }
        }
        DampedLine line =
                one.cost() < prices.lineNats() && !single.get(group.get(0)).misfit()
                        ? one.line(0, 1)
                        : one.line(0, Math.sqrt(shortfall(one, group))).flagged(flag);
        return new Peak(line, parts(group), blended, departure(group.get(0), one.cost(), one.nats(0)));
    }

    /** Returns the share of a line's energy that is left by the fit, and by putting one shape for several. */
    private double departure(int main, double mergedNats, double lineNats) {
        boolean sure = !(mergedNats == 0 && Tangles.cancels(fit, main)) && !isOnSharpHump(main);
        return sure
                ? (mergedNats + Math.max(0, fit.leftUnder(main).excessNats())) / lineNats
                : Double.POSITIVE_INFINITY;
    }

    private boolean isOnSharpHump(int j) {
        return NoiseHump.isSharpAt(
                fit.window(), (int) Math.round(middles[j]) - fit.window().firstBin());
    }

    /** What the one shape leaves is shared among the group's parameters, as if it were their noise. */
    private double shortfall(WindowFit one, List<Integer> group) {
        return Math.max(1, fit.misfit()) + 2 * one.cost() / (4 * group.size());
    }
}
