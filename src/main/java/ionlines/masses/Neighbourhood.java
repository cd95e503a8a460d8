package ionlines.masses;

import ionlines.linalg.Cholesky;
import ionlines.linalg.Matrices;
import ionlines.masses.Cells.Cell;
import ionlines.masses.Shape.Density;
import java.util.ArrayList;
import java.util.List;
import org.hipparchus.special.Gamma;

/**
 * A stretch of a band, on which a few species are fitted while all others are held. The lines are a Poisson process,
 * whose likelihood is raised by expectation-maximisation. The score is that with the priors, less the cost of the
 * parameters, so sets of any size can be compared by it.
 */
final class Neighbourhood {
    private static final int MAX_STEPS = 60;
    private static final double SETTLED_NATS = 0.005;
    /** A stored species has between one line and a thousand, evenly in the logarithm. */
    private static final double COUNT_NATS = Math.log(Math.log(1000));

    private static final double MAX_LOG_WIDTH_STEP = 0.5;
    /** Overlapping species leave each other's means at most so many times the variance that they would have alone. */
    private static final double MAX_INFLATION = 1000;

    /** Fitted species. {@code gain} is the log-likelihood over that without them. */
    record Trial(List<Species> species, double gain, double score) {}

    /** A species' share of the lines, and the slopes and informations of its mean and of its width. */
    private static final class Sums {
        double count;
        double slope;
        double information;
        double widthSlope;
        double widthInformation;
    }

    private final List<Cell> cells;
    private final double[] held;
    private final Shape shape;
    private final Curve curve;

    /** {@code held} is the density at each cell of all that is not fitted. */
    Neighbourhood(List<Cell> cells, double[] held, Shape shape, Curve curve) {
        this.cells = cells;
        this.held = held;
        this.shape = shape;
        this.curve = curve;
    }

    Neighbourhood with(Shape other) {
        return new Neighbourhood(cells, held, other, curve);
    }

    Trial fit(List<Species> start) {
        return fit(start, MAX_STEPS);
    }

    Trial fit(List<Species> start, int maxSteps) {
        List<Species> species = start;
        double before = Double.NEGATIVE_INFINITY;
        for (int step = 1; ; step++) {
            Sums[] sums = new Sums[species.size()];
            double gain = expect(species, sums);
            double score = gain;
            List<Species> next = new ArrayList<>();
            for (int k = 0; k < sums.length; k++) {
                score += logPrior(species.get(k), sums[k]);
                next.add(improved(species.get(k), sums[k]));
            }
            if (Math.abs(score - before) < SETTLED_NATS || step == maxSteps) {
                return new Trial(next, gain, score);
            }
            before = score;
            species = next;
        }
    }

    private double densities(int cell, List<Species> species, Density[] densities) {
        double total = held[cell];
        for (int k = 0; k < densities.length; k++) {
            densities[k] = cells.get(cell).density(species.get(k), shape);
            total += densities[k].value();
        }
        return total;
    }

    private double expect(List<Species> species, Sums[] sums) {
        double gain = 0;
        for (int k = 0; k < sums.length; k++) {
            sums[k] = new Sums();
            gain -= species.get(k).count();
        }
        Density[] densities = new Density[sums.length];
        for (int i = 0; i < cells.size(); i++) {
            Cell cell = cells.get(i);
            double total = densities(i, species, densities);
            gain += total > held[i] ? cell.count() * Math.log(total / held[i]) : 0;
            for (int k = 0; k < sums.length; k++) {
                double part = cell.count() * densities[k].value() / total;
                sums[k].count += part;
                sums[k].slope += part * densities[k].slope();
                sums[k].information += part * densities[k].precision();
                sums[k].widthSlope += part * densities[k].widthSlope();
                sums[k].widthInformation += part * densities[k].widthInformation();
            }
        }
        return gain;
    }

    private Species improved(Species species, Sums sums) {
        Curve.Expected due = curve.of(species);
        double variance = 1 / Math.max(1, sums.information);
        double measured = species.mean() + sums.slope * variance;
        double mean = due.mean().best(measured, variance);
        // The fitted mean takes one line's worth of the spread.
        double slope = sums.widthSlope + sums.widthInformation / 2 / Math.max(1, sums.count);
        double widthVariance = 1 / Math.max(1e-3, sums.widthInformation);
        double logWidth = Math.log(species.width());
        double step = due.logWidth().best(logWidth + slope * widthVariance, widthVariance) - logWidth;
        double width = Math.exp(logWidth + Math.max(-MAX_LOG_WIDTH_STEP, Math.min(MAX_LOG_WIDTH_STEP, step)));
        double regular = Math.min(1, sums.count) * due.mean().blurred(variance).regularShare(measured);
        return species.with(mean, width, Math.max(1, sums.count))
                .named(species.name(), due.species().gain(), due.species().lean())
                .measured(measured, variance, regular);
    }

    /** Integrates the count exactly, and the mean and the width about the place where their likelihood is highest. */
    private double logPrior(Species species, Sums sums) {
        Curve.Expected due = curve.of(species);
        double count = species.count();
        return Math.log(due.odds())
                + Gamma.logGamma(count)
                - count * Math.log(count)
                + count
                - COUNT_NATS
                + integral(due.mean(), species.mean(), sums.slope, Math.max(1, sums.information))
                + integral(
                        due.logWidth(),
                        Math.log(species.width()),
                        sums.widthSlope,
                        Math.max(1e-3, sums.widthInformation));
    }

    /** Returns the logarithm of a prior's integral with a normal likelihood that is one at the value. */
    private static double integral(Prior prior, double value, double slope, double information) {
        double variance = 1 / information;
        return slope * slope * variance / 2
                + Math.log(2 * Math.PI * variance) / 2
                + Math.log(prior.blurred(variance).density(value + slope * variance));
    }

    /**
     * Returns by what factor the doubt in the lines' names raises the variance of the first species' mean. That is the
     * information with the names known, less the variance of the slopes over the names (Louis, 1982).
     */
    double inflation(List<Species> species) {
        Sums[] sums = new Sums[species.size()];
        expect(species, sums);
        double[][] information = Matrices.zeros(3 * sums.length, 3 * sums.length);
        for (int k = 0; k < sums.length; k++) {
            Curve.Expected due = curve.of(species.get(k));
            information[3 * k][3 * k] = Math.max(1, sums[k].information)
                    + (k == 0 ? 0 : 1 / due.mean().variance());
            information[3 * k + 1][3 * k + 1] = sums[k].count + 1;
            information[3 * k + 2][3 * k + 2] =
                    sums[k].widthInformation + 1 / due.logWidth().variance();
        }
        Density[] densities = new Density[sums.length];
        for (int i = 0; i < cells.size(); i++) {
            double total = densities(i, species, densities);
            double[] mean = new double[information.length];
            for (int k = 0; k < sums.length; k++) {
                double[] slopes = new double[information.length];
                slopes[3 * k] = densities[k].slope();
                slopes[3 * k + 1] = 1;
                slopes[3 * k + 2] = densities[k].widthSlope();
                addSquare(information, -cells.get(i).count() * densities[k].value() / total, slopes);
                Matrices.addScaled(mean, densities[k].value() / total, slopes);
            }
            addSquare(information, cells.get(i).count(), mean);
        }
        Cholesky factor = Cholesky.of(information);
        return factor == null
                ? MAX_INFLATION
                : Math.max(1, Math.min(MAX_INFLATION, factor.inverse()[0][0] * sums[0].information));
    }

    private static void addSquare(double[][] matrix, double factor, double[] vector) {
        for (int row = 0; row < vector.length; row++) {
            Matrices.addScaled(matrix[row], factor * vector[row], vector);
        }
    }
}
