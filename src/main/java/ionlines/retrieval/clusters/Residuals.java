package ionlines.retrieval.clusters;

import ionlines.linalg.Likelihood;
import ionlines.linalg.Matrices;
import ionlines.model.LineFlag;
import ionlines.retrieval.BinRange;
import ionlines.retrieval.FoundLine;
import java.util.List;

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
    private final PeriodogramModel.Linear linear;
    private final Curve inverse;
    private final double[] gradient;
    private final double[][] covariance;
    private final BoxScan.Box[] runs;
    private final double[] nats;

    Residuals(ClusterFit fit) {
        this.fit = fit;
        bins = fit.cluster().bins();
        PeriodogramModel model = fit.model();
        linear = model.linear(model.start());
        Likelihood.Slope slope = model.slope(linear, model.start());
        gradient = slope.gradient();
        covariance = model.covariance(slope.information());
        inverse = linear.expected().dividing(1);
        int count = fit.shapes().size();
        int[] owners = new int[bins.count()];
        double[] ratio = new Curve(bins.from(), fit.cluster().power())
                .copy()
                .times(inverse)
                .values();
        int[] owned = new int[count];
        owned[0] = count == 1 ? ratio.length : 0;
        for (int k = 0; k < ratio.length && count > 1; k++) {
            owners[k] = ownerOf(bins.from() + k);
            owned[owners[k]]++;
        }
        runs = BoxScan.extremes(ratio, owners, count, fit.cluster().noise());
        nats = new double[count];
        for (int i = 0; i < count; i++) {
            // The strongest of so many runs gains their number's logarithm by chance.
            double worstRun = Math.max(runs[2 * i].gain(), runs[2 * i + 1].gain()) - Math.log(owned[i] + 1);
            nats[i] = Math.max(
                    worstRun, Math.max(hermite(i, 3).nats(), hermite(i, 4).nats()));
        }
    }

    /** Returns the line that adds most to a bin, or else the nearest. */
    private int ownerOf(int bin) {
        int owner = 0;
        double best = Double.NEGATIVE_INFINITY;
        for (int i = 0; i < fit.shapes().size(); i++) {
            double value = line(i).at(bin);
            double claim = value > 0 ? value : -Math.abs(fit.shapes().get(i).centre() - bin);
            owner = claim > best ? i : owner;
            best = claim > best ? claim : best;
        }
        return owner;
    }

    ClusterFit fit() {
        return fit;
    }

    Curve line(int index) {
        return linear.lines().get(index);
    }

    Curve expected() {
        return linear.expected();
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
        return Math.signum(hermite(index, order).unfitted());
    }

    /** Tells whether the skew (order 3) or the tails (order 4) alone fail a line's test. */
    boolean leans(int index, int order) {
        return hermite(index, order).nats() > DOUBT_NATS;
    }

    /** Runs of bins are a poor test of skew and tails, which are spread over the whole line. These are the best. */
    private Sum hermite(int index, int order) {
        Shape shape = fit.shapes().get(index);
        double perBin = 1
                / Math.sqrt(Math.pow(shape.sigmaBins(), 2)
                        + fit.cluster().response().variance());
        Curve weights = line(index).copy().times(inverse);
        double[] values = weights.values();
        double first = (weights.from() - shape.centroid()) * perBin;
        for (int k = 0; k < values.length; k++) {
            // Beyond five deviations the far end of a tail would outweigh the line.
            double z = first + k * perBin;
            z = z > 5 ? 5 : z < -5 ? -5 : z;
            values[k] *= order == 3 ? z * (z * z - 3) : z * z * (z * z - 6) + 3;
        }
        return sum(weights);
    }

    private Sum sum(Curve weights) {
        List<Curve> slopes = linear.slopes();
        double[] taken = new double[slopes.size()];
        double value = weights.dot(linear.residual());
        for (int p = 0; p < taken.length; p++) {
            taken[p] = weights.dot(slopes.get(p));
        }
        double[] shares = Matrices.apply(covariance, taken);
        double whole = weights.dot(weights);
        return new Sum(
                value, value + Matrices.dot(shares, gradient), whole - Matrices.dot(shares, taken) + 1e-3 * whole);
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
                fit.cluster().response());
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
