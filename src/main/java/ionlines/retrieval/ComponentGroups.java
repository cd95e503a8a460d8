package ionlines.retrieval;

import ionlines.dsp.Widths;
import ionlines.linalg.Matrices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Decides which components are one line. Real lines are skewed and have heavy tails, so a good fit may take several
 * components where a physicist sees one peak.
 */
final class ComponentGroups {
    /** Two peaks are separate when the valley between them is this far below the lower one. */
    private static final double DEEP_DIP = 0.25;

    private static final double DIP_NATS = 2;
    /** Widths this many times apart belong to different things, such as a single ion on a beam's band. */
    private static final double OTHER_KIND = 4;

    private final WindowedShapes shapes;
    private final BinRange bins;
    private final double windowSigmaBins;
    private final double shapePerBin;

    ComponentGroups(Region region) {
        shapes = region.shapes();
        bins = region.bins();
        shapePerBin = region.noise().shapePerBin();
        windowSigmaBins = region.noise().bandwidthBins() / Math.sqrt(2 * Math.PI);
    }

    /** Returns the components of each line, by rising frequency. */
    List<List<Component>> of(List<Component> components) {
        double[] total = shapes.values(components, bins);
        List<List<Component>> groups = new ArrayList<>();
        // Tallest first, each to one line only: a pedestal under two lines must not join them.
        List<Component> tallestFirst = components.stream()
                .sorted(Comparator.comparingDouble(c -> -c.power() / seenSigma(c)))
                .toList();
        for (Component component : tallestFirst) {
            groups.stream()
                    .filter(group -> group.stream().anyMatch(other -> oneLine(component, other, total)))
                    .min(Comparator.comparingDouble(group -> Math.abs(centroid(group) - component.centre())))
                    .ifPresentOrElse(
                            group -> group.add(component), () -> groups.add(new ArrayList<>(List.of(component))));
        }
        groups.sort(Comparator.comparingDouble(ComponentGroups::centroid));
        return groups;
    }

    static List<Component> flat(List<List<Component>> groups) {
        List<Component> all = new ArrayList<>();
        groups.forEach(all::addAll);
        return all;
    }

    static double power(List<Component> group) {
        double power = 0;
        for (Component component : group) {
            power += component.power();
        }
        return power;
    }

    static double centroid(List<Component> group) {
        double moment = 0;
        for (Component component : group) {
            moment += component.power() * component.centre();
        }
        return moment / power(group);
    }

    private double seenSigma(Component component) {
        return Math.hypot(component.sigmaBins(), windowSigmaBins);
    }

    private boolean oneLine(Component a, Component b, double[] total) {
        Component narrow = a.sigmaBins() < b.sigmaBins() ? a : b;
        Component wide = a.sigmaBins() < b.sigmaBins() ? b : a;
        double distance = Math.abs(a.centre() - b.centre());
        double widthRatio = seenSigma(wide) / seenSigma(narrow);
        double powerRatio = narrow.power() / wide.power();
        if (distance > 8 * (seenSigma(a) + seenSigma(b))) {
            return false;
        }
        if (widthRatio > OTHER_KIND) {
            boolean pedestal = distance < seenSigma(wide) && powerRatio > (narrow.sigmaBins() < 0.5 ? 10 : 0.3);
            boolean cusp = distance < seenSigma(narrow) && narrow.sigmaBins() >= 1;
            return pedestal || cusp || (narrow.sigmaBins() >= 1 && powerRatio > 1 && !hasDip(a, b, total));
        }
        // Ions in one ring have much the same spread, so a shoulder of the same width is another ion, unless it takes
        // further components to join the two: then they are all stones in one tail.
        double[] pair = shapes.values(List.of(a, b), bins);
        double outwards = Math.copySign(seenSigma(wide), wide.centre() - narrow.centre());
        boolean shoulder = widthRatio < 1.5
                && distance > 0.9 * (seenSigma(a) + seenSigma(b))
                && DoubleStream.of(narrow.centre(), (a.centre() + b.centre()) / 2, wide.centre() + outwards)
                        .allMatch(at -> pair[index(at)] > 0.9 * total[index(at)]);
        return !shoulder && !hasDip(a, b, total);
    }

    private int index(double position) {
        return Math.max(0, Math.min(bins.count() - 1, (int) Math.round(position) - bins.from()));
    }

    private boolean hasDip(Component a, Component b, double[] total) {
        int from = index(Math.min(a.centre(), b.centre()));
        int to = index(Math.max(a.centre(), b.centre()));
        double depth = 1;
        for (int k = from; k <= to; k++) {
            depth = Math.min(depth, total[k] / Math.min(total[from], total[to]));
        }
        // A shallow valley counts only if it is too deep for speckle.
        double shape = shapePerBin * 2 * Math.min(seenSigma(a), seenSigma(b));
        return depth < DEEP_DIP || BoxScan.gain(depth, shape, shape) > DIP_NATS;
    }

    /**
     * Sums up the components of one line.
     *
     * @param covariance of all parameters of the fit
     * @param firstParameter where this line's parameters start in it
     */
    FoundLine line(List<Component> group, double[][] covariance, int firstParameter, boolean resolved) {
        double power = power(group);
        double centroid = centroid(group);
        double[][] gradients = Matrices.zeros(2, covariance.length);
        int at = firstParameter;
        for (Component component : group) {
            double share = component.power() / power;
            gradients[0][at] = share * (component.centre() - centroid);
            gradients[0][at + 1] = share;
            gradients[1][at] = component.power();
            at += component.parameterCount();
        }
        double[][] errors = Matrices.sandwich(gradients, covariance);
        // An area of few independent values has a long upper tail, which its curvature does not show.
        double skew = 1 + Math.min(0.35, 2 * errors[1][1] / (power * power));
        // Likewise, a line that came out too narrow by chance would claim too exact a centre.
        double width = group.get(0).parameters()[2];
        double widthDoubt = covariance[firstParameter + 2][firstParameter + 2] / (width * width);
        double vagueness = Component.isOneGaussian(group) ? 1 + Math.min(0.6, 3 * widthDoubt) : 1;
        return new FoundLine(
                centroid,
                vagueness * Math.sqrt(Math.abs(errors[0][0])),
                resolved ? fwhmBins(group) : 0,
                power,
                skew * Math.sqrt(Math.abs(errors[1][1])),
                peak(group),
                false);
    }

    static int parameterCount(List<Component> group) {
        int count = 0;
        for (Component component : group) {
            count += component.parameterCount();
        }
        return count;
    }

    double peak(List<Component> group) {
        return Matrices.max(shapes.values(group, bins));
    }

    /** Returns the width of the line itself, without the window's. */
    double fwhmBins(List<Component> group) {
        Component first = group.get(0);
        if (group.size() == 1 && first.profile() != Component.Profile.RECTANGLE) {
            return Widths.FWHM_PER_SIGMA * first.sigmaBins();
        }
        // Magnified until the window's width no longer matters, and read off there.
        double widest = group.stream().mapToDouble(Component::sigmaBins).max().orElseThrow();
        double centroid = centroid(group);
        double reach = group.stream()
                        .mapToDouble(c -> Math.abs(c.centre() - centroid))
                        .max()
                        .orElseThrow()
                + 2 * widest;
        double zoom = 500 / (reach + 1e-3);
        List<Component> magnified = group.stream()
                .map(c -> new Component(
                        c.power(),
                        (c.centre() - centroid) * zoom,
                        c.variance() * zoom * zoom,
                        c.profile(),
                        c.extraBins() * zoom))
                .toList();
        double[] values = shapes.values(magnified, new BinRange(-500, 500));
        double half = Arrays.stream(values).max().orElseThrow() / 2;
        int[] above =
                IntStream.range(0, values.length).filter(k -> values[k] >= half).toArray();
        return (above[above.length - 1] - above[0] + 1) / zoom;
    }
}
