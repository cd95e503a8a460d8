package ionlines.stack;

import ionlines.dsp.BinNoise;
import ionlines.fit.Curve;
import ionlines.fit.Reading;
import ionlines.fit.Term;
import ionlines.linalg.Matrices;
import ionlines.linalg.Medians;
import ionlines.retrieval.BinRange;
import ionlines.retrieval.PeriodogramLines;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * The fitted lines of a spectrum, on which other spectra are aligned. It holds no noise, so noise cannot be aligned
 * into a line anywhere else.
 *
 * <p>Logarithms are correlated. Their noise is the same in every bin, and no line outweighs the others, however the
 * intensities change from one injection to the next.
 */
final class Template {
    /** Bounds the work. The strongest bins are kept. */
    private static final int MAX_BINS = 2048;
    /** Lines count down to this share of the floor. */
    private static final double LEAST_SHARE = 0.01;
    /** Noise alone matches about one time in a thousand. */
    private static final double MATCH_NATS = 7;
    /** The best shift must lead any other by this share of its height. In a crowd, chance leads by a few percent. */
    private static final double LEAD = 0.1;
    /** However little an injection may be moved, the scores must reach off their peak to show its height. */
    private static final int LEVEL_REACH_CELLS = 128;

    /**
     * Where a spectrum's lines lie.
     *
     * @param shiftCells from the template's lines to them, in the middle of the grid
     * @param evidence the match's gain, over the least that counts
     * @param lead by what share of its height it leads the next best shift
     */
    record Match(double shiftCells, double evidence, double lead) {
        boolean found() {
            return evidence >= 1 && lead > LEAD;
        }
    }

    private final int[] cells;
    private final double[] weights;
    private final double[] levers;
    private final int maxShiftCells;

    /** Bins whose cells are {@code hidden} get no weight. */
    Template(StackGrid grid, PeriodogramLines found, boolean[] hidden, int maxShiftCells) {
        this.maxShiftCells = maxShiftCells;
        double[] floor = found.floor().level();
        double[] excess = new double[grid.bins()];
        StackLines window = new StackLines();
        for (Reading reading : found.readings()) {
            int centre = (int) Math.max(
                    0, Math.min(grid.bins() - 1, Math.round(reading.line().bin())));
            Curve values = window.values(
                    Term.whole(reading.terms()), new BinRange(0, grid.bins()), LEAST_SHARE * floor[centre]);
            for (int k = values.from(); k < values.to() && !hidden[2 * centre]; k++) {
                excess[k] += values.at(k) / floor[k];
            }
        }
        cells = IntStream.range(0, excess.length)
                .filter(k -> excess[k] > 0)
                .boxed()
                .sorted(Comparator.comparingDouble(k -> -excess[k]))
                .limit(MAX_BINS)
                .mapToInt(k -> 2 * k)
                .sorted()
                .toArray();
        weights = IntStream.of(cells)
                .mapToDouble(cell -> Math.log1p(excess[cell / 2]))
                .toArray();
        levers = IntStream.of(cells).mapToDouble(grid::lever).toArray();
    }

    boolean isEmpty() {
        return cells.length == 0;
    }

    /** Returns the logarithm of a spectrum on cells over its floor on bins, with the gain taken out. */
    static double[] contrast(double[] spectrum, double[] floor, boolean[] hidden) {
        double[] logs = new double[spectrum.length];
        for (int cell = 0; cell < logs.length; cell++) {
            logs[cell] = Math.log(Math.max(Double.MIN_NORMAL, spectrum[cell]) / atCell(floor, cell));
        }
        double middle = Medians.of(logs, 0, logs.length);
        for (int cell = 0; cell < logs.length; cell++) {
            logs[cell] = hidden[cell] ? 0 : logs[cell] - middle;
        }
        return logs;
    }

    static double atCell(double[] bins, int cell) {
        return (bins[cell / 2] + bins[Math.min(bins.length - 1, (cell + 1) / 2)]) / 2;
    }

    /** Takes a {@link #contrast}, and the segments that went into it. */
    Match match(double[] contrast, double segments) {
        int reach = Math.max(maxShiftCells + 1, LEVEL_REACH_CELLS);
        double[] scores = new double[2 * reach + 1];
        int top = 0;
        for (int i = 0; i < scores.length; i++) {
            scores[i] = score(contrast, i - reach);
            top = scores[i] > scores[top] ? i : top;
        }
        if (Math.abs(top - reach) > maxShiftCells) {
            return new Match(0, 0, 0);
        }
        // A crowd of lines scores at any shift, and so does a floor that has changed a little.
        double level = Medians.of(scores, 0, scores.length);
        double height = scores[top] - level;
        double perSegment = new BinNoise(StackGrid.WINDOW, 1).shapePerBin() * StackGrid.INDEPENDENT_SHARE;
        // The variance of the logarithm of a mean of n exponentials is close to 1 / (n - 1/2).
        double variance = Matrices.dot(weights, weights) / (perSegment * (segments - 0.5));
        double bend = 2 * scores[top] - scores[top - 1] - scores[top + 1];
        return new Match(
                top - reach + (scores[top + 1] - scores[top - 1]) / (2 * bend),
                height * height / (2 * variance) / (MATCH_NATS + Math.log(reach)),
                (scores[top] - rival(scores, top, level + height / 2)) / height);
    }

    private double score(double[] contrast, int shiftCells) {
        double sum = 0;
        for (int i = 0; i < cells.length; i++) {
            double at = cells[i] + shiftCells * levers[i];
            if (at >= 0 && at < contrast.length - 1) {
                int below = (int) at;
                sum += weights[i] * (contrast[below] + (at - below) * (contrast[below + 1] - contrast[below]));
            }
        }
        return sum;
    }

    /** Returns the best score outside the run around the top that stays over {@code half}. */
    private static double rival(double[] scores, int top, double half) {
        double best = Double.NEGATIVE_INFINITY;
        for (int step = -1; step <= 1; step += 2) {
            boolean outside = false;
            for (int i = top; i >= 0 && i < scores.length; i += step) {
                outside |= scores[i] < half;
                best = outside ? Math.max(best, scores[i]) : best;
            }
        }
        return best;
    }
}
