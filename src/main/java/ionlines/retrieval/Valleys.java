package ionlines.retrieval;

import ionlines.dsp.BinNoise;
import ionlines.retrieval.clusters.BoxScan;
import java.util.ArrayList;
import java.util.List;

/** Cuts a region at its significant valleys, into one stretch for each peak, and gathers those into clusters. */
final class Valleys {
    /** Speckle on one line gains the logarithm of its bins and this much more about once in a thousand lines. */
    private static final double VALLEY_NATS = 5;
    /** A joint fit costs the square of its lines, and the lines beyond a deep valley matter little. */
    private static final int MAX_PEAKS = 6;
    /** Across a valley that comes down to this many times the floor, two peaks are fitted apart. */
    private static final double APART_RATIO = 1.3;
    /** Bounds the work, should every valley lie at the end of what is left. */
    private static final int MAX_DEPTH = 200;

    private record Valley(int bin, double ratio, double gain) {}

    private final double[] sums;
    private final BinNoise noise;

    /** Takes the running sums of each bin's power over the floor. */
    Valleys(double[] sums, BinNoise noise) {
        this.sums = sums;
        this.noise = noise;
    }

    /** Returns clusters by rising frequency, each as the adjoining stretches of its peaks. */
    List<List<BinRange>> clusters(BinRange region) {
        return clusters(region, 0);
    }

    private List<List<BinRange>> clusters(BinRange region, int depth) {
        Valley valley = deepest(region);
        if (depth == MAX_DEPTH || valley.gain() < VALLEY_NATS + Math.log(region.count())) {
            return new ArrayList<>(List.of(new ArrayList<>(List.of(region))));
        }
        List<List<BinRange>> below = clusters(new BinRange(region.from(), valley.bin()), depth + 1);
        List<List<BinRange>> above = clusters(new BinRange(valley.bin(), region.to()), depth + 1);
        List<BinRange> last = below.get(below.size() - 1);
        if (valley.ratio() > APART_RATIO && last.size() + above.get(0).size() <= MAX_PEAKS) {
            last.addAll(above.remove(0));
        }
        below.addAll(above);
        return below;
    }

    /** Returns the run, of any length, that lies most significantly under the highest such run on either side. */
    private Valley deepest(BinRange region) {
        Valley best = new Valley(0, 0, 0);
        for (int width = 1; 3 * width <= region.count(); width *= 2) {
            int step = Math.max(1, width / 2);
            double[] means = new double[(region.count() - width) / step + 1];
            double[] highestAbove = new double[means.length + 1];
            for (int i = means.length - 1; i >= 0; i--) {
                int from = region.from() + i * step;
                means[i] = (sums[from + width] - sums[from]) * (1.0 / width);
                highestAbove[i] = means[i] > highestAbove[i + 1] ? means[i] : highestAbove[i + 1];
            }
            double highestBelow = 0;
            int deepest = 0;
            double contrast = 1;
            for (int i = 0; i < means.length; i++) {
                // What lies under the floor is chance.
                double bottom = means[i] > 1 ? means[i] : 1;
                double rim = highestBelow < highestAbove[i + 1] ? highestBelow : highestAbove[i + 1];
                if (rim > contrast * bottom) {
                    contrast = rim / bottom;
                    deepest = i;
                }
                highestBelow = means[i] > highestBelow ? means[i] : highestBelow;
            }
            double shape = noise.shape(width);
            double gain = BoxScan.gain(contrast, shape, shape);
            if (gain > best.gain()) {
                best = new Valley(region.from() + deepest * step + width / 2, means[deepest], gain);
            }
        }
        return best;
    }
}
