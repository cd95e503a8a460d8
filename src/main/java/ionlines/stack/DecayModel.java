package ionlines.stack;

import ionlines.linalg.Cholesky;
import ionlines.linalg.Likelihood;
import ionlines.linalg.Matrices;
import ionlines.linalg.Scoring;
import ionlines.retrieval.AveragedLines;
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
final class DecayModel implements Likelihood {
    /** A line's parameters are those of its shape, and its rate. */
    static final int RATE = AveragedLines.PARAMETERS;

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
            double allChangesNats) {}

    /** A derivative of S, as the product of a factor for each slice and one for each bin. */
    private record Term(double[] bySlice, double[] byBin) {}

    private final StackedSpectra data;
    private final BinRange bins;
    private final double[][] rest;
    private final List<Term> floorErrors;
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
            BinRange bins,
            double[][] rest,
            List<double[]> floorErrors,
            List<DecayingLine> start,
            double least,
            double maxSigmaBins) {
        this.data = data;
        this.bins = bins;
        this.rest = rest;
        this.floorErrors = floorErrors.stream()
                .map(curve -> new Term(data.survival(0), curve))
                .toList();
        this.start = start;
        this.least = least;
        // No line holds more than all the bins do when they are first seen.
        most = Math.max(least, Matrices.sum(data.power[0], bins.from(), bins.to()))
                * Math.exp(Math.min(MAX_UNSEEN, data.fastestPerS() * data.timesS[0]) + MAX_GROWTH);
        this.maxSigmaBins = maxSigmaBins;
    }

    Fit fit() {
        double[] first = new double[PER_LINE * start.size() + floorErrors.size()];
        for (int i = 0; i < start.size(); i++) {
            System.arraycopy(start.get(i).shape().parameters(), 0, first, PER_LINE * i, RATE);
            first[PER_LINE * i + RATE] = start.get(i).ratePerS();
        }
        Scoring.Minimum best = Scoring.minimise(this, first);
        double[] at = best.parameters();
        List<Term> terms = terms(at);
        double[][] expected = expected(at, terms);
        Step plain = new Step(terms, expected, at);
        double[][] sigmas = new double[start.size()][PER_LINE];
        double[] excess = new double[start.size()];
        double[] changeNats = new double[start.size()];
        List<Term> all = new ArrayList<>(terms);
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
        return new Fit(lines(at), best.cost(), sigmas, excess, changeNats, changed.gainNats);
    }

    /** Returns a bend in the logarithm of a line's power, and steady changes of its centre and width. */
    private List<Term> changes(List<Term> line) {
        double[] once = line.get(RATE).bySlice();
        double[] twice = new double[once.length];
        Arrays.setAll(twice, t -> once[t] * data.timesS[t]);
        return List.of(
                new Term(twice, line.get(0).byBin()),
                new Term(once, line.get(1).byBin()),
                new Term(once, line.get(2).byBin()));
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

    private List<Term> terms(double[] at) {
        List<Term> terms = new ArrayList<>();
        for (DecayingLine line : lines(at)) {
            double[] survival = data.survival(line.ratePerS());
            double[][] curves = line.shape().curves(bins, least);
            for (double[] curve : curves) {
                terms.add(new Term(survival, curve));
            }
            terms.add(new Term(data.survivalSlope(line.ratePerS()), curves[0]));
        }
        terms.addAll(floorErrors);
        return terms;
    }

    private double[][] expected(double[] at, List<Term> terms) {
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

    @Override
    public double cost(double[] at) {
        double[][] expected = expected(at, terms(at));
        double cost = Matrices.dot(at, firstOfFloor(), at, firstOfFloor(), floorErrors.size()) / 2;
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
    public Slope slope(double[] at) {
        List<Term> terms = terms(at);
        return slope(terms, expected(at, terms), at);
    }

    private Slope slope(List<Term> terms, double[][] expected, double[] at) {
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
        Slope slope = new Slope(Matrices.apply(rows, residuals), Matrices.gram(rows));
        for (int p = firstOfFloor(); p < at.length; p++) {
            slope.gradient()[p] += at[p];
            slope.information()[p][p] += 1;
        }
        return slope;
    }

    /** One step of scoring with the given terms, and its errors. Each group alone would ask for a step of its own. */
    private final class Step {
        private final double[][] covariance;
        private final double[] step;
        private final double[] scatter;
        private final double gainNats;

        Step(List<Term> terms, double[][] expected, double[] at) {
            Slope slope = slope(terms, expected, at);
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

    private double[] gradient(List<Term> terms, double[][] expected, int group) {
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

    @Override
    public double lowerBound(int parameter) {
        if (parameter >= firstOfFloor()) {
            return Double.NEGATIVE_INFINITY;
        }
        return switch (parameter % PER_LINE) {
            case 0 -> Math.log(least);
            case 1 -> bins.from();
            case 2 -> AveragedLines.widthParameter(0);
            default -> -MAX_GROWTH / data.durationS();
        };
    }

    @Override
    public double upperBound(int parameter) {
        if (parameter >= firstOfFloor()) {
            return Double.POSITIVE_INFINITY;
        }
        return switch (parameter % PER_LINE) {
            case 0 -> Math.log(most);
            case 1 -> bins.to() - 1;
            case 2 ->
                AveragedLines.widthParameter(Math.max(
                        maxSigmaBins,
                        2 * start.get(parameter / PER_LINE).shape().sigmaBins()));
            default -> data.fastestPerS();
        };
    }
}
