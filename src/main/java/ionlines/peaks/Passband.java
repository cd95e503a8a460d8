package ionlines.peaks;

import ionlines.baseline.NoiseFloor;
import ionlines.dsp.BinNoise;
import ionlines.dsp.Window;
import ionlines.fit.WindowResponse;
import ionlines.retrieval.BinRange;
import ionlines.retrieval.LineSearch;
import ionlines.retrieval.PeriodogramLines;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The baseline methods take whatever stands over the rest for a peak, even a receiver's narrow passband. The floor of
 * Schottky mode knows steps and shelves, and serves as the background of such a spectrum.
 */
final class Passband {
    /** A wide hump that is less than this many times the baseline may as well be a band of the sample. */
    private static final double LEAST_RATIO = 10;

    private Passband() {}

    /**
     * Returns that floor, if it stands far over the baseline for the width of a hump. The noise must be multiplicative.
     * The points on the skirts, which fall too steeply for any floor, become blank in it.
     */
    static Optional<double[]> in(double[] y, double[] baseline, Noise noise) {
        BinNoise bins = new BinNoise(Window.HANN, (int) Math.max(1, Math.min(1000, 1 / noise.typical())));
        double width = SmoothFloor.HUMP_SHARE * y.length;
        if (!standsOver(y, baseline) || !standsOver(new NoiseFloor(y, bins, width).level(), baseline)) {
            return Optional.empty();
        }
        NoiseFloor floor = new NoiseFloor(y, bins, width, Double.POSITIVE_INFINITY, false);
        BinRange all = new BinRange(0, y.length);
        LineSearch search = new LineSearch(all, List.of(all), 0.01, 0, true, width);
        PeriodogramLines.ofAverage(y, search, bins, new WindowResponse(Window.HANN), (power, same) -> floor);
        double[] level = floor.level();
        int reach = 1 + 2 * y.length / Baselines.MAX_CELLS;
        for (int k = 0; k < y.length; k++) {
            double ratio = level[Math.max(0, k - reach)] / level[Math.min(y.length - 1, k + reach)];
            noise.blank()[k] |= Math.max(ratio, 1 / ratio) > 2;
        }
        return Optional.of(level);
    }

    private static boolean standsOver(double[] values, double[] baseline) {
        return IntStream.range(0, values.length)
                        .filter(k -> values[k] > LEAST_RATIO * baseline[k])
                        .count()
                > Math.max(8, SmoothFloor.HUMP_SHARE * values.length);
    }
}
