package ionlines.retrieval.clusters;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * The lines of a cluster at the likelihood's maximum.
 *
 * @param nuisance how far the floor has moved along each of its error curves
 */
public record ClusterFit(Cluster cluster, List<Shape> shapes, double[] nuisance, Expectation expectation) {
    /** Two Gaussians closer than this many times the geometric mean of their widths are the core and halo of one line. */
    private static final double RESOLVED_SIGMAS = 1.5;
    /** Neighbours in one ring, and the humps of one beam, have the same width within this factor. */
    private static final double SAME_WIDTH = 1.5;
    /** Widths this many times apart belong to different things, such as a single ion on a beam's band. */
    private static final double OTHER_WIDTH = 4;
    /** A valley goes down to this share of the lower peak. Gaussians that imitate a slope have shallower ones. */
    private static final double VALLEY_SHARE = 0.5;

    private static final double LOOSE_LOG_SIGMA = 0.3;

    ClusterFit(Cluster cluster, List<Shape> shapes, double[] nuisance) {
        this(cluster, shapes, nuisance, new Expectation(cluster, shapes, nuisance));
    }

    public static ClusterFit of(Cluster cluster, List<Shape> start) {
        return new PeriodogramModel(cluster, start, new double[cluster.floorErrors().length]).fit();
    }

    /** Returns the negative logarithm of the likelihood, in nats. */
    double cost() {
        return expectation.cost();
    }

    PeriodogramModel model() {
        return new PeriodogramModel(this);
    }

    ClusterFit sorted() {
        List<Shape> sorted = new ArrayList<>(shapes);
        sorted.sort(Comparator.comparingDouble(Shape::centre));
        return new ClusterFit(cluster, sorted, nuisance);
    }

    /** Takes a trial's fit to the end. */
    ClusterFit polished() {
        return model().fit();
    }

    /** Fits other shapes in the place of {@code count} from {@code index} on; see {@link PeriodogramModel#trial}. */
    ClusterFit tryInstead(int index, int count, List<Shape> others, double goal) {
        List<Shape> changed = new ArrayList<>(shapes);
        changed.subList(index, index + count).clear();
        changed.addAll(index, others);
        return new PeriodogramModel(cluster, changed, nuisance).trial(goal);
    }

    /** Returns the same fit on a floor whose height is free, because tails without end have lifted it. */
    ClusterFit onLooseFloor() {
        double[][] errors = Arrays.copyOf(cluster.floorErrors(), nuisance.length + 1);
        errors[nuisance.length] = new double[cluster.bins().count()];
        Arrays.fill(errors[nuisance.length], LOOSE_LOG_SIGMA);
        Cluster loose = new Cluster(
                cluster.bins(),
                cluster.power(),
                cluster.floor(),
                errors,
                cluster.others(),
                cluster.noise(),
                cluster.response());
        return new ClusterFit(loose, shapes, Arrays.copyOf(nuisance, errors.length));
    }

    /** Tells whether a shape is far enough from all others to be a line of its own. */
    boolean isResolved(int index) {
        Shape own = shapes.get(index);
        for (int i = 0; i < shapes.size(); i++) {
            double least = RESOLVED_SIGMAS
                    * Math.sqrt(Math.sqrt(own.variance() * shapes.get(i).variance()));
            if (i != index && Math.abs(own.centre() - shapes.get(i).centre()) <= least) {
                return false;
            }
        }
        return true;
    }

    boolean sameWidth(int one, int other) {
        return Math.abs(Math.log(
                        shapes.get(one).offsetWidth() / shapes.get(other).offsetWidth()))
                < Math.log(SAME_WIDTH);
    }

    /** Tells whether two shapes are plainly two things: there is a valley, or the second is a spike on the first. */
    boolean standApart(int first, int second) {
        Shape spike = shapes.get(second);
        return (spike.isGaussian() && shapes.get(first).sigmaBins() > OTHER_WIDTH * spike.offsetWidth())
                || hasValley(first, second);
    }

    /** Tells whether the sum of two shapes dips between their centres. */
    boolean hasValley(int first, int second) {
        Shape a = shapes.get(first);
        Shape b = shapes.get(second);
        Curve one = expectation.line(first);
        Curve other = expectation.line(second);
        int from = (int) Math.round(Math.min(a.centre(), b.centre()));
        int to = (int) Math.round(Math.max(a.centre(), b.centre()));
        double lowerEnd = Math.min(one.at(from) + other.at(from), one.at(to) + other.at(to));
        for (int bin = from + 1; bin < to; bin++) {
            if (one.at(bin) + other.at(bin) < VALLEY_SHARE * lowerEnd) {
                return true;
            }
        }
        return false;
    }
}
