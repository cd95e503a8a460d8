package ionlines.stack;

import ionlines.fit.Curve;
import ionlines.fit.Reading;
import ionlines.fit.Term;
import ionlines.linalg.Matrices;
import ionlines.linalg.Medians;
import ionlines.retrieval.BinRange;
import ionlines.retrieval.PeriodogramLines;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The fitted lines of a spectrum, on which other spectra are aligned. It holds no noise, so noise cannot be aligned
 * into a line anywhere else.
 *
 * <p>A bin's {@link Contrast} y has the template's m as its mean, and the variance v + κ·m: that of the noise, and that
 * of the number of ions, each of which adds κ. Wedderburn's quasi-likelihood of a shift (Biometrika 61, 439, 1974) is then
 *
 * <pre>nats = Σ y · ln(1 + κ·m/v) / κ</pre>
 *
 * For many ions that is the plain correlation. For few it counts the ions that meet a line, be the line strong or weak.
 */
final class Template {
    /** Bounds the work. The strongest bins are kept. */
    private static final int MAX_BINS = 2048;
    /** Lines count down to this share of the floor. */
    private static final double LEAST_SHARE = 0.01;
    /** Noise alone matches about one time in a thousand. */
    private static final double MATCH_NATS = 7;
    /** A shift is weighed if its score is so many deviations of the noise: at the others, no line meets any. */
    private static final double MEETING_SIGMAS = 3;
    /** However strong its lines, an injection may hold other species than the template, so its best shift gains no more. */
    private static final double MOST_NATS = 30;
    /** An injection is summed if all other shifts together are less likely than this. */
    private static final double MAX_RIVAL_SHARE = 0.01;
    /** However little an injection may be moved, the scores must reach off their peak to show its height. */
    private static final int LEVEL_REACH_CELLS = 128;

    /**
     * Where a spectrum's lines lie.
     *
     * @param shiftCells from the template's lines to them, in the middle of the grid
     * @param evidence the match's gain against the noise, over the least that counts
     * @param rivalShare the probability that they lie at another shift
     * @param nats by how much the template and the prior make the spectrum likelier than stray lines would
     */
    record Match(double shiftCells, double evidence, double rivalShare, double nats) {
        static final Match NONE = new Match(0, 0, 1, 0);

        boolean hasLines() {
            return evidence >= 1;
        }

        boolean found() {
            return hasLines() && rivalShare < MAX_RIVAL_SHARE;
        }
    }

    private final int[] cells;
    private final double[] means;
    private final double[] levers;
    private final double perIon;
    private final int maxShiftCells;

    /** Takes an {@link #excess}, and κ. */
    Template(StackGrid grid, double[] excess, double perIon, int maxShiftCells) {
        this.perIon = perIon;
        this.maxShiftCells = maxShiftCells;
        cells = IntStream.range(0, excess.length)
                .filter(k -> excess[k] > 0)
                .boxed()
                .sorted(Comparator.comparingDouble(k -> -excess[k]))
                .limit(MAX_BINS)
                .mapToInt(k -> 2 * k)
                .sorted()
                .toArray();
        means = IntStream.of(cells)
                .mapToDouble(cell -> Math.log1p(excess[cell / 2]))
                .toArray();
        levers = IntStream.of(cells).mapToDouble(grid::lever).toArray();
    }

    /** Returns what the fitted lines add to each bin, over the floor. Those whose cells are {@code hidden} add nothing. */
    static double[] excess(PeriodogramLines found, boolean[] hidden) {
        double[] floor = found.floor().level();
        double[] excess = new double[floor.length];
        StackLines window = new StackLines();
        for (Reading reading : found.readings()) {
            int centre = (int) Math.max(
                    0, Math.min(floor.length - 1, Math.round(reading.line().bin())));
            Curve values = window.values(
                    Term.whole(reading.terms()), new BinRange(0, floor.length), LEAST_SHARE * floor[centre]);
            for (int k = values.from(); k < values.to() && !hidden[2 * centre]; k++) {
                excess[k] += values.at(k) / floor[k];
            }
        }
        return excess;
    }

    boolean isEmpty() {
        return cells.length == 0;
    }

    /** Returns κ as some spectra show it: the variance of each line's sum beyond the noise, over its mean. */
    double perIon(List<Contrast> spectra, double[] shiftsCells) {
        double variance = 0;
        double mean = 0;
        for (int from = 0, to = 1; to <= cells.length && spectra.size() > 1; to++) {
            if (to == cells.length || cells[to] > cells[to - 1] + 2) {
                double[] sums = new double[spectra.size()];
                for (int i = 0; i < sums.length; i++) {
                    for (int k = from; k < to; k++) {
                        sums[i] += spectra.get(i).at(cells[k] + shiftsCells[i] * levers[k]);
                    }
                    variance -= (to - from) * spectra.get(i).variance() / sums.length;
                }
                double own = Matrices.sum(sums, 0, sums.length) / sums.length;
                variance += (Matrices.dot(sums, sums) - sums.length * own * own) / (sums.length - 1);
                mean += own;
                from = to;
            }
        }
        return mean > 0 ? Math.max(0, variance / mean) : 0;
    }

    Match match(Contrast spectrum, ShiftPrior prior) {
        double[] weights = Arrays.stream(means)
                .map(mean -> mean / spectrum.variance())
                .map(weight -> perIon > 0 ? Math.log1p(perIon * weight) / perIon : weight)
                .toArray();
        int reach = Math.max(maxShiftCells + 1, LEVEL_REACH_CELLS);
        double[] scores = new double[2 * reach + 1];
        Arrays.setAll(scores, i -> score(spectrum, weights, i - reach));
        // A crowd of lines scores at any shift, and so does a floor that has changed a little.
        double level = Medians.of(scores, 0, scores.length);
        Arrays.setAll(scores, i -> scores[i] - level);
        double variance = Matrices.dot(weights, weights) * spectrum.variance();
        double trust = Math.min(1, MOST_NATS / Matrices.max(scores));
        double[] odds = new double[scores.length];
        int top = 0;
        for (int i = 0; i < scores.length; i++) {
            boolean meets = scores[i] > MEETING_SIGMAS * Math.sqrt(variance);
            odds[i] = meets ? Math.exp(trust * scores[i] + prior.logDensity(i - reach, reach)) : 0;
            top = odds[i] > odds[top] ? i : top;
        }
        // The prior chooses among the peaks, and moves none.
        top = climbed(scores, top);
        if (odds[top] == 0 || Math.abs(top - reach) > maxShiftCells) {
            return Match.NONE;
        }
        double all = Matrices.sum(odds, 0, odds.length);
        double bend = 2 * scores[top] - scores[top - 1] - scores[top + 1];
        return new Match(
                top - reach + (scores[top + 1] - scores[top - 1]) / (2 * bend),
                scores[top] * scores[top] / (2 * variance) / (MATCH_NATS + Math.log(reach)),
                1 - Matrices.sum(odds, foot(scores, top, -1), foot(scores, top, 1) + 1) / all,
                Math.log(all));
    }

    private double score(Contrast spectrum, double[] weights, int shiftCells) {
        double sum = 0;
        for (int i = 0; i < cells.length; i++) {
            sum += weights[i] * spectrum.at(cells[i] + shiftCells * levers[i]);
        }
        return sum;
    }

    private static int climbed(double[] scores, int from) {
        int at = from;
        for (int step = -1; step <= 1; step += 2) {
            while (at + step >= 0 && at + step < scores.length && scores[at + step] > scores[at]) {
                at += step;
            }
        }
        return at;
    }

    /** Returns where a peak ends to one side: in the first valley under half its height. */
    private static int foot(double[] scores, int top, int step) {
        int at = top;
        while (at + step >= 0
                && at + step < scores.length
                && (scores[at] > scores[top] / 2 || scores[at + step] < scores[at])) {
            at += step;
        }
        return at;
    }
}
