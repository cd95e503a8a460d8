package ionlines.retrieval.clusters;

import ionlines.linalg.Matrices;
import ionlines.model.LineFlag;
import ionlines.retrieval.BinRange;
import ionlines.retrieval.FoundLine;

/** What a cluster's fit leaves over: each line's test of fit, and the moments that do not depend on its shape. */
final class Residuals {
    /** A test that gains this much makes other shapes worth a try. One Gaussian in fifty does by chance. */
    private static final double DOUBT_NATS = 4;
    /** And from here on, no shape explains the line. One in two thousand gets here by chance. */
    private static final double MISFIT_NATS = 8;

    static final double MISFIT_DOUBT = MISFIT_NATS - DOUBT_NATS;

    /**
     * A weighted sum of the residuals, and the variance that the fit has left it.
     *
     * @param unfitted the part of it that no change of the fit's parameters could take
     */
    private record Sum(double value, double unfitted, double variance) {
        double nats() {
            return variance > 0 ? unfitted * unfitted / (2 * variance) : 0;
        }
    }

    private final ClusterFit fit;
    private final BinRange bins;
    private final Expectation.Linear linear;
    private final Curve inverse;
    private final double[][] covariance;
    private final BoxScan.Box[] runs;
    private final double[] nats;
    /** For each line, its tests of skew and of tails. */
    private final Sum[][] leanings;

    Residuals(ClusterFit fit) {
        this.fit = fit;
        bins = fit.cluster().bins();
        linear = fit.expectation().linear();
        covariance = fit.model().covariance(Matrices.copy(linear.slope().information()));
        inverse = expected().dividing(1);
        int count = fit.shapes().size();
        int[] owned = new int[count];
        Curve ratio = new Curve(bins.from(), fit.cluster().power()).copy().times(inverse);
        runs = BoxScan.extremes(
                ratio.values(), owners(owned), count, fit.cluster().noise());
        nats = new double[count];
        leanings = new Sum[count][];
        for (int i = 0; i < count; i++) {
            leanings[i] = hermite(i);
            // The strongest of so many runs gains their number's logarithm by chance.
            double worstRun = Math.max(runs[2 * i].gain(), runs[2 * i + 1].gain()) - Math.log(owned[i] + 1);
            nats[i] = Math.max(worstRun, Math.max(leanings[i][0].nats(), leanings[i][1].nats()));
        }
    }

    /** Returns for each bin the line that adds most to it, or else the nearest. Counts each line's bins. */
    private int[] owners(int[] owned) {
        int[] owners = new int[bins.count()];
        if (owned.length == 1) {
            owned[0] = owners.length;
            return owners;
        }
        double[] claims = new double[owners.length];
        for (int i = 0; i < owned.length; i++) {
            double[] values = line(i).values();
            for (int k = 0, at = line(i).from() - bins.from(); k < values.length; k++, at++) {
                if (values[k] > claims[at]) {
                    claims[at] = values[k];
                    owners[at] = i;
                }
            }
        }
        for (int k = 0; k < owners.length; k++) {
            owners[k] = claims[k] > 0 ? owners[k] : nearest(bins.from() + k);
            owned[owners[k]]++;
        }
        return owners;
    }

    private int nearest(int bin) {
        int nearest = 0;
        for (int i = 1; i < fit.shapes().size(); i++) {
            if (Math.abs(fit.shapes().get(i).centre() - bin)
                    < Math.abs(fit.shapes().get(nearest).centre() - bin)) {
                nearest = i;
            }
        }
        return nearest;
    }

    ClusterFit fit() {
        return fit;
    }

    Curve line(int index) {
        return fit.expectation().line(index);
    }

    Curve expected() {
        return fit.expectation().sum();
    }

    /** Returns the run of a line's bins that stands furthest over the fit, counted from the cluster's first bin. */
    BinRange excess(int index) {
        return runs[2 * index].bins();
    }

    /** Returns how far a line is from passing its test of fit, which it does at zero or less. */
    double doubt(int index) {
        return nats[index] - DOUBT_NATS;
    }

    /** Returns the sign of the skew (order 3) or of the heavier tails (order 4) that the data have over the fit. */
    double lean(int index, int order) {
        return Math.signum(leanings[index][order - 3].unfitted());
    }

    /** Tells whether the skew (order 3) or the tails (order 4) alone fail a line's test. */
    boolean leans(int index, int order) {
        return leanings[index][order - 3].nats() > DOUBT_NATS;
    }

    /** Runs of bins are a poor test of skew and tails, which are spread over the whole line. These are the best. */
    private Sum[] hermite(int index) {
        Shape shape = fit.shapes().get(index);
        double perBin = 1
                / Math.sqrt(shape.sigmaBins() * shape.sigmaBins()
                        + fit.cluster().response().variance());
        Curve skew = line(index).copy().times(inverse);
        Curve tails = skew.copy();
        double[] third = skew.values();
        double[] fourth = tails.values();
        double at = (skew.from() - shape.centroid()) * perBin;
        for (int k = 0; k < third.length; k++, at += perBin) {
            // Beyond five deviations the far end of a tail would outweigh the line.
            double z = at > 5 ? 5 : at < -5 ? -5 : at;
            third[k] *= z * (z * z - 3);
            fourth[k] *= z * z * (z * z - 6) + 3;
        }
        return new Sum[] {sum(skew), sum(tails)};
    }

    private Sum sum(Curve weights) {
        double[] taken = weights.dots(linear.slopes(), linear.slopes().length);
        double value = weights.dot(linear.residual());
        double[] shares = Matrices.apply(covariance, taken);
        double whole = weights.dot(weights);
        return new Sum(
                value,
                value + Matrices.dot(shares, linear.slope().gradient()),
                whole - Matrices.dot(shares, taken) + 1e-3 * whole);
    }

    /**
     * Returns a line's figures. A Gaussian that passes its test gives them itself. A profile is only near to a real shape,
     * so the area is then the sum of the line's share of each bin, and unless the line is symmetric the centroid is the
     * mean of those shares. Both are right whatever the true shape is.
     */
    FoundLine read(int index) {
        Shape shape = fit.shapes().get(index);
        boolean misfit = nats[index] > MISFIT_NATS;
        FoundLine line = LineFigures.of(
                shape,
                covariance,
                ShapeModel.firstParameter(fit.shapes(), index),
                fit.cluster().response(),
                line(index));
        if (!misfit && shape.isGaussian()) {
            return line;
        }
        Curve weights = line(index).copy();
        Matrices.scale(weights.values(), 1 / Math.sqrt(fit.cluster().noise().shapePerBin()));
        Sum area = sum(weights);
        double power = Math.max(shape.power() / 2, shape.power() + area.value());
        line = line.withPower(power, Math.hypot(line.powerSigma(), Math.sqrt(Math.abs(area.variance()))));
        if (!misfit && !shape.profile().skewed()) {
            return line;
        }
        for (int k = 0; k < weights.values().length; k++) {
            weights.values()[k] *= (weights.from() + k - shape.centroid()) / power;
        }
        Sum shift = sum(weights);
        return line.at(line.bin() + shift.value(), Math.hypot(line.binSigma(), Math.sqrt(Math.abs(shift.variance()))))
                .flaggedIf(misfit, LineFlag.MISFIT);
    }
}
