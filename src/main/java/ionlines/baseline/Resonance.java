package ionlines.baseline;

import ionlines.linalg.Cholesky;
import ionlines.linalg.Likelihood;
import ionlines.linalg.Matrices;
import ionlines.linalg.Scoring;
import java.util.Arrays;
import java.util.List;

/**
 * The logarithm of a floor with a Lorentzian resonance on it. Taking this out first lets the smoother stay stiff, which
 * keeps broad lines out of the baseline; whatever a real resonator does beyond it is left to the smoother.
 */
final class Resonance implements Likelihood {
    /** Nats that the three parameters must gain. */
    private static final double WORTH_NATS = 8;

    private static final double MAX_LOG_HEIGHT = 12;

    /** The smoother takes up what is left, and each refit goes on from here. */
    private static final double TOLERANCE_NATS = 0.02;

    private static final int MAX_STEPS = 60;

    private final double[] y;
    private final Smoother smoother;
    private final double minHalfWidth;

    /** The parameters are the log of the peak over the floor, the centre, and the log of the half width, in points. */
    Resonance(double[] y, Smoother smoother, double minHalfWidth) {
        this.y = y;
        this.smoother = smoother;
        this.minHalfWidth = minHalfWidth;
    }

    /** Returns the best fit from the given starts, or parameters of zero height if the data show no resonance. */
    double[] fit(List<double[]> starts) {
        double[] best = {0, 0, Math.log(y.length)};
        double bestCost = cost(best) - WORTH_NATS;
        for (double[] start : starts) {
            Scoring.Minimum minimum = Scoring.minimise(this, start, TOLERANCE_NATS, MAX_STEPS);
            if (minimum.cost() < bestCost) {
                best = minimum.parameters();
                bestCost = minimum.cost();
            }
        }
        return best;
    }

    /** Returns y less the resonance. */
    double[] removed(double[] parameters) {
        double height = Math.expm1(parameters[0]);
        double halfWidth = Math.exp(parameters[2]);
        if (height == 0) {
            return y.clone();
        }
        double[] rest = new double[y.length];
        for (int i = 0; i < y.length; i++) {
            double u = (i - parameters[1]) / halfWidth;
            rest[i] = y[i] - Math.log(1 + height / (1 + u * u));
        }
        return rest;
    }

    private double[][] derivatives(double[] parameters) {
        double height = Math.expm1(parameters[0]);
        double halfWidth = Math.exp(parameters[2]);
        double[][] rows = new double[3][y.length];
        for (int i = 0; i < y.length; i++) {
            double u = (i - parameters[1]) / halfWidth;
            double shape = 1 / (1 + u * u);
            double share = shape / (1 + height * shape);
            rows[0][i] = (height + 1) * share;
            rows[1][i] = 2 * height * share * shape * u / halfWidth;
            rows[2][i] = 2 * height * share * shape * u * u;
        }
        return rows;
    }

    /** Returns curves whose outer products sum to the covariance that the parameters add to the baseline. */
    double[][] errorCurves(double[] parameters) {
        if (parameters[0] == 0) {
            return new double[0][];
        }
        double[][] rough =
                Arrays.stream(derivatives(parameters)).map(smoother::residual).toArray(double[][]::new);
        return Matrices.times(
                Cholesky.ofSemidefinite(slope(parameters).information()).whitener(), rough);
    }

    @Override
    public double cost(double[] parameters) {
        double[] rest = removed(parameters);
        return smoother.weightedDot(rest, smoother.residual(rest)) / 2;
    }

    @Override
    public Slope slope(double[] parameters) {
        double[][] rows = derivatives(parameters);
        double[] rest = removed(parameters);
        double[] gradient = new double[3];
        double[][] information = new double[3][3];
        for (int p = 0; p < 3; p++) {
            double[] rough = smoother.residual(rows[p]);
            gradient[p] = -smoother.weightedDot(rough, rest);
            for (int q = 0; q <= p; q++) {
                information[p][q] = smoother.weightedDot(rough, rows[q]);
                information[q][p] = information[p][q];
            }
            // The bounds are knowledge too, and keep a parameter that the data miss from being infinitely unsure.
            information[p][p] = Math.abs(information[p][p]) + Math.pow(upperBound(p) - lowerBound(p), -2);
        }
        return new Slope(gradient, information);
    }

    @Override
    public double lowerBound(int parameter) {
        return parameter == 0 ? 0 : parameter == 1 ? -y.length : Math.log(minHalfWidth);
    }

    @Override
    public double upperBound(int parameter) {
        return parameter == 0 ? MAX_LOG_HEIGHT : parameter == 1 ? 2.0 * y.length : Math.log(4.0 * y.length);
    }
}
