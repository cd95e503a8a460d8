package ionlines.retrieval.clusters;

import ionlines.linalg.LogSum;
import ionlines.linalg.Matrices;
import ionlines.linalg.Scoring;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/** The gamma likelihood of a cluster's bins, weighted down for the correlation that the window brings. */
final class PeriodogramModel extends ShapeModel {
    /** Leaves each parameter within a tenth of its own error, and usually far nearer. */
    private static final double TOLERANCE_NATS = 5e-3;

    /** A profile's parameters trade against each other, and creep on long after the line's figures have settled. */
    private static final double PROFILE_TOLERANCE_NATS = 0.3;

    private static final int MAX_STEPS = 30;

    /**
     * The model, linear in its parameters. Slopes and residuals count in standard deviations of their bins.
     *
     * @param lines what each line adds to the bins
     */
    record Linear(List<Curve> lines, Curve expected, List<Curve> slopes, Curve residual) {}

    private final Cluster cluster;
    private final boolean gaussians;

    PeriodogramModel(Cluster cluster, List<Shape> shapes, double[] nuisance) {
        super(shapes, nuisance, cluster.bins());
        this.cluster = cluster;
        gaussians = shapes.stream().allMatch(Shape::isGaussian);
    }

    ClusterFit fit() {
        return fit(TOLERANCE_NATS, Double.POSITIVE_INFINITY);
    }

    /** Fits only as far as it takes to tell whether the cost comes under {@code goal}. */
    ClusterFit trial(double goal) {
        return fit(10 * TOLERANCE_NATS, goal);
    }

    private ClusterFit fit(double toleranceNats, double goal) {
        Scoring.Minimum best =
                Scoring.minimise(this, start(), gaussians ? toleranceNats : PROFILE_TOLERANCE_NATS, MAX_STEPS, goal);
        return new ClusterFit(cluster, shapes(best.parameters()), nuisance(best.parameters()), best.cost());
    }

    @Override
    public double cost(double[] parameters) {
        double[] nuisance = nuisance(parameters);
        Curve expected = background(cluster.floor(nuisance));
        for (Shape shape : shapes(parameters)) {
            cluster.curves(shape, 1)[0].addTo(expected, 1);
        }
        return cluster.noise().shapePerBin() * LogSum.gammaDeviance(cluster.power(), expected.values())
                + Matrices.dot(nuisance, nuisance) / 2;
    }

    private Curve background(double[] floor) {
        double[] sum = Arrays.copyOf(floor, floor.length);
        Matrices.addScaled(sum, 1, cluster.others());
        return new Curve(cluster.bins().from(), sum);
    }

    Linear linear(double[] parameters) {
        int from = cluster.bins().from();
        Curve floor = new Curve(from, cluster.floor(nuisance(parameters)));
        Curve expected = background(floor.values());
        List<Curve> lines = new ArrayList<>();
        List<Curve> slopes = new ArrayList<>();
        for (Shape shape : shapes(parameters)) {
            Curve[] curves = cluster.curves(shape, shape.parameterCount());
            curves[0].addTo(expected, 1);
            lines.add(curves[0].copy());
            Collections.addAll(slopes, curves);
        }
        for (double[] error : cluster.floorErrors()) {
            slopes.add(new Curve(from, error).copy().times(floor));
        }
        double root = Math.sqrt(cluster.noise().shapePerBin());
        Curve weights = expected.dividing(root);
        Curve residual = new Curve(from, cluster.power()).copy().times(weights).plus(-root);
        for (Curve slope : slopes) {
            slope.times(weights);
        }
        return new Linear(lines, expected, slopes, residual);
    }

    @Override
    public Slope slope(double[] parameters) {
        return slope(linear(parameters), parameters);
    }

    Slope slope(Linear linear, double[] parameters) {
        int size = parameters.length;
        Slope slope = new Slope(new double[size], Matrices.zeros(size, size));
        for (int i = 0; i < size; i++) {
            Curve row = linear.slopes().get(i);
            slope.gradient()[i] = -row.dot(linear.residual());
            for (int j = 0; j <= i; j++) {
                slope.information()[i][j] = row.dot(linear.slopes().get(j));
                slope.information()[j][i] = slope.information()[i][j];
            }
            if (i >= size - cluster.floorErrors().length) {
                slope.gradient()[i] += parameters[i];
                slope.information()[i][i] += 1;
            }
        }
        return slope;
    }
}
