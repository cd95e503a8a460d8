package ionlines.stack;

import ionlines.fit.Objective;
import ionlines.fit.Objective.Slope;
import ionlines.fit.Parameter;
import ionlines.fit.Scoring;
import ionlines.fit.Term;
import ionlines.linalg.Cholesky;
import ionlines.linalg.Matrices;
import ionlines.retrieval.BinRange;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The likelihood of a few neighbouring lines in all slices of a stack. A bin of power P is gamma-distributed, so
 *
 * <pre>cost = Σ a(t) · (P/S - 1 - ln(P/S)),   S(t, k) = rest(t, k) + Σ line(k) · exp(-rate · t)</pre>
 *
 * where a counts the independent segments. The last parameters bend the floor within its own errors. Each bin's cost
 * may be given a weight under one, where the chance of few ions adds to its noise.
 */
final class DecayModel {
    /** A line's parameters are those of its shape, and its rate. */
    static final int RATE = Term.CORE_PARAMETERS;

    static final int PER_LINE = RATE + 1;
    /** Behind the variances of a line's parameters comes that of the logarithm of its mean power over all times. */
    static final int MEAN_POWER = PER_LINE;
    /** A line may grow by a factor of e³ over the injection, as a daughter does. */
    private static final double MAX_GROWTH = 3;
    /** The most by which the logarithm of a line may have fallen before the first slice. */
    private static final double MAX_UNSEEN = 6;
    /** Under Hann's window, the powers of bins 0, 1 and 2 apart correlate by 1, 4/9 and 1/36. These are their shares of the sum. */
    private static final double[] SHARED_NOISE = {36 / 70.0, 16 / 70.0, 1 / 70.0};
    /** By the noise alone, the groups of one line in ten thousand scatter so much more than it explains. */
    private static final double FEW_IONS_EXCESS = 3;

    /**
     * The lines at their best.
     *
     * @param groupCosts each group's share of the cost, but for a constant
     * @param noise the variance of each line's parameters from the noise of the spectra
     * @param scatter the same from the scatter of the groups; zero if they are too few
     * @param changeNats for each line, what it would gain if it could move, widen, and depart from the exponential
     * @param allChangesNats what all of them would gain together, by the noise alone
     */
    record Fit(
            List<DecayingLine> lines,
            double cost,
            double[] groupCosts,
            double[][] noise,
            double[][] scatter,
            double[] changeNats,
            double allChangesNats,
            boolean converged) {
        /** Returns the error from the noise or from the scatter, whichever is larger. */
        double sigma(int line, int parameter) {
            return Math.sqrt(Math.max(noise[line][parameter], scatter[line][parameter]));
        }

        /** Tells whether a line's place or width scatters far beyond the noise, as the momenta of few ions make them. */
        boolean hasFewIons(int line) {
            return Math.max(excess(line, Term.CENTRE), excess(line, Term.WIDTH)) > FEW_IONS_EXCESS;
        }

        /** Returns the variance in the groups over that from the noise; at least one. */
        double excess(int line, int parameter) {
            return Math.max(1, scatter[line][parameter] / noise[line][parameter]);
        }
    }

    /** A derivative of S, as the product of a factor for each slice and one for each bin. */
    private record Change(double[] bySlice, double[] byBin) {}

    private final StackedSpectra data;
    private final StackLines window;
    private final BinRange bins;
    private final double[][] rest;
    private final double[] weights;
    private final List<Change> floorErrors;
    private final List<DecayingLine> start;
    private final double least;
    private final double most;
    private final double maxSigmaBins;

    /**
     * Prepares a fit.
     *
     * @param rest the floor and all other lines, by slice and over {@code bins}
     * @param weights over {@code bins}
     * @param floorErrors independent errors of the floor, over {@code bins}
     * @param least the power under which a line adds nothing to a bin
     */
    DecayModel(
            StackedSpectra data,
            StackLines window,
            BinRange bins,
            double[][] rest,
            double[] weights,
            List<double[]> floorErrors,
            List<DecayingLine> start,
            double least,
            double maxSigmaBins) {
        this.data = data;
        this.window = window;
        this.bins = bins;
        this.rest = rest;
        this.weights = weights;
        this.floorErrors = floorErrors.stream()
                .map(curve -> new Change(data.survival(0), curve))
                .toList();
        this.start = start;
        this.least = least;
        // No line holds more than all the bins do when they are first seen.
        most = Math.max(least, Matrices.sum(data.power[0], bins.from(), bins.to()))
                * Math.exp(Math.min(MAX_UNSEEN, data.fastestPerS() * data.timesS[0]) + MAX_GROWTH);
        this.maxSigmaBins = maxSigmaBins;
    }

    Fit fit() {
        var best = Scoring.EXACT.minimise(Slices::new, parameters());
        double[] at = best.values();
        List<Change> terms = best.point().terms;
        double[][] expected = best.point().expected;
        Step plain = new Step(terms, expected, at);
        double[][] noise = new double[start.size()][];
        double[][] scatter = new double[start.size()][];
        double[] changeNats = new double[start.size()];
        List<Change> all = new ArrayList<>(terms);
        for (int i = 0; i < start.size(); i++) {
            int line = PER_LINE * i;
            double[][] rows = Arrays.copyOfRange(plain.inverse, line, line + MEAN_POWER + 1);
            double rate = at[line + RATE];
            rows[MEAN_POWER] = rows[Term.LOG_POWER].clone();
            Matrices.addScaled(
                    rows[MEAN_POWER], data.mean(data.survivalSlope(rate)) / data.mean(data.survival(rate)), rows[RATE]);
            noise[i] = Arrays.stream(rows).mapToDouble(plain::noise).toArray();
            scatter[i] = Arrays.stream(rows).mapToDouble(plain::scatter).toArray();
            all.addAll(changes(terms.subList(line, line + PER_LINE)));
        }
        Step changed = new Step(all, expected, at);
        for (int p = terms.size(); p < all.size(); p++) {
            int line = (p - terms.size()) / RATE;
            changeNats[line] = Math.max(changeNats[line], Math.pow(changed.step[p], 2) / (2 * changed.variance(p)));
        }
        return new Fit(
                lines(at),
                best.cost(),
                groupCosts(expected),
                noise,
                scatter,
                changeNats,
                changed.gainNats,
                best.converged());
    }

    private double[] groupCosts(double[][] expected) {
        double[] costs = new double[Stack.GROUPS];
        for (int t = 0; t < expected.length; t++) {
            for (int k = 0; k < bins.count(); k++) {
                double log = Math.log(expected[t][k]);
                for (int group = 0; group < costs.length; group++) {
                    double ratios = data.groupSums[t][group][bins.from() + k] / expected[t][k];
                    costs[group] += data.shapePerSegment * weights[k] * (ratios + data.groupSegments[t][group] * log);
                }
            }
        }
        return costs;
    }

    /** Returns a bend in the logarithm of a line's power, and steady changes of its centre and width. */
    private List<Change> changes(List<Change> line) {
        double[] once = line.get(RATE).bySlice();
        double[] twice = new double[once.length];
        Arrays.setAll(twice, t -> once[t] * data.timesS[t]);
        return List.of(
                new Change(twice, line.get(0).byBin()),
                new Change(once, line.get(1).byBin()),
                new Change(once, line.get(2).byBin()));
    }

    private int firstOfFloor() {
        return PER_LINE * start.size();
    }

    private List<DecayingLine> lines(double[] at) {
        return IntStream.range(0, start.size())
                .mapToObj(i -> new DecayingLine(
                        start.get(i).shape().with(at, PER_LINE * i),
                        at[PER_LINE * i + RATE],
                        start.get(i).inSum()))
                .toList();
    }

    private List<Change> terms(double[] at) {
        List<Change> terms = new ArrayList<>();
        for (DecayingLine line : lines(at)) {
            double[] survival = data.survival(line.ratePerS());
            double[][] curves = window.slopes(line.shape(), bins, least);
            for (double[] curve : curves) {
                terms.add(new Change(survival, curve));
            }
            terms.add(new Change(data.survivalSlope(line.ratePerS()), curves[0]));
        }
        terms.addAll(floorErrors);
        return terms;
    }

    private double[][] expected(double[] at, List<Change> terms) {
        double[][] expected = Matrices.copy(rest);
        for (int t = 0; t < expected.length; t++) {
            for (int p = firstOfFloor(); p < at.length; p++) {
                Matrices.addScaled(expected[t], at[p], terms.get(p).byBin());
            }
            for (int line = 0; line < firstOfFloor(); line += PER_LINE) {
                Matrices.addScaled(
                        expected[t],
                        terms.get(line).bySlice()[t],
                        terms.get(line).byBin());
            }
        }
        return expected;
    }

    private List<Parameter> parameters() {
        List<Parameter> parameters = new ArrayList<>();
        for (DecayingLine line : start) {
            Term shape = line.shape();
            double widest = Math.max(maxSigmaBins, 2 * shape.widthBins());
            parameters.addAll(List.of(
                    Parameter.between("log power", Math.log(shape.power()), Math.log(least), Math.log(most)),
                    Parameter.between("centre", shape.centre(), bins.from(), bins.to() - 1),
                    shape.width(widest),
                    Parameter.between("rate", line.ratePerS(), -MAX_GROWTH / data.durationS(), data.fastestPerS())));
        }
        floorErrors.forEach(error -> parameters.add(Parameter.nuisance("error of the floor", 0)));
        return parameters;
    }

    private final class Slices implements Objective.Point {
        private final List<Change> terms;
        private final double[][] expected;

        Slices(double[] at) {
            terms = terms(at);
            expected = expected(at, terms);
        }

        @Override
        public double cost() {
            double cost = 0;
            for (int t = 0; t < expected.length; t++) {
                double sum = 0;
                for (int k = 0; k < bins.count(); k++) {
                    double ratio = data.power[t][bins.from() + k] / expected[t][k];
                    sum += weights[k] * (ratio - 1 - Math.log(ratio));
                }
                cost += data.shapePerSegment * data.segments[t] * sum;
            }
            return Double.isNaN(cost) ? Double.POSITIVE_INFINITY : cost;
        }

        @Override
        public Slope slope() {
            return slopeOf(terms, expected);
        }
    }

    private Slope slopeOf(List<Change> terms, double[][] expected) {
        int count = bins.count();
        double[] rootWeights = Arrays.stream(weights).map(Math::sqrt).toArray();
        double[] residuals = new double[expected.length * count];
        for (int t = 0; t < expected.length; t++) {
            double root = Math.sqrt(data.shapePerSegment * data.segments[t]);
            for (int k = 0; k < count; k++) {
                residuals[t * count + k] =
                        root * rootWeights[k] * (1 - data.power[t][bins.from() + k] / expected[t][k]);
            }
        }
        double[][] rows = rows(terms, expected, rootWeights);
        return new Slope(Matrices.apply(rows, residuals), Matrices.gram(rows));
    }

    /** Returns each term over the noise, by slice and bin, with a factor for each bin. */
    private double[][] rows(List<Change> terms, double[][] expected, double[] factors) {
        int count = bins.count();
        double[][] rows = Matrices.zeros(terms.size(), expected.length * count);
        for (int t = 0; t < expected.length; t++) {
            double root = Math.sqrt(data.shapePerSegment * data.segments[t]);
            for (int p = 0; p < rows.length; p++) {
                double factor = root * terms.get(p).bySlice()[t];
                double[] byBin = terms.get(p).byBin();
                for (int k = 0; k < count; k++) {
                    rows[p][t * count + k] = factor * factors[k] * byBin[k] / expected[t][k];
                }
            }
        }
        return rows;
    }

    /**
     * Returns what the noise gives. The cost takes the bins as independent, each with its share of the window's width. That
     * is right for a smooth term, but neighbours rise and fall together, so one that changes from bin to bin has less noise.
     */
    private double[][] gradientCovariance(List<Change> terms, double[][] expected) {
        double[][] rows = rows(terms, expected, weights);
        int count = bins.count();
        double[][] smoothed = Matrices.zeros(rows.length, expected.length * count);
        for (int p = 0; p < rows.length; p++) {
            for (int at = 0; at < rows[p].length; at++) {
                int k = at % count;
                for (int lag = Math.max(-2, -k); lag <= Math.min(2, count - 1 - k); lag++) {
                    smoothed[p][at] += SHARED_NOISE[Math.abs(lag)] * rows[p][at + lag];
                }
            }
        }
        return Arrays.stream(smoothed).map(row -> Matrices.apply(rows, row)).toArray(double[][]::new);
    }

    /** One step of scoring with the given terms, and its errors. Each group alone would ask for a step of its own. */
    private final class Step {
        private final double[][] inverse;
        private final double[] gradient;
        private final double[][] gradients;
        private final double[][] groupGradients = new double[Stack.GROUPS][];
        private final double[] step;
        private final double gainNats;

        Step(List<Change> terms, double[][] expected, double[] at) {
            Slope slope = slopeOf(terms, expected);
            gradient = slope.gradient();
            gradients = gradientCovariance(terms, expected);
            List<Parameter> parameters = parameters();
            // The floor's errors have priors, and so has a width that follows the ring's law.
            for (int p = 0; p < at.length; p++) {
                double information = Math.pow(parameters.get(p).priorSigma(), -2);
                slope.gradient()[p] += information * (at[p] - parameters.get(p).priorMean());
                slope.information()[p][p] += information;
                gradients[p][p] += information;
            }
            inverse = Cholesky.ofSemidefinite(slope.information()).inverse();
            step = Matrices.apply(inverse, slope.gradient());
            gainNats = Matrices.dot(step, slope.gradient()) / 2;
            Arrays.setAll(groupGradients, group -> gradient(terms, expected, group));
        }

        /** Takes a row of the inverse, or a sum of such rows. */
        double noise(double[] row) {
            return Matrices.dot(row, Matrices.apply(gradients, row));
        }

        double scatter(double[] row) {
            return data.scatter(group -> Matrices.dot(row, groupGradients[group]), Matrices.dot(row, gradient));
        }

        double variance(int parameter) {
            return Math.max(noise(inverse[parameter]), scatter(inverse[parameter]));
        }
    }

    private double[] gradient(List<Change> terms, double[][] expected, int group) {
        double[] gradient = new double[terms.size()];
        double[] residuals = new double[bins.count()];
        for (int t = 0; t < expected.length; t++) {
            for (int k = 0; k < residuals.length; k++) {
                double lack = data.groupSegments[t][group] * expected[t][k] - data.groupSums[t][group][bins.from() + k];
                residuals[k] = data.shapePerSegment * weights[k] * lack / (expected[t][k] * expected[t][k]);
            }
            for (int p = 0; p < gradient.length; p++) {
                gradient[p] +=
                        terms.get(p).bySlice()[t] * Matrices.dot(terms.get(p).byBin(), residuals);
            }
        }
        return gradient;
    }
}
