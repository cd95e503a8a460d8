package ionlines.fit;

import ionlines.fit.Objective.Slope;
import ionlines.linalg.Matrices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The likelihood of a stretch of a power spectrum as floor + gain · {@link Resonator} + peaks. The logarithm of the floor
 * is a cubic and that of the gain a parabola, both with priors that hold them level where the data do not bend them.
 *
 * @param windows those that the spectrum may have been through
 * @param widestPeakBins the largest standard deviation of a peak, so that none can take the tank's place
 */
record ResonatorModel(
        Curve values, boolean[] blank, NoiseLaw noise, Response response, List<Smear> windows, double widestPeakBins) {
    static final int MAX_ORDER = 3;

    private static final double[] FLOOR_SIGMAS = {Double.POSITIVE_INFINITY, 1, 0.5, 0.3};
    private static final double[] GAIN_SIGMAS = {Double.POSITIVE_INFINITY, 0.5, 0.1};
    private static final int LOG_GAIN = FLOOR_SIGMAS.length;
    private static final int LEVELS = LOG_GAIN + GAIN_SIGMAS.length;

    private static final double LEAST_FLOOR = 1e-7;
    private static final double LOG_RANGE = 20;
    private static final double FIXED_SIGMA = 1e-7;
    private static final double STEP = 1e-5;
    /** Noise exceeds 2 + this over its shape in one bin of 10⁸ or fewer. */
    private static final double OUTLIER_NATS = 16;

    /** What is fitted. The levels are the coefficients of the floor and of the gain. The floor's first is its share of
     * the tank's height, and no logarithm: a blur can take a floor's place, and a logarithm would not come back from there. */
    record Parts(double[] levels, Resonator resonator, List<Term> peaks) {
        static Parts of(double floor, double height, Resonator resonator) {
            double[] levels = new double[LEVELS];
            levels[0] = floor / height;
            levels[LOG_GAIN] = Math.log(height);
            return new Parts(levels, resonator, List.of());
        }

        List<Resonator.Ion> ions() {
            return resonator.ions();
        }

        Parts withIons(List<Resonator.Ion> ions) {
            return new Parts(levels, resonator.with(ions), peaks);
        }

        Parts behind(Smear window) {
            return new Parts(levels, resonator.behind(window), peaks);
        }

        Parts withPeaks(List<Term> others) {
            return new Parts(levels, resonator, others);
        }
    }

    ResonatorModel with(NoiseLaw other) {
        return new ResonatorModel(values, blank, other, response, windows, widestPeakBins);
    }

    int bins() {
        return blank.length;
    }

    /** Returns where an ion's place stands among the parameters. The logarithm of its width follows. */
    static int placeIndex(int ion) {
        return LEVELS + Resonator.TANK_PARAMETERS + 2 * ion;
    }

    /** Returns the factors by which the parameters enter the logarithm of the gain at a place. */
    double[] logGainSlopes(double place, int parameters) {
        double[] slopes = new double[parameters];
        for (int order = 0; order < GAIN_SIGMAS.length; order++) {
            slopes[LOG_GAIN + order] = Math.pow(across(place), order);
        }
        return slopes;
    }

    private double across(double place) {
        return 2 * place / (bins() - 1) - 1;
    }

    Fit<Means> fit(Parts start, Scoring scoring) {
        return fit(start, MAX_ORDER, true, scoring);
    }

    /** Holds the polynomials to an order, and the blur at nothing unless it is free. */
    Fit<Means> fit(Parts start, int order, boolean freeBlur, Scoring scoring) {
        List<Parameter> parameters = new ArrayList<>();
        for (int i = 0; i < LEVELS; i++) {
            double value = start.levels()[i];
            Parameter level = (i == 0
                            ? Parameter.between("floor", value, LEAST_FLOOR, 1 / LEAST_FLOOR)
                            : Parameter.between("level", value, value - LOG_RANGE, value + LOG_RANGE))
                    .withPrior(0, i < LOG_GAIN ? FLOOR_SIGMAS[i] : GAIN_SIGMAS[i - LOG_GAIN]);
            parameters.add(i % LOG_GAIN > order ? fixed(level, 0) : level);
        }
        parameters.addAll(start.resonator().parameters(bins()));
        if (!freeBlur) {
            parameters.set(LEVELS + Resonator.BLUR, fixed(parameters.get(LEVELS + Resonator.BLUR), Smear.LEAST_BLUR));
        }
        for (Term peak : start.peaks()) {
            int widthAt = parameters.size() + Term.WIDTH;
            parameters.addAll(peak.parameters(values.bins()));
            parameters.set(widthAt, peak.width(widestPeakBins));
        }
        return scoring.minimise(at -> new Means(at, start), parameters);
    }

    private static Parameter fixed(Parameter parameter, double value) {
        return parameter.from(value).withPrior(value, FIXED_SIGMA);
    }

    /** Returns the model as it stands. */
    Fit<Means> at(Parts parts) {
        return fit(parts, new Scoring(1, 0));
    }

    /** What the bins are expected to hold. */
    final class Means implements Objective.Point {
        final Parts parts;
        final double[] gain;
        /** Without the peaks. */
        final Curve level;

        final Curve sum;
        private final double[] parameters;
        private final double[] floor;
        private final double[] shape;
        private final Curve seen;
        private final double cost;

        private Means(double[] parameters, Parts layout) {
            this.parameters = parameters;
            List<Term> peaks = new ArrayList<>();
            int at = placeIndex(layout.ions().size());
            for (Term peak : layout.peaks()) {
                peaks.add(peak.with(parameters, at));
                at += peak.parameterCount();
            }
            parts = new Parts(
                    Arrays.copyOf(parameters, LEVELS), layout.resonator().with(parameters, LEVELS), peaks);
            floor = exponential(0, LOG_GAIN, parameters[LOG_GAIN] + Math.log(parameters[0]));
            gain = exponential(LOG_GAIN, LEVELS, parameters[LOG_GAIN]);
            shape = parts.resonator().curve(bins());
            level = new Curve(0, new double[bins()]);
            Arrays.setAll(level.values(), k -> floor[k] + gain[k] * Math.max(0, shape[k]));
            sum = level.copy();
            peaks.forEach(peak -> curves(peak.mixture())[0].addTo(sum, 1));
            // A peak that has no term yet must not drag the tank, so far above the model the cost grows only slowly.
            double most = 2 + OUTLIER_NATS / noise.shape(1);
            Curve weights = noise.weights(sum);
            seen = values.copy();
            double beyond = 0;
            for (int k = 0; k < bins(); k++) {
                double mean = sum.values()[k];
                double value = blank[k] ? mean : values.values()[k];
                seen.values()[k] = Math.min(value, most * mean);
                if (value > most * mean) {
                    beyond += Math.pow(weights.values()[k] * mean, 2) * (most - 1) * Math.log(value / (most * mean));
                }
            }
            cost = noise.cost(seen, sum) + beyond;
        }

        private double[] exponential(int from, int to, double logInMiddle) {
            double[] curve = new double[bins()];
            for (int k = 0; k < curve.length; k++) {
                double x = across(k);
                double log = 0;
                for (int i = to - 1; i > from; i--) {
                    log = log * x + parameters[i];
                }
                curve[k] = Math.exp(logInMiddle + log * x);
            }
            return curve;
        }

        /** Adds a curve times each power of the place, from the first on. */
        private void addPowers(double[] curve, int orders, List<Curve> slopes) {
            double[] last = curve;
            for (int order = 1; order < orders; order++) {
                double[] next = new double[curve.length];
                for (int k = 0; k < next.length; k++) {
                    next[k] = last[k] * across(k);
                }
                slopes.add(new Curve(0, next));
                last = next;
            }
        }

        private Curve[] curves(Mixture mixture) {
            return response.curves(mixture, values.bins(), Cluster.NEGLIGIBLE * level.values()[bins() / 2] / 100);
        }

        /** Returns the values, with the model in place of the blank ones. */
        Curve filled() {
            Curve filled = values.copy();
            Arrays.setAll(filled.values(), k -> blank[k] ? sum.values()[k] : values.values()[k]);
            return filled;
        }

        @Override
        public double cost() {
            return cost;
        }

        @Override
        public Slope slope() {
            Curve weights = noise.weights(sum);
            Arrays.setAll(weights.values(), k -> blank[k] ? 0 : weights.values()[k]);
            List<Curve> slopes = new ArrayList<>();
            slopes.add(new Curve(0, floor.clone()));
            Matrices.scale(slopes.get(0).values(), 1 / parameters[0]);
            addPowers(floor, FLOOR_SIGMAS.length, slopes);
            slopes.add(level.copy());
            addPowers(new Curve(0, shape.clone()).times(new Curve(0, gain)).values(), GAIN_SIGMAS.length, slopes);
            for (int i = LEVELS; i < placeIndex(parts.ions().size()); i++) {
                double[] nudged = parameters.clone();
                nudged[i] += STEP;
                double[] slope = parts.resonator().with(nudged, LEVELS).curve(bins());
                Matrices.addScaled(slope, -1, shape);
                Matrices.scale(slope, 1 / STEP);
                slopes.add(new Curve(0, slope).times(new Curve(0, gain)));
            }
            parts.peaks().forEach(peak -> slopes.addAll(List.of(curves(peak.withSlopes()))));
            slopes.forEach(slope -> slope.times(weights));
            return new Expectation.Linear(slopes.toArray(new Curve[0]), noise.residuals(seen, sum, weights)).slope();
        }
    }
}
