package ionlines.baseline;

import ionlines.dsp.BinNoise;
import ionlines.fit.Fit;
import ionlines.fit.Objective;
import ionlines.fit.Objective.Slope;
import ionlines.fit.Parameter;
import ionlines.fit.Scoring;
import ionlines.linalg.Matrices;
import ionlines.linalg.Medians;
import java.util.ArrayList;
import java.util.List;

/**
 * The 1/f noise around a receiver's zero frequency, which multiplies the floor by 1 + corner / √(distance² + core²). It
 * is far too sharp for the floor's cells, so it is fitted on runs of bins that grow with their distance.
 */
final class Flicker {
    /** Most receivers have some, and a cusp that is not there comes out too low to matter. */
    private static final double PENALTY_NATS = 1.5;
    /** A line at the same place must fit the cusp better by this much. */
    private static final double LINE_NATS = 2;
    /** A run that stands over the model holds a line, and costs no more than this. */
    private static final double OUTLIER_NATS = 4;
    /** A level, a slope and a bend describe the floor under the cusp to this share. */
    private static final double FLOOR_SIGMA = 0.02;

    private static final double ROUGH_SIGMA = 0.25;
    private static final Scoring SCORING = new Scoring(0.05, 30);
    private static final int LEAST_REACH_BINS = 12;
    private static final double STEP = 1e-6;

    /** The logarithm of a run's mean power, and its variance. One at zero may hold the receiver's offset. */
    private record Run(double distance, double log, double variance, boolean atZero) {}

    private final List<Run> runs = new ArrayList<>();
    private final double reach;

    private Flicker(double[] power, BinNoise noise, double zeroBin, double reach) {
        this.reach = reach;
        int middle = (int) Math.round(zeroBin);
        for (int side = -1; side <= 1; side += 2) {
            for (int near = (1 - side) / 2, far; near < reach; near = far) {
                far = near + 1 + near / 3;
                int from = Math.max(0, side > 0 ? middle + near : middle - far + 1);
                int to = Math.min(power.length, side > 0 ? middle + far : middle - near + 1);
                if (to > from) {
                    double variance = (to - from > 2 ? Math.PI / 2 : 1) / noise.shape(to - from);
                    // The median of a gamma variable lies under its mean.
                    runs.add(new Run(
                            (from + to - 1) / 2.0 - zeroBin,
                            Math.log(Medians.of(power, from, to)) + 0.37 / noise.averages(),
                            variance,
                            near <= 1.3 * noise.bandwidthBins()));
                }
            }
        }
    }

    /** Returns what 1/f noise multiplies each bin by; empty if there is none. {@code zeroBin} may be infinite. */
    static double[] gain(double[] power, BinNoise noise, double zeroBin, double minWidthBins) {
        double reach = Math.max(LEAST_REACH_BINS, minWidthBins / 2);
        if (!(zeroBin > -reach / 2 && zeroBin < power.length + reach / 2) || power.length < 4 * LEAST_REACH_BINS) {
            return new double[0];
        }
        Flicker flicker = new Flicker(power, noise, zeroBin, reach);
        double narrowest = Math.log(noise.bandwidthBins() / 2);
        double widest = Math.log(Math.max(2 * noise.bandwidthBins(), minWidthBins / 50));
        Fit<?> cusp = flicker.best(
                (p, x) -> Math.exp(p[3]) / Math.sqrt(x * x + Math.exp(2 * p[4])),
                Parameter.between("log core", narrowest, narrowest, widest).withPrior(narrowest, 2));
        double score = cusp.cost() + PENALTY_NATS;
        if (score > flicker.fit((p, x) -> 0, List.of()).cost()
                || score > flicker.lineCost() + PENALTY_NATS + LINE_NATS) {
            return new double[0];
        }
        double corner = Math.exp(cusp.values()[3]);
        double square = Math.exp(2 * cusp.values()[4]);
        double[] gain = new double[power.length];
        for (int k = 0; k < gain.length; k++) {
            gain[k] = 1 + corner / Math.sqrt((k - zeroBin) * (k - zeroBin) + square);
        }
        return gain;
    }

    private double lineCost() {
        return best(
                        (p, x) -> Math.exp(p[3] - Math.pow((x - p[5]) / Math.exp(p[4]), 2) / 2),
                        Parameter.between("log width", Math.log(reach) / 2, 0, Math.log(reach)),
                        Parameter.between("place", 0, -reach, reach))
                .cost();
    }

    /** What stands over the floor at a distance. The first three parameters are the floor's. */
    private interface Excess {
        double at(double[] parameters, double distance);
    }

    /** Starts from a low and a high hump, for either may be caught by lines. */
    private Fit<?> best(Excess excess, Parameter... shape) {
        List<Fit<?>> fits = new ArrayList<>();
        for (double logSize : new double[] {Math.log(reach / 30), Math.log(reach / 2)}) {
            List<Parameter> own = new ArrayList<>(List.of(shape));
            own.add(0, Parameter.between("log size", logSize, -8, 20));
            fits.add(fit(excess, own));
        }
        return fits.get(fits.get(0).cost() < fits.get(1).cost() ? 0 : 1);
    }

    private Fit<?> fit(Excess excess, List<Parameter> own) {
        double[] logs = runs.stream().mapToDouble(Run::log).toArray();
        double level = Medians.ranked(logs, logs.length, logs.length / 8);
        List<Parameter> parameters = new ArrayList<>(List.of(
                Parameter.between("level", level, level - 30, level + 30),
                Parameter.between("slope", 0, -5, 5).withPrior(0, 0.5),
                Parameter.between("bend", 0, -5, 5).withPrior(0, 0.25)));
        parameters.addAll(own);
        // From afar, all runs would pass for outliers. So a first fit takes their errors as large.
        double[] near = SCORING.minimise(values -> new Misfit(excess, values, ROUGH_SIGMA), parameters)
                .values();
        for (int p = 0; p < near.length; p++) {
            parameters.set(p, parameters.get(p).from(near[p]));
        }
        return SCORING.minimise(values -> new Misfit(excess, values, FLOOR_SIGMA), parameters);
    }

    private final class Misfit implements Objective.Point {
        private final Excess excess;
        private final double[] values;
        private final double modelSigma;
        private final double[] residuals;

        Misfit(Excess excess, double[] values, double modelSigma) {
            this.modelSigma = modelSigma;
            this.excess = excess;
            this.values = values;
            residuals = residuals(values);
        }

        /** Their squares sum to twice the cost. Those over the model level off. */
        private double[] residuals(double[] p) {
            double[] all = new double[runs.size()];
            for (int i = 0; i < all.length; i++) {
                Run run = runs.get(i);
                double x = run.distance() / reach;
                double z = (run.log() - p[0] - x * (p[1] + x * p[2]) - Math.log1p(excess.at(p, run.distance())))
                        / Math.sqrt(run.variance() + modelSigma * modelSigma);
                double most = run.atZero() ? 1 : 2 * OUTLIER_NATS;
                all[i] = z > 0 ? z / Math.sqrt(1 + z * z / most) : z;
            }
            return all;
        }

        @Override
        public double cost() {
            return Matrices.dot(residuals, residuals) / 2;
        }

        @Override
        public Slope slope() {
            double[][] rows = new double[values.length][];
            for (int p = 0; p < rows.length; p++) {
                double[] nudged = values.clone();
                nudged[p] += STEP;
                rows[p] = residuals(nudged);
                Matrices.addScaled(rows[p], -1, residuals);
                Matrices.scale(rows[p], 1 / STEP);
            }
            return new Slope(Matrices.apply(rows, residuals), Matrices.gram(rows));
        }
    }
}
