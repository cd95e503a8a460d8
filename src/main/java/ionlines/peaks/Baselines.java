package ionlines.peaks;

import ionlines.baseline.Baseline;
import ionlines.baseline.Polyline;
import ionlines.linalg.Matrices;
import ionlines.linalg.Medians;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/** Applies a published baseline method, which expects Gaussian noise of one size, to a spectrum with any noise. */
final class Baselines {
    /** The root of a cell with this many counts has nearly Gaussian noise of constant size. */
    static final double CELL_COUNTS = 16;
    /** Fewer cells do not tell a slope from a peak. */
    private static final int MIN_CELLS = 16;
    /** Anscombe's term under the root. */
    private static final double ROOT_OFFSET = 0.375;

    static final int MAX_CELLS = 512;

    /** Beyond a straight line, a method follows the rise and fall of a floor to this share. */
    private static final double MISSED_SHARE = 0.05;

    /** What it misses is wider than the spectrum over this. */
    private static final int MISSED_REACHES = 64;

    private Baselines() {}

    /** Adds to a baseline what it has missed of the floor's bends. Under a deep average, those would pass for lines. */
    static double[] corrected(double[] y, double[] baseline, Noise.Law law) {
        int n = y.length;
        double[] even = Arrays.stream(baseline).map(law::even).toArray();
        double[] rest = new double[n];
        double[] bend = new double[n];
        for (int k = 0; k < n; k++) {
            rest[k] = law.even(y[k]) - even[k];
            bend[k] = Math.abs(even[k] - even[0] - (even[n - 1] - even[0]) * k / (n - 1));
        }
        double most = MISSED_SHARE * Matrices.max(bend);
        double offset = Medians.of(rest, 0, n);
        Polyline missed = runningMedian(rest, MISSED_REACHES);
        Arrays.setAll(
                even, k -> law.fromEven(even[k] + (Math.abs(missed.at(k) - offset) < most ? missed.at(k) : offset)));
        return even;
    }

    /** The window reaches as far as the spectrum over {@code reaches}. It stays centred, to follow a skirt to the very end. */
    static Polyline runningMedian(double[] y, int reaches) {
        int cells = Math.min(MAX_CELLS, y.length);
        double[] centres = new double[cells];
        double[] medians = new double[cells];
        for (int c = 0; c < cells; c++) {
            int from = NoiseSize.start(c, cells, y.length);
            int to = NoiseSize.start(c + 1, cells, y.length);
            centres[c] = (from + to - 1) / 2.0;
            medians[c] = Medians.of(y, from, to);
        }
        double[] running = new double[cells];
        for (int c = 0; c < cells; c++) {
            int reach = Math.min(Math.max(cells / reaches, MAX_CELLS / MISSED_REACHES), Math.min(c, cells - 1 - c));
            running[c] = Medians.of(medians, c - reach, c + reach + 1);
        }
        return new Polyline(centres, running);
    }

    /** Returns the baseline of a spectrum, on the scale where its noise is even. */
    static double[] of(double[] y, Noise noise, Baseline method) {
        return switch (noise.law()) {
            case ADDITIVE -> method.of(y);
            case COUNTING -> counted(y, Math.max(noise.typical(), typicalCount(y)), method);
            case MULTIPLICATIVE ->
                Arrays.stream(method.of(Arrays.stream(y).map(Math::log).toArray()))
                        .map(Math::exp)
                        .toArray();
        };
    }

    /** Returns the size of one count, within a factor of two, from the steps between neighbours. */
    static double typicalCount(double[] y) {
        double[] steps = IntStream.range(0, y.length - 1)
                .filter(i -> y[i] + y[i + 1] > 0)
                .mapToDouble(i -> Math.pow(y[i] - y[i + 1], 2) / (y[i] + y[i + 1]))
                .toArray();
        return steps.length == 0 ? 1 : Math.max(Double.MIN_NORMAL, 2 * Medians.of(steps, 0, steps.length));
    }

    /** Sums up sparse counts in cells first, since no method for Gaussian noise can stand on empty bins. */
    private static double[] counted(double[] y, double count, Baseline method) {
        for (int wanted = y.length; ; wanted /= 2) {
            int cells = wanted;
            double points = (double) y.length / cells;
            double[] centres = new double[cells];
            double[] roots = new double[cells];
            for (int c = 0; c < cells; c++) {
                int from = (int) (c * points);
                int to = c + 1 == cells ? y.length : (int) ((c + 1) * points);
                centres[c] = (from + to - 1) / 2.0;
                roots[c] =
                        Math.sqrt(Math.max(0, Matrices.sum(y, from, to)) * points / (to - from) / count + ROOT_OFFSET);
            }
            double median = Medians.of(roots, 0, cells);
            if (median * median >= CELL_COUNTS || cells < 2 * MIN_CELLS) {
                OptionalDouble lambda = method.lambda().stream()
                        .map(given -> given / Math.pow(points, 4))
                        .findAny();
                Polyline curve = new Polyline(
                        centres,
                        2 * median * median < CELL_COUNTS
                                ? Arrays.stream(roots).map(root -> median).toArray()
                                : new Baseline(method.method(), lambda, method.denoiser()).of(roots));
                return IntStream.range(0, y.length)
                        .mapToDouble(i -> Math.max(ROOT_OFFSET, Math.pow(Math.max(0, curve.at(i)), 2)) * count / points)
                        .toArray();
            }
        }
    }
}
