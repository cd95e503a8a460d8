package ionlines.baseline;

import ionlines.linalg.Cholesky;
import ionlines.linalg.Likelihood;
import ionlines.linalg.Matrices;
import ionlines.linalg.Scoring;
import ionlines.linalg.Scoring.Minimum;
import java.util.Arrays;

/**
 * The logarithm of a floor with a Lorentzian resonance and some steps. Taking these out first lets the smoother stay
 * stiff, which keeps broad lines out of the baseline; whatever a real floor does beyond them is left to the smoother.
 *
 * <p>Parameters come in threes: a height, a place and the log of a half width, in points. The first three are the
 * resonance's, whose height is the log of its peak over the floor. Each step is a hyperbolic tangent.
 */
final class Trend implements Likelihood {
    /** What a resonance must gain, which noise does in one frame of a thousand. A step has more places to be. */
    private static final double RESONANCE_NATS = 8;

    private static final double STEP_NATS = 10;
    /** Two shelves. Beyond that the floor is uneven anyway, and the smoother does as well. */
    private static final int MAX_STEPS = 4;
    /** A sharper step looks the same at the points. */
    private static final double MIN_EDGE_POINTS = 0.3;

    private static final double LOW_LOG_HEIGHT = 1;
    private static final double MAX_LOG_HEIGHT = 16;
    /** The smoother takes up what is left, and each refit goes on from here. */
    private static final double TOLERANCE_NATS = 0.05;

    private static final int MAX_ROUNDS = 30;

    /** So many points across the narrowest hump are enough to look for the resonance. */
    private static final int SEARCH_POINTS = 6;

    private final double[] y;
    private final Smoother smoother;
    private final double minWidth;
    /** A fit asks for the cost and then the slope at the same place. */
    private double[] lastParameters = {};

    private double[] lastRest = {};

    /** {@code minWidth} is the full width of the narrowest hump, in points. */
    Trend(double[] y, Smoother smoother, double minWidth) {
        this.y = y;
        this.smoother = smoother;
        this.minWidth = minWidth;
    }

    /**
     * Returns the parameters of what the data show. {@code top} is the highest place, and so much over the rest. No steps
     * are looked for if {@code judge} explains what the resonance leaves.
     */
    double[] find(double[] weights, double top, double height, Smoother judge) {
        double[] level = level(y.length);
        Minimum smooth = withBestResonance(level, roughResonance(weights, top, height));
        Smoother local = Smoothing.even(weights, minWidth);
        if (judge.explains(removed(smooth.parameters()), minWidth)
                || withStep(smooth.parameters(), local, weights).length == 0) {
            return smooth.parameters();
        }
        Minimum stepped = withSteps(smooth, local, weights);
        // A low resonance can stand in for a shelf, and then hides its edges.
        Minimum shelves = smooth.parameters()[0] < LOW_LOG_HEIGHT
                ? withSteps(new Minimum(level, cost(level)), local, weights)
                : stepped;
        double[] best = (price(shelves) < price(stepped) ? shelves : stepped).parameters();
        // Beside a stiff curve, steps improve any uneven floor. They must also beat a curve that is as supple as it
        // likes,
        // which has paid half of their price in its own uncertainty.
        Smoothing supple = new Smoothing(weights, minWidth);
        double gain = supple.leastCost(removed(smooth.parameters())) - supple.leastCost(removed(best));
        return gain > STEP_NATS * (best.length - 3) / 6 ? best : smooth.parameters();
    }

    /** Returns the parameters of no resonance and no steps. */
    static double[] level(int points) {
        return new double[] {0, 0, Math.log(points)};
    }

    static boolean isLevel(double[] parameters) {
        return parameters.length == 3 && parameters[0] == 0;
    }

    /** Looks for the resonance on merged points, from a narrow start and a wide one. */
    private double[] roughResonance(double[] weights, double top, double height) {
        int merged = (int) Math.max(1, Math.min(minWidth, y.length / 20.0) / SEARCH_POINTS);
        double[] means = new double[y.length / merged];
        double[] sums = new double[means.length];
        for (int i = 0; i < means.length; i++) {
            means[i] = Matrices.sum(y, i * merged, (i + 1) * merged) / merged;
            sums[i] = Matrices.sum(weights, i * merged, (i + 1) * merged);
        }
        double place = (top + 0.5) / merged - 0.5;
        double[] found = new Trend(means, Smoothing.even(sums, means.length / 2.0), minWidth / merged)
                .withBestResonance(
                        level(means.length),
                        new double[] {height, place, Math.log(means.length / 20.0)},
                        new double[] {height, place, Math.log(means.length / 5.0)})
                .parameters();
        return new double[] {found[0], (found[1] + 0.5) * merged - 0.5, found[2] + Math.log(merged)};
    }

    private static double price(Minimum fit) {
        return fit.cost() + STEP_NATS * (fit.parameters().length - 3) / 3;
    }

    private Minimum withSteps(Minimum start, Smoother local, double[] weights) {
        Minimum best = start;
        for (Minimum last = start; last.parameters().length < 3 + 3 * MAX_STEPS; ) {
            double[] more = withStep(last.parameters(), local, weights);
            Minimum next = more.length == 0 ? last : withBestResonance(more, tamed(more));
            if (!(price(next) < price(last))) {
                break;
            }
            // One edge of a shelf may gain less than a line would, where both together gain more.
            best = areSteps(next.parameters()) && best.cost() - next.cost() > lineGain(best.parameters(), weights)
                    ? next
                    : best;
            last = next;
        }
        return best;
    }

    /** Steps that were not yet known can drive a resonance to a height at which it no longer feels the floor. */
    private static double[] tamed(double[] parameters) {
        return new double[] {Math.min(parameters[0], 3 * LOW_LOG_HEIGHT), parameters[1], parameters[2]};
    }

    /** Goes on from parameters that were found before. */
    double[] refit(double[] parameters) {
        double[] moved = withBestResonance(parameters, parameters).parameters();
        return areSteps(moved) ? moved : parameters;
    }

    /** Fits the steps with no resonance and with each of the starts. The cost includes the resonance's price. */
    private Minimum withBestResonance(double[] parameters, double[]... starts) {
        double[] none = parameters.clone();
        none[0] = 0;
        Minimum best = new Minimum(none, Double.POSITIVE_INFINITY);
        for (double[] start : starts) {
            double[] with = parameters.clone();
            System.arraycopy(start, 0, with, 0, 3);
            Minimum rival = with[0] > 0 ? Scoring.minimise(this, with, TOLERANCE_NATS, MAX_ROUNDS, best.cost()) : best;
            best = rival.cost() + RESONANCE_NATS < best.cost()
                    ? new Minimum(rival.parameters(), rival.cost() + RESONANCE_NATS)
                    : best;
        }
        Minimum without = none.length == 3
                ? new Minimum(none, cost(none))
                : Scoring.minimise(this, none, TOLERANCE_NATS, MAX_ROUNDS, best.cost());
        best = without.cost() <= best.cost() ? without : best;
        return best;
    }

    /** Returns the parameters with a step where the residuals of a local smoother change sign most, or none. */
    private double[] withStep(double[] parameters, Smoother local, double[] weights) {
        double[] residual = local.residual(removed(parameters));
        double sum = 0;
        double most = 0;
        int edge = 0;
        for (int i = y.length - 1; i > 0; i--) {
            sum += weights[i] * residual[i];
            edge = Math.abs(sum) > Math.abs(most) ? i : edge;
            most = edge == i ? sum : most;
        }
        double[] step = new double[y.length];
        Arrays.fill(step, edge, y.length, 1);
        double information = local.weightedDot(step, local.residual(step));
        // Among crowded lines the points scatter more than their noise does, and a step must stand out from that too.
        double excessVariance = 0;
        for (int i = 1; i < y.length; i++) {
            double jump = residual[i] - residual[i - 1];
            excessVariance += (jump * jump / 2 - 1 / weights[i]) / y.length;
        }
        if (edge == 0
                || most * most < information * STEP_NATS / 2
                || Math.pow(most / information, 2) < 9 * excessVariance) {
            return new double[0];
        }
        double[] more = Arrays.copyOf(parameters, parameters.length + 3);
        System.arraycopy(
                new double[] {most / information, edge - 0.5, Math.log(minWidth / 10)}, 0, more, parameters.length, 3);
        return more;
    }

    /** Returns about what a weak line would gain. A step and a change of the resonance can imitate part of one. */
    private double lineGain(double[] parameters, double[] weights) {
        double[] residual = smoother.residual(removed(parameters));
        double most = 0;
        for (int width = 1; width <= Math.min(minWidth, y.length); width *= 2) {
            double sum = 0;
            double weight = 0;
            for (int i = 0; i < y.length; i++) {
                sum += weights[i] * residual[i] - (i < width ? 0 : weights[i - width] * residual[i - width]);
                weight += weights[i] - (i < width ? 0 : weights[i - width]);
                most = sum > 0 && i + 1 >= width && sum * sum > most * weight ? sum * sum / weight : most;
            }
        }
        // A run gains half of this. A line of the right shape, with the resonance refitted, gains up to twice as much.
        return most;
    }

    /** A rise with a fall close behind is a line, and one that is as long as it may be is the flank of a hump. */
    private boolean areSteps(double[] parameters) {
        boolean steps = true;
        for (int up = 3; up < parameters.length; up += 3) {
            steps &= parameters[up + 2] < upperBound(up + 2);
            for (int down = 3; down < parameters.length; down += 3) {
                double width = parameters[down + 1] - parameters[up + 1];
                steps &= !(parameters[up] > 0 && parameters[down] < 0 && width > 0 && width < minWidth);
            }
        }
        return steps;
    }

    /** Returns y less the trend, which is not to be changed. */
    double[] removed(double[] parameters) {
        if (!Arrays.equals(parameters, lastParameters)) {
            lastParameters = parameters.clone();
            lastRest = y.clone();
            Matrices.addScaled(lastRest, -1, curve(parameters, y.length));
        }
        return lastRest;
    }

    static double[] curve(double[] parameters, int points) {
        double height = Math.expm1(parameters[0]);
        double halfWidth = Math.exp(parameters[2]);
        double[] curve = new double[points];
        for (int i = 0; i < points && height > 0; i++) {
            double u = (i - parameters[1]) / halfWidth;
            curve[i] = Math.log(1 + height / (1 + u * u));
        }
        for (int at = 3; at < parameters.length; at += 3) {
            double edge = Math.exp(parameters[at + 2]);
            for (int i = 0; i < points; i++) {
                curve[i] += parameters[at] * rise((i - parameters[at + 1]) / edge);
            }
        }
        return curve;
    }

    private static double rise(double u) {
        return u < -12 ? 0 : u > 12 ? 1 : 1 / (1 + Math.exp(-2 * u));
    }

    /** A resonance of no height has none, and so stays where it is. */
    private double[][] derivatives(double[] parameters) {
        double height = Math.expm1(parameters[0]);
        double halfWidth = Math.exp(parameters[2]);
        double[][] rows = Matrices.zeros(parameters.length, y.length);
        for (int i = 0; i < y.length && height > 0; i++) {
            double u = (i - parameters[1]) / halfWidth;
            double shape = 1 / (1 + u * u);
            double share = shape / (1 + height * shape);
            rows[0][i] = (height + 1) * share;
            rows[1][i] = 2 * height * share * shape * u / halfWidth;
            rows[2][i] = 2 * height * share * shape * u * u;
        }
        for (int at = 3; at < parameters.length; at += 3) {
            double edge = Math.exp(parameters[at + 2]);
            for (int i = 0; i < y.length; i++) {
                double u = (i - parameters[at + 1]) / edge;
                rows[at][i] = rise(u);
                rows[at + 1][i] = -2 * parameters[at] * rows[at][i] * (1 - rows[at][i]) / edge;
                rows[at + 2][i] = rows[at + 1][i] * u * edge;
            }
        }
        return rows;
    }

    /** Returns curves whose outer products sum to the covariance that the resonance adds to the baseline. */
    double[][] errorCurves(double[] all) {
        double[] parameters = Arrays.copyOf(all, 3);
        if (parameters[0] == 0) {
            return new double[0][];
        }
        double[][] rows = derivatives(parameters);
        double[][] rough = rough(rows);
        return Matrices.times(Cholesky.ofSemidefinite(information(rows, rough)).whitener(), rough);
    }

    /** Returns what the smoother cannot take of each row. */
    private double[][] rough(double[][] rows) {
        double[][] rough = new double[rows.length][];
        Arrays.setAll(rough, p -> smoother.residual(rows[p]));
        return rough;
    }

    @Override
    public double cost(double[] parameters) {
        return smoother.misfit(removed(parameters)) / 2;
    }

    @Override
    public Slope slope(double[] parameters) {
        double[][] rows = derivatives(parameters);
        double[][] rough = rough(rows);
        double[] gradient = new double[rows.length];
        Arrays.setAll(gradient, p -> -smoother.weightedDot(rough[p], removed(parameters)));
        return new Slope(gradient, information(rows, rough));
    }

    private double[][] information(double[][] rows, double[][] rough) {
        double[][] information = Matrices.zeros(rows.length, rows.length);
        for (int p = 0; p < rows.length; p++) {
            for (int q = 0; q <= p; q++) {
                information[p][q] = smoother.weightedDot(rough[p], rows[q]);
                information[q][p] = information[p][q];
            }
            // The bounds are knowledge too, and keep a parameter that the data miss from being infinitely unsure.
            information[p][p] = Math.abs(information[p][p]) + Math.pow(upperBound(p) - lowerBound(p), -2);
        }
        return information;
    }

    @Override
    public double lowerBound(int parameter) {
        return switch (parameter % 3) {
            case 0 -> parameter == 0 ? 0 : -MAX_LOG_HEIGHT;
            case 1 -> parameter == 1 ? -y.length : 0;
            default -> Math.log(parameter == 2 ? minWidth / 2 : MIN_EDGE_POINTS);
        };
    }

    @Override
    public double upperBound(int parameter) {
        return switch (parameter % 3) {
            case 0 -> MAX_LOG_HEIGHT;
            case 1 -> parameter == 1 ? 2.0 * y.length : y.length;
            default -> Math.log(parameter == 2 ? 4.0 * y.length : Math.max(1, minWidth / 3));
        };
    }
}
