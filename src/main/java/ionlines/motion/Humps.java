package ionlines.motion;

import ionlines.retrieval.BinRange;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** The runs of bins that stand highest over the floor in a mean spectrum, whatever their shape. */
final class Humps {
    private static final double PEAK_SIGMAS = 4;
    /** Bins under this share of a peak's height add more noise to its centroid than they add of the peak. */
    private static final double FLANK_SHARE = 0.02;

    private static final int MAX_HUMPS = 32;
    /** Keeps the look at a still frame to a few percent of its analysis. */
    private static final int BINS_PER_TAKEN_BIN = 16;

    private static final int LEAST_TAKEN_BINS = 128;

    private record Hump(BinRange bins, double nats) {}

    private Humps() {}

    /** Takes the mean spectrum of so many segments, on the bins of one of their {@code parts}. */
    static List<BinRange> strongest(double[] power, double[] floor, BinRange watched, int segments, int parts) {
        double noise = 1 / Math.sqrt(segments * (parts + 1) / 2.0);
        // Wilson and Hilferty's quantile of a gamma variable.
        double high = Math.pow(1 - noise * noise / 9 + PEAK_SIGMAS * noise / 3, 3);
        List<Hump> found = new ArrayList<>();
        for (int k = watched.from(); k < watched.to(); k++) {
            if (power[k] > high * floor[k]) {
                int from = k;
                while (from > watched.from() && power[from - 1] > (1 + noise) * floor[from - 1]) {
                    from--;
                }
                while (k < watched.to() && power[k] > (1 + noise) * floor[k]) {
                    k++;
                }
                found.add(hump(power, floor, from, k, parts == 1 ? 1 : 2, watched));
            }
        }
        found.sort(Comparator.comparingDouble(hump -> -hump.nats()));
        List<BinRange> taken = new ArrayList<>();
        int left = Math.max(LEAST_TAKEN_BINS, power.length / BINS_PER_TAKEN_BIN);
        for (int p = 0; p < Math.min(MAX_HUMPS, found.size()) && left > 0; p++) {
            taken.add(found.get(p).bins());
            left -= found.get(p).bins().count();
        }
        return taken;
    }

    private static Hump hump(double[] power, double[] floor, int from, int to, int margin, BinRange watched) {
        double height = 0;
        for (int k = from; k < to; k++) {
            height = Math.max(height, power[k] - floor[k]);
        }
        int low = from;
        while (power[low] - floor[low] < FLANK_SHARE * height) {
            low++;
        }
        int high = to;
        while (power[high - 1] - floor[high - 1] < FLANK_SHARE * height) {
            high--;
        }
        return new Hump(new BinRange(low, high).widened(margin).within(watched), Math.log(height / floor[low]));
    }
}
