package ionlines.retrieval.clusters;

import ionlines.linalg.Likelihood.Slope;
import ionlines.linalg.LogSum;
import ionlines.linalg.Matrices;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What some lines on a floor make of a cluster's bins. The cost, the next step of a fit and the tests of its residuals all
 * read this, so that no line is worked out twice.
 */
final class Expectation {
    /** The model, linear in its parameters. Slopes and residuals count in standard deviations of their bins. */
    record Linear(Curve[] slopes, Curve residual, Slope slope) {}

    private final Cluster cluster;
    private final List<Shape> shapes;
    private final double[] nuisance;
    private final Curve floor;
    /** For each line its values, and its derivatives if they cost little more. */
    private final Curve[][] curves;

    private final Curve sum;
    private final double cost;
    private @Nullable Linear linear;

    Expectation(Cluster cluster, List<Shape> shapes, double[] nuisance) {
        this.cluster = cluster;
        this.shapes = shapes;
        this.nuisance = nuisance;
        floor = new Curve(cluster.bins().from(), cluster.floor(nuisance));
        curves = new Curve[shapes.size()][];
        for (int i = 0; i < curves.length; i++) {
            Shape shape = shapes.get(i);
            curves[i] = cluster.curves(shape, shape.isGaussian() ? Shape.CORE_PARAMETERS : 1);
        }
        sum = sumWithout(-1);
        cost = costOf(sum);
    }

    private Curve sumWithout(int index) {
        Curve total = floor.copy();
        Matrices.addScaled(total.values(), 1, cluster.others());
        for (int i = 0; i < curves.length; i++) {
            if (i != index) {
                line(i).addTo(total, 1);
            }
        }
        return total;
    }

    private double costOf(Curve expected) {
        return cluster.noise().shapePerBin() * LogSum.gammaDeviance(cluster.power(), expected.values())
                + Matrices.dot(nuisance, nuisance) / 2;
    }

    /** Returns the cost if one line is gone and all else stays. */
    double costWithout(int index) {
        return costOf(sumWithout(index));
    }

    double cost() {
        return cost;
    }

    Curve line(int index) {
        return curves[index][0];
    }

    Curve sum() {
        return sum;
    }

    Linear linear() {
        if (linear == null) {
            double root = Math.sqrt(cluster.noise().shapePerBin());
            Curve weights = sum.dividing(root);
            Curve residual =
                    new Curve(sum.from(), cluster.power()).copy().times(weights).plus(-root);
            Curve[] slopes = slopes();
            for (Curve slope : slopes) {
                slope.times(weights);
            }
            linear = new Linear(slopes, residual, slope(slopes, residual));
        }
        return linear;
    }

    private Curve[] slopes() {
        Curve[] slopes = new Curve[ShapeModel.firstParameter(shapes, shapes.size()) + nuisance.length];
        int at = 0;
        for (int i = 0; i < curves.length; i++) {
            int count = shapes.get(i).parameterCount();
            System.arraycopy(
                    curves[i].length == count ? curves[i] : cluster.curves(shapes.get(i), count), 0, slopes, at, count);
            slopes[at] = line(i).copy();
            at += count;
        }
        for (double[] error : cluster.floorErrors()) {
            slopes[at++] = new Curve(sum.from(), error).copy().times(floor);
        }
        return slopes;
    }

    private Slope slope(Curve[] slopes, Curve residual) {
        double[] gradient = residual.dots(slopes, slopes.length);
        Matrices.scale(gradient, -1);
        double[][] information = new double[slopes.length][];
        for (int i = 0; i < slopes.length; i++) {
            information[i] = slopes[i].dots(slopes, i + 1);
            for (int j = 0; j < i; j++) {
                information[j][i] = information[i][j];
            }
        }
        for (int m = 0, i = slopes.length - nuisance.length; m < nuisance.length; m++, i++) {
            gradient[i] += nuisance[m];
            information[i][i] += 1;
        }
        return new Slope(gradient, information);
    }
}
