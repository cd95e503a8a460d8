package ionlines.baseline;

import ionlines.fit.Fit;
import ionlines.fit.Objective;
import ionlines.fit.Objective.Slope;
import ionlines.fit.Parameter;
import ionlines.fit.Scoring;
import ionlines.linalg.Cholesky;
import ionlines.linalg.Matrices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Fits {@link Feature}s to the logarithm of a spectrum, beside a smooth curve. Taking these out first lets that curve
 * stay stiff, which keeps broad lines out of the floor; whatever a real floor does beyond them is left to it.
 *
 * @param minWidth the full width of the floor's narrowest hump, in cells
 */
record Trend(double[] y, Smoother smoother, double minWidth) {
    /** The smoother takes up what is left, and each refit goes on from here. */
    private static final Scoring ROUGH = new Scoring(0.05, 30);

    /** Some features, and what they leave of the cells. */
    final class Remainder implements Objective.Point {
        final List<Feature> features;
        final double[] rest = y.clone();
        private final List<double[]> slopes = new ArrayList<>();

        private Remainder(List<Feature> features) {
            this.features = features;
            for (Feature feature : features) {
                double[][] rows = feature.rows(y.length);
                Matrices.addScaled(rest, -1, rows[0]);
                slopes.addAll(Arrays.asList(rows).subList(1, rows.length));
            }
        }

        @Override
        public double cost() {
            return smoother.misfit(rest) / 2;
        }

        /** Returns what the smoother cannot take of each derivative. */
        private double[][] rough() {
            return slopes.stream().map(smoother::residual).toArray(double[][]::new);
        }

        @Override
        public Slope slope() {
            double[][] rough = rough();
            double[] gradient = new double[rough.length];
            double[][] information = Matrices.zeros(rough.length, rough.length);
            for (int p = 0; p < rough.length; p++) {
                gradient[p] = -smoother.weightedDot(rough[p], rest);
                for (int q = 0; q <= p; q++) {
                    information[p][q] = smoother.weightedDot(rough[p], slopes.get(q));
                    information[q][p] = information[p][q];
                }
                information[p][p] = Math.abs(information[p][p]);
            }
            return new Slope(gradient, information);
        }
    }

    Fit<Remainder> fit(List<Feature> start) {
        return fit(start, ROUGH);
    }

    /** Gives up once the cost cannot come under {@code goal}. */
    Fit<Remainder> fit(List<Feature> start, double goal) {
        return fit(start, ROUGH.towards(goal));
    }

    private Fit<Remainder> fit(List<Feature> start, Scoring scoring) {
        List<Parameter> parameters = new ArrayList<>();
        double range = Matrices.max(y) - Arrays.stream(y).min().orElseThrow() + 0.1;
        start.forEach(feature -> parameters.addAll(feature.parameters(y.length, minWidth, range)));
        return scoring.minimise(
                values -> {
                    List<Feature> features = new ArrayList<>();
                    for (int at = 0; at < values.length; at += Feature.PARAMETERS) {
                        features.add(new Feature(
                                start.get(features.size()).kind(), values[at], values[at + 1], values[at + 2]));
                    }
                    return new Remainder(features);
                },
                parameters);
    }

    /** Returns curves whose outer products sum to the covariance that the humps add to the floor. */
    double[][] errorCurves(List<Feature> features) {
        Fit<Remainder> fit = fit(
                features.stream()
                        .filter(feature -> feature.kind() != Feature.Kind.STEP)
                        .toList(),
                new Scoring(0, 0));
        return Matrices.times(
                Cholesky.ofSemidefinite(fit.information()).whitener(),
                fit.point().rough());
    }
}
