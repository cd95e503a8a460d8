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

    private Baselines() {}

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
