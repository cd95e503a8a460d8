package ionlines.retrieval;

import ionlines.baseline.Floor;
import ionlines.baseline.Medians;
import ionlines.denoise.Denoiser;
import ionlines.dsp.BinNoise;
import ionlines.retrieval.clusters.Curve;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;

/** Finds the floor and the regions that stand over it, each from the other. Bins count from the first usable one. */
final class FloorSearch {
    private static final int PASSES = 3;
    /** Two to each of a floor's cells. */
    private static final int CHECKED_BINS = 1024;
    /** A tail is given room down to this share of the floor, if what lies outside its region shows with the next. */
    private static final double TAIL_SHARE = 0.01;

    private static final double TAIL_NATS = 2;
    /** A floor that rises by a decibel under a line with tails has followed them. */
    private static final double BULGE_RATIO = 1.25;
    /** Where tails seem to explain everything, this much is still held to be floor. */
    private static final double MIN_FLOOR_SHARE = 0.2;
    /** Bins on either side of an excluded range, whose median stands in for it. */
    private static final int BESIDE_BINS = 32;

    /** What a line with a profile adds to the bins. */
    record OddLine(Curve values, int centre, boolean endless) {}

    private final double[] power;
    private final BinNoise noise;
    private final Floor.Maker floors;
    private final List<BinRange> excluded;
    private final double[] firstLevel;
    private Floor floor;
    private List<BinRange> regions = List.of();

    FloorSearch(double[] power, LineSearch search, BinNoise noise, Floor.Maker floors) {
        this.noise = noise;
        this.floors = floors;
        excluded = search.excluded().stream()
                .map(range ->
                        range.within(search.usable()).shifted(-search.usable().from()))
                .filter(range -> range.count() > 0 && range.count() < power.length)
                .toList();
        // A floor's first guess takes no mask, so what must not shape it is bridged.
        this.power = excluded.isEmpty() ? power : power.clone();
        for (BinRange range : excluded) {
            int below = range.from() > 0 ? range.from() - BESIDE_BINS : range.to();
            int above = range.to() < power.length ? range.to() : below;
            bridge(
                    this.power,
                    range,
                    Medians.of(power, below, below + BESIDE_BINS),
                    Medians.of(power, above, above + BESIDE_BINS));
        }
        floor = floors.make(this.power, noise);
        // Whatever the rate asked for, noise must not mask more than a sliver of the floor.
        double threshold = Math.max(5, LineSearch.CANDIDATE_SHARE * search.thresholdNats());
        for (int pass = 0; pass < PASSES; pass++) {
            List<BinRange> found =
                    Regions.find(power, floor, noise, (int) Math.max(8, search.resonanceBins()), threshold);
            if (pass > 0 && found.equals(regions)) {
                break;
            }
            regions = found;
            double[] before = floor.level();
            floor.refit(mask());
            // The first guess has no error, so what was found on it is always looked for again.
            if (pass > 0 && isWithinError(before)) {
                break;
            }
        }
        firstLevel = floor.level();
    }

    /** Tells whether an earlier level is as good as the floor's own, so that the regions found on it can stand. */
    private boolean isWithinError(double[] earlier) {
        double[] level = floor.level();
        for (int k = 0; k < level.length; k += 1 + level.length / CHECKED_BINS) {
            double change = earlier[k] / level[k] - 1;
            if (change * change > floor.relativeVariance(k)) {
                return false;
            }
        }
        return true;
    }

    private static void bridge(double[] bins, BinRange range, double low, double high) {
        for (int k = range.from(); k < range.to(); k++) {
            bins[k] = low * Math.pow(high / low, (k - range.from() + 0.5) / range.count());
        }
    }

    Floor floor() {
        return floor;
    }

    List<BinRange> regions() {
        return regions;
    }

    void keepProminent(Denoiser denoiser) {
        regions = ProminentRegions.find(power, floor.level(), regions, denoiser);
    }

    boolean[] mask() {
        boolean[] masked = new boolean[power.length];
        regions.forEach(region -> Arrays.fill(masked, region.from(), region.to(), true));
        excluded.forEach(range -> Arrays.fill(masked, range.from(), range.to(), true));
        return masked;
    }

    /**
     * Long tails were partly taken for floor. Gives them room and takes them out of it, and returns where it did.
     *
     * @param lines the sum of all lines
     */
    List<BinRange> allowForTails(List<OddLine> odd, double[] lines) {
        boolean[] before = mask();
        List<BinRange> tails = new ArrayList<>();
        List<BinRange> bulges = new ArrayList<>();
        boolean endless = false;
        for (OddLine line : odd) {
            BinRange room = room(line, before);
            if (room.count() > 0) {
                tails.add(room);
                endless |= line.endless();
            }
            // The floor may have taken far tails for a resonance, whose top it never saw.
            double[] level = floor.level();
            regions.stream()
                    .filter(region -> region.holds(line.centre())
                            && level[line.centre()]
                                    > BULGE_RATIO * Math.max(level[region.from()], level[region.to() - 1]))
                    .forEach(bulges::add);
        }
        tails.addAll(bulges);
        if (tails.isEmpty()) {
            return tails;
        }
        BitSet bins = new BitSet();
        Stream.concat(regions.stream(), tails.stream()).forEach(range -> bins.set(range.from(), range.to()));
        regions = Regions.runs(bins);
        boolean[] masked = mask();
        if (endless || !bulges.isEmpty()) {
            double[] shares = new double[power.length];
            Arrays.setAll(shares, k -> masked[k] ? 1 : Math.max(MIN_FLOOR_SHARE, 1 - lines[k] / firstLevel[k]));
            double[] cleared = new double[power.length];
            Arrays.setAll(cleared, k -> power[k] * shares[k]);
            for (BinRange tail : tails) {
                int below = Math.max(0, tail.from() - 1);
                int above = Math.min(power.length - 1, tail.to());
                bridge(cleared, tail, firstLevel[below] * shares[below], firstLevel[above] * shares[above]);
            }
            bulges.forEach(bulge -> Arrays.fill(masked, bulge.from(), bulge.to(), false));
            floor = floors.make(cleared, noise);
            floor.refit(masked);
        }
        floor.refit(masked);
        return tails;
    }

    /** Returns the bins that are due to a line whose tails show outside all regions, and otherwise none. */
    private BinRange room(OddLine line, boolean[] masked) {
        double squares = 0;
        int low = line.centre();
        int high = line.centre();
        for (int k = line.values().from(); k < line.values().to(); k++) {
            double share = line.values().at(k) / floor.level()[k];
            squares += masked[k] ? 0 : share * share;
            // Tails without end would take all bins, and leave none for the floor.
            if (share > TAIL_SHARE && (masked[k] || !line.endless())) {
                low = Math.min(low, k);
                high = Math.max(high, k);
            }
        }
        return new BinRange(low, squares * noise.shapePerBin() / 2 > TAIL_NATS ? high + 1 : low);
    }
}
