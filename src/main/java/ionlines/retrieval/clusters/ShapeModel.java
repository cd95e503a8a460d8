package ionlines.retrieval.clusters;

import ionlines.linalg.Cholesky;
import ionlines.linalg.Likelihood;
import ionlines.retrieval.BinRange;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A likelihood whose parameters are those of some lines, followed by standard normal nuisance parameters. */
public abstract class ShapeModel implements Likelihood {
    private final List<Shape> layout;
    private final double[] start;
    private final double[] lower;
    private final double[] upper;

    /** Starts from the given values, and keeps the centres within the given bins. */
    protected ShapeModel(List<Shape> layout, double[] nuisance, BinRange centres) {
        this.layout = layout;
        int at = firstParameter(layout, layout.size());
        start = new double[at + nuisance.length];
        System.arraycopy(nuisance, 0, start, at, nuisance.length);
        lower = new double[start.length];
        upper = new double[start.length];
        Arrays.fill(lower, -30);
        Arrays.fill(upper, 30);
        at = 0;
        for (Shape shape : layout) {
            shape.writeParameters(start, at);
            bound(at, start[at++] - 15, start[at - 1] + 15);
            bound(at++, centres.from() - 0.5, centres.to() - 0.5);
            bound(at++, Shape.WIDTH_OFFSET_BINS, Math.max(1, centres.count() / 2.0));
            for (Profile.Extra extra : shape.profile().extras) {
                double unit = extra.length ? centres.count() : 1;
                bound(at++, extra.least * unit, extra.most * unit);
            }
        }
    }

    private void bound(int parameter, double least, double most) {
        lower[parameter] = least;
        upper[parameter] = most;
    }

    public static int firstParameter(List<Shape> shapes, int index) {
        int at = 0;
        for (int i = 0; i < index; i++) {
            at += shapes.get(i).parameterCount();
        }
        return at;
    }

    public final double[] start() {
        return start;
    }

    public final List<Shape> shapes(double[] parameters) {
        List<Shape> shapes = new ArrayList<>();
        int at = 0;
        for (Shape shape : layout) {
            shapes.add(shape.withParameters(parameters, at));
            at += shape.parameterCount();
        }
        return shapes;
    }

    final double[] nuisance(double[] parameters) {
        return Arrays.copyOfRange(parameters, firstParameter(layout, layout.size()), parameters.length);
    }

    /** Inverts the information, which it spoils. The bounds limit the error of a parameter that the data leave free. */
    public final double[][] covariance(double[][] information) {
        for (int i = 0; i < information.length; i++) {
            information[i][i] += 1 / ((upper[i] - lower[i]) * (upper[i] - lower[i]));
        }
        return Cholesky.ofSemidefinite(information).inverse();
    }

    @Override
    public final double lowerBound(int parameter) {
        return lower[parameter];
    }

    @Override
    public final double upperBound(int parameter) {
        return upper[parameter];
    }
}
