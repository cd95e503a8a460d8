package ionlines.retrieval.clusters;

import ionlines.linalg.Scoring;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The gamma likelihood of a cluster's bins, weighted down for the correlation that the window brings. */
final class PeriodogramModel extends ShapeModel {
    /** Leaves each parameter within a tenth of its own error, and usually far nearer. */
    private static final double TOLERANCE_NATS = 5e-3;

    /** A profile's parameters trade against each other, and creep on long after the line's figures have settled. */
    private static final double PROFILE_TOLERANCE_NATS = 0.3;

    private static final int MAX_STEPS = 30;

    private final Cluster cluster;
    private final boolean gaussians;
    /** A fit comes back to the cheapest place that it has seen, for the slope and for its result. */
    private @Nullable ClusterFit cheapest;

    private double[] cheapestAt = {};

    PeriodogramModel(Cluster cluster, List<Shape> shapes, double[] nuisance) {
        super(shapes, nuisance, cluster.bins());
        this.cluster = cluster;
        boolean all = true;
        for (Shape shape : shapes) {
            all &= shape.isGaussian();
        }
        gaussians = all;
    }

    /** Goes on from an earlier fit. */
    PeriodogramModel(ClusterFit fit) {
        this(fit.cluster(), fit.shapes(), fit.nuisance());
        cheapest = fit;
        cheapestAt = start();
    }

    ClusterFit fit() {
        return fit(TOLERANCE_NATS, Double.POSITIVE_INFINITY);
    }

    /** Fits only as far as it takes to tell whether the cost comes under {@code goal}. */
    ClusterFit trial(double goal) {
        return fit(10 * TOLERANCE_NATS, goal);
    }

    private ClusterFit fit(double toleranceNats, double goal) {
        return at(Scoring.minimise(this, start(), gaussians ? toleranceNats : PROFILE_TOLERANCE_NATS, MAX_STEPS, goal)
                .parameters());
    }

    private ClusterFit at(double[] parameters) {
        if (cheapest != null && Arrays.equals(parameters, cheapestAt)) {
            return cheapest;
        }
        ClusterFit fit = new ClusterFit(cluster, shapes(parameters), nuisance(parameters));
        if (cheapest == null || fit.cost() < cheapest.cost()) {
            cheapest = fit;
            cheapestAt = parameters;
        }
        return fit;
    }

    @Override
    public double cost(double[] parameters) {
        return at(parameters).cost();
    }

    @Override
    public Slope slope(double[] parameters) {
        return at(parameters).expectation().linear().slope();
    }
}
