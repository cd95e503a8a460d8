package ionlines.stack;

import ionlines.linalg.Medians;
import ionlines.model.Flag;
import ionlines.model.StoredSpectrogram;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Makes injections of ready-made spectrograms. Nothing is known of their window or of how many segments a row holds. So each
 * row is smoothed with a quadratic B-spline, which gives even an unwindowed spectrum about the shape of Hann's, and it
 * counts for as many of a stack's segments as would have the same noise over a few bins and rows.
 */
public final class SpectrogramCutter {
    /** The noise is measured in sums over so many bins and rows, within which a window and an overlap correlate it. */
    private static final int BOX_BINS = 8;

    private static final int BOX_ROWS = 4;

    /** The relative variance of such a sum for one of a stack's segments, times its bins. */
    private static final double SEGMENT_VARIANCE = 1.79 / StackGrid.INDEPENDENT_SHARE;

    /** The median size of the difference of two Gaussians, in the deviation of each. */
    private static final double MEDIAN_DIFFERENCE = 0.6745 * Math.sqrt(2);

    private static final int MAX_BOXES = 1 << 16;

    /** Weights are multiples of this, so that their sums are exact in any order. */
    private static final double WEIGHT_STEP = 1 / 64.0;

    private final StackGrid grid;
    private final double weight;

    /** Takes the first of them, which has two rows or more. Throws IllegalArgumentException with words that can follow its name. */
    public SpectrogramCutter(StoredSpectrogram first) {
        if (first.points() < StackGrid.MIN_BINS) {
            throw new IllegalArgumentException(
                    "has fewer than " + StackGrid.MIN_BINS + " frequencies; save a wider span");
        }
        grid = gridOf(first);
        double segments = segmentsPerRow(
                first.rows().stream().filter(row -> row.length > 0).toList(), first.points());
        if (!(segments < 1e9)) {
            throw new IllegalArgumentException(
                    "shows no noise, by which its lines could be judged; save measured spectra");
        }
        weight = WEIGHT_STEP * Math.max(1, Math.rint(segments / WEIGHT_STEP));
    }

    private static StackGrid gridOf(StoredSpectrogram stored) {
        return new StackGrid(stored.firstHz(), stored.stepHz(), stored.points(), stored.stepS(), Double.NaN);
    }

    private static double segmentsPerRow(List<float[]> rows, int points) {
        int height = Math.max(1, Math.min(BOX_ROWS, rows.size() / 2));
        double[] differences = IntStream.range(0, rows.size() / height - 1)
                .boxed()
                .flatMapToDouble(box -> IntStream.range(0, points / BOX_BINS)
                        .mapToDouble(column ->
                                Math.abs(Math.log(sum(rows.subList(box * height, (box + 1) * height), column)
                                        / sum(rows.subList((box + 1) * height, (box + 2) * height), column)))))
                .filter(Double::isFinite)
                .limit(MAX_BOXES)
                .toArray();
        double sigma = differences.length == 0 ? 0 : Medians.of(differences, 0, differences.length) / MEDIAN_DIFFERENCE;
        return SEGMENT_VARIANCE / (BOX_BINS * height * sigma * sigma);
    }

    private static double sum(List<float[]> rows, int column) {
        double sum = 0;
        for (float[] row : rows) {
            for (int k = column * BOX_BINS; k < (column + 1) * BOX_BINS; k++) {
                sum += row[k];
            }
        }
        return sum;
    }

    public StackGrid grid() {
        return grid;
    }

    /** Returns nothing if it has other frequencies or another step of time than the first. */
    public Optional<Injection> injection(StoredSpectrogram stored) {
        if (!grid.matches(gridOf(stored))) {
            return Optional.empty();
        }
        Injection injection = new Injection(Optional.empty());
        injection.dueSegments = (long) (weight * stored.rows().size());
        for (int number = 0;
                number < stored.rows().size() && StackGrid.sliceOf(number) < StackGrid.MAX_SLICES;
                number++) {
            float[] row = stored.rows().get(number);
            Flag.GAP.addIf(row.length == 0, injection.flags);
            if (row.length > 0) {
                injection.firstHash = injection.slices.isEmpty() ? Arrays.hashCode(row) : injection.firstHash;
                injection.hash = 31 * injection.hash + Arrays.hashCode(row);
                int slice = StackGrid.sliceOf(number);
                while (injection.slices.size() <= slice) {
                    injection.slices.add(new float[grid.cells()]);
                }
                injection.times.add(slice, number + 0.5, weight);
                add(row, injection.slices.get(slice));
            }
        }
        return Optional.of(injection);
    }

    private void add(float[] row, float[] cells) {
        float scale = (float) (weight * grid.binHz() / 8);
        for (int k = 0; k < row.length; k++) {
            float next = row[Math.min(row.length - 1, k + 1)];
            cells[2 * k] += scale * (row[Math.max(0, k - 1)] + 6 * row[k] + next);
            cells[2 * k + 1] += scale * 4 * (row[k] + next);
        }
    }
}
