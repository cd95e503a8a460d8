package ionlines.peaks;

import ionlines.baseline.Polyline;
import ionlines.linalg.Medians;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Tells whether the lines of a spectrum point down, and takes dips out of the way if they do not. */
final class Dips {
    private static final int MAX_CELLS = 512;
    /** The median runs over an eighth of the spectrum, so that narrower features stand out from it. */
    private static final int REACHES = 16;
    /** Three times in height. A notch in the floor must not hide the peaks beside it. */
    private static final double DOMINANCE = 9;

    private Dips() {}

    /** Draws a straight line over each marked range that holds no peak half as tall as the range is deep. */
    static double[] filled(double[] y, boolean[] marked, List<Peak> peaks) {
        double[] filled = y.clone();
        for (int from = 1; from < y.length; from++) {
            int to = from;
            while (to < y.length && marked[to]) {
                to++;
            }
            if (to > from && to < y.length && isDip(y, from, to, peaks)) {
                for (int i = from; i < to; i++) {
                    filled[i] = y[from - 1] + (y[to] - y[from - 1]) * (i - from + 1) / (to - from + 1);
                }
            }
            from = to;
        }
        return filled;
    }

    private static boolean isDip(double[] y, int from, int to, List<Peak> peaks) {
        double depth =
                Math.min(y[from - 1], y[to]) - Arrays.stream(y, from, to).min().orElseThrow();
        return depth > 0
                && peaks.stream().noneMatch(peak -> peak.top() >= from && peak.top() < to && peak.height() > depth / 2);
    }

    static boolean prevail(double[] y, double thresholdNats) {
        int cells = Math.min(MAX_CELLS, y.length);
        double[] centres = new double[cells];
        double[] medians = new double[cells];
        for (int c = 0; c < cells; c++) {
            int from = (int) ((long) c * y.length / cells);
            int to = (int) ((c + 1L) * y.length / cells);
            centres[c] = (from + to - 1) / 2.0;
            medians[c] = Medians.of(y, from, to);
        }
        double[] running = new double[cells];
        for (int c = 0; c < cells; c++) {
            // A window that stays centred follows the skirts of a filter to the very ends.
            int reach = Math.min(cells / REACHES, Math.min(c, cells - 1 - c));
            running[c] = Medians.of(medians, c - reach, c + reach + 1);
        }
        Polyline middle = new Polyline(centres, running);
        double[] means = IntStream.range(0, y.length).mapToDouble(middle::at).toArray();
        double[] steps = new double[y.length - 1];
        Arrays.setAll(steps, i -> Math.abs(y[i + 1] - y[i]));
        // The median step of Gaussian noise is about its standard deviation; the lower quartile, half of that.
        double sigma = 2.2 * Medians.ranked(steps, steps.length, steps.length / 4);
        Runs runs = new Runs(y, means, new Noise(Noise.Law.ADDITIVE, Math.max(1e-200, sigma * sigma), 1, 0));
        int end = y.length / cells;
        double down = runs.strongest(end, y.length - end, -1).nats();
        return down > thresholdNats
                && down > DOMINANCE * runs.strongest(end, y.length - end, 1).nats();
    }
}
