package ionlines.masses;

import ionlines.fit.Fit;
import ionlines.fit.Objective;
import ionlines.fit.Parameter;
import ionlines.fit.Scoring;
import ionlines.ions.Ion;
import ionlines.linalg.Matrices;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The relative rms spread of a species' frequencies: width² = least² + (spread · (1/γ² − 1/γt²))², where spread is that
 * of the momenta. Each species gives a gamma-distributed estimate of its width². Species also depart from the law by a
 * share that is fitted, and one that departs far more, such as a blend, loses its weight.
 */
final class WidthLaw {
    /** The places of the parameters: the logarithms of the least width and of the spread, and 1/γt². */
    static final int LEAST = 0;

    static final int SPREAD = 1;
    static final int TRANSITION = 2;
    /** A ring is tuned to within some 3% in mass to charge of the ions that it stores. */
    static final double TRANSITION_PRIOR = 0.02;

    private static final double SPREAD_PRIOR = 2;
    private static final double LEAST_PRIOR = 3;
    /** Beyond so many errors, a species' weight falls. */
    private static final double MAX_PULL = 3;
    /** A few species cannot show how far they depart from the law, so one more is taken to depart by this share. */
    private static final double USUAL_DEPARTURE = 0.05;

    private static final int PASSES = 4;
    private static final int PROFILE_STEPS = 40;

    /**
     * A species.
     *
     * @param square the mean square that was seen, which is the width's and the {@code noise}
     * @param freedom its degrees of freedom
     */
    record Sample(Ion ion, double inverseGammaSquared, double square, double noise, double freedom) {}

    private final List<Sample> samples;
    /** Each sample's degrees of freedom, with the departures allowed for. */
    private final double[] freedoms;

    private final double middle;

    private double[] values;
    private double[][] covariance;
    private double departure = USUAL_DEPARTURE;

    /** {@code otherwise} is the 1/γ² of the ions if there are no samples. */
    WidthLaw(List<Sample> samples, double otherwise) {
        this.samples = samples;
        freedoms = samples.stream().mapToDouble(this::freedom).toArray();
        middle = samples.stream()
                .mapToDouble(Sample::inverseGammaSquared)
                .average()
                .orElse(otherwise);
        double narrowest = samples.stream()
                .filter(sample -> sample.freedom() >= 2)
                .min(Comparator.comparingDouble(Sample::square))
                .map(Sample::inverseGammaSquared)
                .orElse(middle);
        Fit<?> fit = DoubleStream.of(narrowest, middle - TRANSITION_PRIOR / 2, middle + TRANSITION_PRIOR / 2)
                .mapToObj(start -> fit(new double[] {Math.log(3e-7), Math.log(5e-4), start}, false))
                .min(Comparator.comparingDouble(Fit::cost))
                .orElseThrow();
        values = fit.values();
        for (int pass = 0; pass < PASSES; pass++) {
            reweigh();
            fit = fit(values, false);
            values = fit.values();
        }
        covariance = fit.covariance();
    }

    private double freedom(Sample sample) {
        return 1 / (1 / sample.freedom() + 2 * departure * departure);
    }

    private Fit<Misfit> fit(double[] start, boolean holdsTransition) {
        double reach = holdsTransition ? 1e-12 : 1;
        List<Parameter> parameters = List.of(
                Parameter.between("least width", start[LEAST], -25, -7).withPrior(Math.log(3e-7), LEAST_PRIOR),
                Parameter.between("spread", start[SPREAD], -16, -3).withPrior(Math.log(5e-4), SPREAD_PRIOR),
                Parameter.between("transition", start[TRANSITION], start[TRANSITION] - reach, start[TRANSITION] + reach)
                        .withPrior(middle, TRANSITION_PRIOR));
        return Scoring.EXACT.minimise(Misfit::new, parameters);
    }

    /** Finds the departure at which the species' deviances add up to their number, and the weights that follow. */
    private void reweigh() {
        double[] deviances =
                samples.stream().mapToDouble(sample -> deviance(sample, values)).toArray();
        double low = 0;
        double high = 1;
        for (int step = 0; step < 20; step++) {
            departure = (low + high) / 2;
            double sum = IntStream.range(0, deviances.length)
                    .mapToDouble(i -> Math.min(MAX_PULL * MAX_PULL, freedom(samples.get(i)) * deviances[i]))
                    .sum();
            if (sum + Math.pow(USUAL_DEPARTURE / departure, 2) > Math.max(1, deviances.length - 2)) {
                low = departure;
            } else {
                high = departure;
            }
        }
        Arrays.setAll(freedoms, i -> Math.min(freedom(samples.get(i)), MAX_PULL * MAX_PULL / deviances[i]));
    }

    /** Returns it for one degree of freedom. */
    private static double deviance(Sample sample, double[] values) {
        double ratio = sample.square() / (square(values, sample.inverseGammaSquared()) + sample.noise());
        return Math.max(0, ratio - 1 - Math.log(ratio));
    }

    private static double square(double[] values, double inverseGammaSquared) {
        return Math.exp(2 * values[LEAST])
                + Math.exp(2 * values[SPREAD]) * Math.pow(inverseGammaSquared - values[TRANSITION], 2);
    }

    private static double[] gradient(double[] values, double inverseGammaSquared) {
        double slip = inverseGammaSquared - values[TRANSITION];
        double spread = Math.exp(2 * values[SPREAD]);
        return new double[] {2 * Math.exp(2 * values[LEAST]), 2 * spread * slip * slip, -2 * spread * slip};
    }

    private final class Misfit implements Objective.Point {
        private final double[] at;

        Misfit(double[] at) {
            this.at = at;
        }

        @Override
        public double cost() {
            return IntStream.range(0, freedoms.length)
                    .mapToDouble(i -> freedoms[i] * deviance(samples.get(i), at) / 2)
                    .sum();
        }

        @Override
        public Objective.Slope slope() {
            double[] gradient = new double[at.length];
            double[][] information = Matrices.zeros(at.length, at.length);
            for (int i = 0; i < freedoms.length; i++) {
                Sample sample = samples.get(i);
                double due = square(at, sample.inverseGammaSquared()) + sample.noise();
                double[] own = gradient(at, sample.inverseGammaSquared());
                double weight = freedoms[i] / 2 / (due * due);
                Matrices.addScaled(gradient, weight * (due - sample.square()), own);
                for (int k = 0; k < at.length; k++) {
                    Matrices.addScaled(information[k], weight * own[k], own);
                }
            }
            return new Objective.Slope(gradient, information);
        }
    }

    double width(double inverseGammaSquared) {
        return Math.sqrt(square(values, inverseGammaSquared));
    }

    /** Returns the part of the width that the momenta make, with the sign of the slip factor. */
    double lean(double inverseGammaSquared) {
        return Math.exp(values[SPREAD]) * (inverseGammaSquared - values[TRANSITION]) / width(inverseGammaSquared);
    }

    /** Returns the variance of the logarithm of a species' width about {@link #width}. */
    double logVariance(double inverseGammaSquared) {
        double[] own = gradient(values, inverseGammaSquared);
        double ofLaw = Matrices.dot(own, Matrices.apply(covariance, own))
                / Math.pow(2 * square(values, inverseGammaSquared), 2);
        return Math.min(LEAST_PRIOR * LEAST_PRIOR, ofLaw) + departure * departure;
    }

    /** Returns the rms distance of 1/γt² from its best value. Few species may leave it a second minimum, far off. */
    double transitionSigma() {
        double least = fit(values, true).cost();
        double unit = sigma(TRANSITION) / 2;
        double far = Math.log(2 * (4 * TRANSITION_PRIOR / unit + 1));
        double sum = 0;
        double squares = 0;
        for (int step = -PROFILE_STEPS; step <= PROFILE_STEPS; step++) {
            double offset = unit * Math.sinh(far * step / PROFILE_STEPS);
            double[] start = {values[LEAST], values[SPREAD], values[TRANSITION] + offset};
            double weight =
                    Math.hypot(unit, offset) * Math.exp(least - fit(start, true).cost());
            sum += weight;
            squares += weight * offset * offset;
        }
        return Math.sqrt(squares / sum);
    }

    double value(int parameter) {
        return values[parameter];
    }

    double sigma(int parameter) {
        return Math.sqrt(covariance[parameter][parameter]);
    }
}
