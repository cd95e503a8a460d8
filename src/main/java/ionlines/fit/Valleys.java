package ionlines.fit;

import ionlines.retrieval.BinRange;
import java.util.ArrayList;
import java.util.List;

/** Cuts a region at its significant valleys, into one stretch for each peak, and gathers those into clusters. */
final class Valleys implements ValleySearch.Contrast {
    /** A joint fit costs the square of its lines, and the lines beyond a deep valley matter little. */
    private static final int MAX_PEAKS = 6;
    /** Across a valley that comes down to this many times the floor, two peaks are fitted apart. */
    private static final double APART_RATIO = 1.3;
    /** Bounds the work, should every valley lie at the end of what is left. */
    private static final int MAX_DEPTH = 200;

    private final ValleySearch search;
    private final NoiseLaw noise;

    /** Takes the running sums of each bin's power over the floor. */
    Valleys(double[] sums, NoiseLaw noise) {
        this.noise = noise;
        search = new ValleySearch(sums, 1, this);
    }

    @Override
    public double depth(double rim, double bottom) {
        return rim / bottom;
    }

    @Override
    public double nats(double rim, double bottom, int bins) {
        double shape = noise.shape(bins);
        return BoxScan.gain(rim / bottom, shape, shape);
    }

    /** Returns clusters by rising frequency, each as the adjoining stretches of its peaks. */
    List<List<BinRange>> clusters(BinRange region) {
        return clusters(region, 0);
    }

    private List<List<BinRange>> clusters(BinRange region, int depth) {
        ValleySearch.Valley valley = search.deepest(region.from(), region.to()).orElse(null);
        if (depth == MAX_DEPTH || valley == null) {
            return new ArrayList<>(List.of(new ArrayList<>(List.of(region))));
        }
        List<List<BinRange>> below = clusters(new BinRange(region.from(), valley.point()), depth + 1);
        List<List<BinRange>> above = clusters(new BinRange(valley.point(), region.to()), depth + 1);
        List<BinRange> last = below.get(below.size() - 1);
        if (valley.level() > APART_RATIO && last.size() + above.get(0).size() <= MAX_PEAKS) {
            last.addAll(above.remove(0));
        }
        below.addAll(above);
        return below;
    }
}
