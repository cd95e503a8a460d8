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
 * where a counts the independent segments. The last parameters bend the floor within its own errors.
 */
final class DecayModel {
    /** A line's parameters are those of its shape, and its rate. */
    static final int RATE = Term.CORE_PARAMETERS;

    static final int PER_LINE = RATE + 1;
    /** A line may grow by a factor of e³ over the injection, as a daughter does. */
    private static final double MAX_GROWTH = 3;
    /** The most by which the logarithm of a line may have fallen before the first slice. */
    private static final double MAX_UNSEEN = 6;
    /** With fewer groups, their scatter says nothing. */
    private static final int MIN_GROUPS = 4;

    /**
     * The lines at their best.
     *
     * @param sigmas of each line's parameters, from the noise or from the scatter of the groups, whichever is larger
     * @param excess for each line, the variance of its power in the groups over that from the noise; at least one
     * @param changeNats for each line, what it would gain if it could move, widen, and depart from the exponential
     * @param allChangesNats what all of them would gain together, by the noise alone
     */
    record Fit(
            List<DecayingLine> lines,
            double cost,
            double[][] sigmas,
            double[] excess,
            double[] changeNats,
            double allChangesNats,
            boolean converged) {}

    /** A derivative of S, as the product of a factor for each slice and one for each bin. */
    private record Change(double[] bySlice, double[] byBin) {}

    private final StackedSpectra data;
    private final StackLines window;
    private final BinRange bins;
    private final double[][] rest;
    private final List<Change> floorErrors;
    private final List<DecayingLine> start;
    private final double least;
    private final double most;
    private final double maxSigmaBins;

    /**
     * Prepares a fit.
     *
     * @param rest the floor and all other lines, by slice and over {@code bins}
     * @param floorErrors independent errors of the floor, over {@code bins}
     * @param least the power under which a line adds nothing to a bin
     */
    DecayModel(
            StackedSpectra data,
            StackLines window,
            BinRange bins,
            double[][] rest,
            List<double[]> floorErrors,
            List<DecayingLine> start,
            double least,
            double maxSigmaBins) {
        this.data = data;
        this.window = window;
        this.bins = bins;
        this.rest = rest;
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
        double[][] sigmas = new double[start.size()][PER_LINE];
        double[] excess = new double[start.size()];
        double[] changeNats = new double[start.size()];
        List<Change> all = new ArrayList<>(terms);
        for (int i = 0; i < start.size(); i++) {
            int line = PER_LINE * i;
            Arrays.setAll(sigmas[i], p -> Math.sqrt(plain.variance(line + p)));
            excess[i] = plain.variance(line) / plain.covariance[line][line];
            all.addAll(changes(terms.subList(line, line + PER_LINE)));
        }
        Step changed = new Step(all, expected, at);
        for (int p = terms.size(); p < all.size(); p++) {
            int line = (p - terms.size()) / RATE;
            changeNats[line] = Math.max(changeNats[line], Math.pow(changed.step[p], 2) / (2 * changed.variance(p)));
        }
        return new Fit(lines(at), best.cost(), sigmas, excess, changeNats, changed.gainNats, best.converged());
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
                    sum += ratio - 1 - Math.log(ratio);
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
        double[] residuals = new double[expected.length * count];
        double[][] rows = Matrices.zeros(terms.size(), residuals.length);
        for (int t = 0; t < expected.length; t++) {
            double root = Math.sqrt(data.shapePerSegment * data.segments[t]);
            for (int k = 0; k < count; k++) {
                residuals[t * count + k] = root * (1 - data.power[t][bins.from() + k] / expected[t][k]);
            }
            for (int p = 0; p < rows.length; p++) {
                double factor = root * terms.get(p).bySlice()[t];
                double[] byBin = terms.get(p).byBin();
                for (int k = 0; k < count; k++) {
                    rows[p][t * count + k] = factor * byBin[k] / expected[t][k];
                }
            }
        }
        return new Slope(Matrices.apply(rows, residuals), Matrices.gram(rows));
    }

    /** One step of scoring with the given terms, and its errors. Each group alone would ask for a step of its own. */
    private final class Step {
        private final double[][] covariance;
        private final double[] step;
        private final double[] scatter;
        private final double gainNats;

        Step(List<Change> terms, double[][] expected, double[] at) {
            Slope slope = slopeOf(terms, expected);
            for (int p = firstOfFloor(); p < at.length; p++) {
                slope.gradient()[p] += at[p];
                slope.information()[p][p] += 1;
            }
            covariance = Cholesky.ofSemidefinite(slope.information()).inverse();
            step = Matrices.apply(covariance, slope.gradient());
            gainNats = Matrices.dot(step, slope.gradient()) / 2;
            scatter = new double[terms.size()];
            int groups = 0;
            for (int group = 0; group < Stack.GROUPS; group++) {
                double share = share(group);
                if (share > 0 && share < 1) {
                    double[] own = Matrices.apply(covariance, gradient(terms, expected, group));
                    // The fit has followed each group by its share.
                    Arrays.setAll(scatter, p -> scatter[p] + Math.pow(own[p] - share * step[p], 2) / (1 - share));
                    groups++;
                }
            }
            Matrices.scale(scatter, groups < MIN_GROUPS ? 0 : 1);
        }

        double variance(int parameter) {
            return Math.max(covariance[parameter][parameter], scatter[parameter]);
        }
    }

    private double share(int group) {
        return Arrays.stream(data.groupSegments)
                        .mapToDouble(segments -> segments[group])
                        .sum()
                / data.totalSegments();
    }

    private double[] gradient(List<Change> terms, double[][] expected, int group) {
        double[] gradient = new double[terms.size()];
        double[] residuals = new double[bins.count()];
        for (int t = 0; t < expected.length; t++) {
            for (int k = 0; k < residuals.length; k++) {
                double lack = data.groupSegments[t][group] * expected[t][k] - data.groupSums[t][group][bins.from() + k];
                residuals[k] = data.shapePerSegment * lack / (expected[t][k] * expected[t][k]);
            }
            for (int p = 0; p < gradient.length; p++) {
                gradient[p] +=
                        terms.get(p).bySlice()[t] * Matrices.dot(terms.get(p).byBin(), residuals);
            }
        }
        return gradient;
    }
}
