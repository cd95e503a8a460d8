package ionlines.ions;

import ionlines.linalg.Cholesky;
import ionlines.linalg.Matrices;
import java.util.List;

/**
 * A polynomial y(x) in a {@link RingLaw}'s coordinates, fitted by weighted least squares. Each coefficient has a
 * Gaussian prior about the ring's design. Every order from one to five is fitted, and they are averaged by their
 * evidence. So the data choose the order, and a prediction's error grows where they cannot tell.
 */
public final class Calibration {
    /** The step in x at which the priors of the higher orders are stated: 4% in mass to charge. */
    private static final double UNIT_X = 0.04;
    /** Rings depart from the straight law by 10 to 30 ppm there, in the second order and the third. */
    private static final double[] BEND_PRIORS = {80e-6, 40e-6, 20e-6, 10e-6};
    /** Wide enough to leave the offset to the data. */
    private static final double OFFSET_PRIOR = 1e-4;

    /**
     * The most that a term must gain, in nats, to be as probable as not. A true bend may be far smaller than its prior,
     * whose full cost would then shut it out until it stood at four errors.
     */
    private static final double MAX_TERM_COST = 2;

    private static final int TERMS = 2 + BEND_PRIORS.length;
    /** The scatter is sought from below any line's error up to where names lose their meaning. */
    private static final double MIN_SCATTER = 1e-9;

    private static final double MAX_SCATTER = 1e-5;

    /**
     * An ion's measured place.
     *
     * @param variance of y, without the scatter
     * @param share the probability that the point belongs here, or its part of an ion that has several
     */
    public record Point(double x, double y, double variance, double share) {}

    /** A prediction of y. */
    public record Value(double y, double variance) {}

    private final double designSlope;
    private final double slopeSigma;
    private final double scatter;
    private final double[][] normal;
    private final double[] moments;
    private final double logLikelihoodOfDesign;

    /** The orders are nested, so the leading rows of one inverse factor serve each of them. */
    private final double[][] whitener;

    private final double[] whitened;
    private final double[] orderShares = new double[TERMS];
    private final double logEvidence;

    private Calibration(
            double designSlope,
            double slopeSigma,
            double scatter,
            double[][] normal,
            double[] moments,
            double logLikelihoodOfDesign) {
        this.designSlope = designSlope;
        this.slopeSigma = slopeSigma;
        this.scatter = scatter;
        this.normal = normal;
        this.moments = moments;
        this.logLikelihoodOfDesign = logLikelihoodOfDesign;
        whitener = Cholesky.ofSemidefinite(normal).whitener();
        whitened = Matrices.apply(whitener, moments);
        double[] evidences = new double[TERMS];
        double[] merits = new double[TERMS];
        for (int k = 0; k < TERMS; k++) {
            double gain = whitened[k] * whitened[k] / 2;
            double cost = -Math.log(whitener[k][k]);
            evidences[k] = (k == 0 ? logLikelihoodOfDesign : evidences[k - 1]) + gain - cost;
            merits[k] = k < 2 ? 0 : merits[k - 1] + gain - Math.min(MAX_TERM_COST, cost);
        }
        logEvidence = logSumOfOrders(evidences);
        double total = logSumOfOrders(merits);
        for (int k = 1; k < TERMS; k++) {
            orderShares[k] = Math.exp(merits[k] - total);
        }
    }

    private static double logSumOfOrders(double[] logs) {
        double best = logs[1];
        for (int k = 2; k < TERMS; k++) {
            best = Math.max(best, logs[k]);
        }
        double sum = 0;
        for (int k = 1; k < TERMS; k++) {
            sum += Math.exp(logs[k] - best);
        }
        return best + Math.log(sum);
    }

    /** Returns what is known before any line is. {@code scatter} is the ions' standard deviation about the curve. */
    public static Calibration design(RingLaw law, double revolutionHz, double scatter) {
        double[][] identity = Matrices.zeros(TERMS, TERMS);
        for (int k = 0; k < TERMS; k++) {
            identity[k][k] = 1;
        }
        double slope = law.slope(revolutionHz);
        return new Calibration(slope, -slope * law.slopeDoubt(), scatter, identity, new double[TERMS], 0);
    }

    /** Fits the points with the scatter that they show: the rms of its posterior, from a prior even in its logarithm. */
    public static Calibration withOwnScatter(RingLaw law, double revolutionHz, List<Point> points) {
        // A coarse scan finds the peak, and a fine one measures it, since n points fix the scatter to 1/sqrt(2n).
        double coarse = scatter(law, revolutionHz, points, MIN_SCATTER, MAX_SCATTER);
        double scatter = points.size() < 20 ? coarse : scatter(law, revolutionHz, points, coarse / 2, coarse * 2);
        return design(law, revolutionHz, scatter).with(points);
    }

    private static double scatter(RingLaw law, double revolutionHz, List<Point> points, double low, double high) {
        double[] scatters = new double[14];
        double[] logs = new double[scatters.length];
        for (int i = 0; i < logs.length; i++) {
            scatters[i] = low * Math.pow(high / low, i / (logs.length - 1.0));
            logs[i] = design(law, revolutionHz, scatters[i]).with(points).logEvidence;
        }
        double best = Matrices.max(logs);
        double sum = 0;
        double squares = 0;
        for (int i = 0; i < logs.length; i++) {
            double weight = Math.exp(logs[i] - best);
            sum += weight;
            squares += weight * scatters[i] * scatters[i];
        }
        return Math.sqrt(squares / sum);
    }

    public Calibration with(List<Point> points) {
        return changed(points, 1);
    }

    /** Takes out points that were put in. */
    public Calibration without(List<Point> points) {
        return points.isEmpty() ? this : changed(points, -1);
    }

    private Calibration changed(List<Point> points, int sign) {
        double[][] newNormal = Matrices.copy(normal);
        double[] newMoments = moments.clone();
        double logLikelihood = logLikelihoodOfDesign;
        for (Point point : points) {
            double variance = point.variance() + scatter * scatter;
            double weight = sign * point.share() / variance;
            double departure = point.y() - designSlope * point.x();
            double[] terms = terms(point.x());
            for (int k = 0; k < TERMS; k++) {
                newMoments[k] += weight * departure * terms[k];
                for (int j = 0; j <= k; j++) {
                    newNormal[k][j] += weight * terms[k] * terms[j];
                }
            }
            logLikelihood -= (weight * departure * departure + sign * point.share() * Math.log(variance)) / 2;
        }
        return new Calibration(designSlope, slopeSigma, scatter, newNormal, newMoments, logLikelihood);
    }

    /** Returns the powers of x, each scaled so that its coefficient's prior is one. */
    private double[] terms(double x) {
        double[] terms = new double[TERMS];
        terms[0] = OFFSET_PRIOR;
        terms[1] = slopeSigma * x;
        double power = x / UNIT_X;
        for (int k = 2; k < TERMS; k++) {
            power *= x / UNIT_X;
            terms[k] = BEND_PRIORS[k - 2] * power;
        }
        return terms;
    }

    public Value at(double x) {
        return value(designSlope * x, terms(x));
    }

    /** Predicts the sum of the curve's values at several places, each times its factor. */
    public Value sum(double[] xs, double[] factors) {
        return value(designSlope * Matrices.dot(xs, factors), terms(xs, factors));
    }

    private double[] terms(double[] xs, double[] factors) {
        double[] terms = new double[TERMS];
        for (int i = 0; i < xs.length; i++) {
            Matrices.addScaled(terms, factors[i], terms(xs[i]));
        }
        return terms;
    }

    private Value value(double design, double[] terms) {
        double[] parts = Matrices.apply(whitener, terms);
        double[] means = new double[TERMS];
        double mean = 0;
        double own = 0;
        double variance = 0;
        for (int k = 0; k < TERMS; k++) {
            means[k] = (k == 0 ? 0 : means[k - 1]) + parts[k] * whitened[k];
            own += parts[k] * parts[k];
            mean += orderShares[k] * means[k];
            variance += orderShares[k] * own;
        }
        for (int k = 0; k < TERMS; k++) {
            variance += orderShares[k] * (means[k] - mean) * (means[k] - mean);
        }
        return new Value(design + mean, variance);
    }

    /** Returns how much {@link #sum} rises with the y of a point that is in the fit. */
    public double influence(Point point, double[] xs, double[] factors) {
        double[] ofSum = Matrices.apply(whitener, terms(xs, factors));
        double[] ofPoint = Matrices.apply(whitener, terms(point.x()));
        double influence = 0;
        for (int k = 0; k < TERMS; k++) {
            influence += Matrices.sum(orderShares, k, TERMS) * ofSum[k] * ofPoint[k];
        }
        return influence * point.share() / (point.variance() + scatter * scatter);
    }

    public double slope(double x) {
        double step = 1e-4;
        return (at(x + step).y() - at(x - step).y()) / (2 * step);
    }

    /** Returns the x at which the curve has this y, by Newton's method. */
    public double x(double y) {
        double x = y / designSlope;
        for (int step = 0; step < 3; step++) {
            x += (y - at(x).y()) / slope(x);
        }
        return x;
    }

    public double scatter() {
        return scatter;
    }

    /** Returns the order beyond which no other is clearly more probable. */
    public int order() {
        int best = 1;
        for (int k = 2; k < TERMS; k++) {
            best = orderShares[k] > 2 * orderShares[best] ? k : best;
        }
        return best;
    }
}
