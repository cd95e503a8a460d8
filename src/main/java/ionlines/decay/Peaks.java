package ionlines.decay;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Turns the poles of a window into one line per peak. Real lines are not Lorentzian, so a strong one takes several
 * poles, which overlap and differ in width. The two of a true doublet are of one width, or lie apart.
 */
final class Peaks {
    /** How far from a misshapen line its further poles may lie, beyond their half widths. */
    private static final double SKIRT_BINS = 1.5;

    private final WindowModel model;
    private final PoleFit fit;
    private final List<DampedLine> single;

    private Peaks(WindowModel model, PoleFit fit) {
        this.model = model;
        this.fit = fit;
        double errorScale = fit.leavesOnlyNoise() ? 1 : Math.sqrt(fit.misfit());
        single = IntStream.range(0, fit.poles().size())
                .mapToObj(j -> fit.line(j, errorScale))
                .toList();
    }

    static List<DampedLine> of(WindowModel model, PoleFit fit) {
        Peaks peaks = new Peaks(model, fit);
        List<List<Integer>> groups = new ArrayList<>();
        List<Integer> tallestFirst = IntStream.range(0, fit.poles().size())
                .boxed()
                .sorted(Comparator.comparingDouble(j -> -fit.height(j)))
                .toList();
        for (int j : tallestFirst) {
            groups.stream()
                    .filter(group -> peaks.belongs(j, group))
                    .min(Comparator.comparingDouble(group -> peaks.distance(j, group.get(0))))
                    .ifPresentOrElse(group -> group.add(j), () -> groups.add(new ArrayList<>(List.of(j))));
        }
        return groups.stream()
                .map(peaks::line)
                .sorted(Comparator.comparingDouble(DampedLine::bin))
                .toList();
    }

    private double distance(int i, int j) {
        return Math.abs(single.get(i).bin() - single.get(j).bin());
    }

    private boolean belongs(int j, List<Integer> group) {
        int main = group.get(0);
        DampedLine a = single.get(main);
        DampedLine b = single.get(j);
        double distance = distance(main, j);
        double widths = a.pole().halfWidthBins() + b.pole().halfWidthBins();
        // A much broader pole of like height is a line of its own, on which the narrow one stands.
        boolean pedestal = Math.abs(a.pole().halfWidthBins() - b.pole().halfWidthBins()) > 3
                && fit.height(j) > 0.2 * fit.height(main);
        double decayDoubt = Math.min(1, 3 * Math.hypot(a.decaySigma(), b.decaySigma()));
        boolean alike = Math.abs(a.decay() - b.decay()) < 0.25 * Math.max(a.decay(), b.decay()) + decayDoubt;
        boolean apart = distance > Math.max(0.4 * widths, 5 * Math.hypot(a.binSigma(), b.binSigma()));
        // Beside a line that is already known to be misshapen, a weak pole is more of the same.
        boolean credible = group.size() == 1 || fit.height(j) > 0.3 * fit.height(main);
        if (pedestal || (alike && apart && credible)) {
            return false;
        }
        double skirt = group.stream().mapToDouble(fit::amplitude).sum()
                / Math.hypot(2 * Math.PI * distance, Math.max(1, a.decay()));
        return distance < Math.max(0.15, 0.8 * widths) || (distance < SKIRT_BINS + widths && fit.height(j) < skirt);
    }

    /** Several poles are summed up by the one that comes nearest to their sum. Its misfit enlarges the errors. */
    private DampedLine line(List<Integer> group) {
        if (group.size() == 1) {
            return single.get(group.get(0));
        }
        PoleFit one =
                PoleFit.refined(model.with(fit.sum(group)), List.of(fit.poles().get(group.get(0))));
        return one.line(0, Math.sqrt(Math.max(1, fit.misfit()) + 2 * one.cost() / (4 * group.size())));
    }
}
