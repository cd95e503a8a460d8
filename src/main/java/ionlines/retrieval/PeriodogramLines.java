package ionlines.retrieval;

import ionlines.baseline.Floor;
import ionlines.baseline.Medians;
import ionlines.denoise.Denoiser;
import ionlines.dsp.BinNoise;
import ionlines.linalg.Matrices;
import ionlines.retrieval.ClusterSearch.Reading;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The floor and the fitted lines of an averaged periodogram. Its arrays and the floor hold the usable bins only. */
final class PeriodogramLines {
    private static final int FLOOR_PASSES = 3;
    private static final int TAIL_PASSES = 2;
    /** A tail is fitted down to this share of the floor, and matters if what lies beyond is seen with this much. */
    private static final double TAIL_SHARE = 0.01;

    private static final double TAIL_NATS = 2;
    /** A floor that rises by a decibel under a line with tails has followed them. */
    private static final double BULGE_RATIO = 1.25;
    /** Where tails seem to explain everything, this much is still held to be floor. */
    private static final double MIN_FLOOR_SHARE = 0.2;
    /** A speckle that was taken for a tone needs this much on either side to show its band. */
    private static final int ROOM_BINS = 8;
    /** Bins on either side of an excluded range, whose median stands in for it. */
    private static final int BESIDE_BINS = 32;

    /** A cluster's bins, its lines as they stand, and whether it has its region to itself. */
    private record Part(BinRange bins, List<Shape> shapes, boolean alone) {}

    private final double[] power;
    private final LineSearch search;
    private final BinRange usable;
    private final BinNoise noise;
    private final WindowResponse response;
    private final double thresholdNats;
    private final List<Reading> readings = new ArrayList<>();
    private Floor floor;
    private List<BinRange> regions = List.of();
    private boolean crowded;
    /** The sum of all lines. */
    private final Curve lines;

    /** Takes the positive power of the usable bins. */
    PeriodogramLines(
            double[] power,
            LineSearch search,
            BinNoise noise,
            WindowResponse response,
            Floor.Maker floors,
            Optional<Denoiser> denoiser) {
        this.power = power;
        this.search = search;
        this.noise = noise;
        this.response = response;
        usable = search.usable();
        thresholdNats = search.thresholdNats();
        lines = new Curve(usable.from(), new double[power.length]);
        floor = settledFloor(power, floors);
        if (denoiser.isPresent()) {
            regions = ProminentRegions.find(power, floor.level(), regions, denoiser.get());
        }
        fitRegions(region -> true);
        // Long tails were partly taken for floor. Knowing them, do better.
        double[] firstLevel = floor.level();
        for (int pass = 0; pass < TAIL_PASSES; pass++) {
            List<BinRange> bulges = bulges();
            List<BinRange> tails =
                    Stream.concat(tails().stream(), bulges.stream()).toList();
            if (tails.isEmpty()) {
                break;
            }
            BitSet bins = new BitSet();
            Stream.concat(regions.stream(), tails.stream()).forEach(range -> bins.set(range.from(), range.to()));
            regions = Regions.runs(bins);
            boolean[] masked = mask();
            double[] cleared = power.clone();
            for (int k = 0; k < cleared.length; k++) {
                cleared[k] *= masked[k] ? 1 : Math.max(MIN_FLOOR_SHARE, 1 - lines.values()[k] / firstLevel[k]);
            }
            floor = floors.make(bridged(bridged(cleared, excluded()), tails), noise);
            bulges.forEach(bulge -> Arrays.fill(masked, bulge.from(), bulge.to(), false));
            for (int i = 1; i < FLOOR_PASSES; i++) {
                floor.refit(masked);
            }
            // The floor moves for about a tail's length beyond it.
            fitRegions(region -> tails.stream()
                    .anyMatch(tail ->
                            tail.widened(tail.count() / 2).within(region).count() > 0));
        }
    }

    List<Reading> readings() {
        return readings.stream().filter(reading -> !isFloor(reading.line())).toList();
    }

    /** A hump of the floor's least width is floor that was missed, unless its flanks are steeper than a resonance's. */
    private boolean isFloor(FoundLine line) {
        return line.fwhmBins() > search.resonanceBins() * Math.max(1, Math.log(line.peak() / floorAt(line.bin())) / 2);
    }

    private double floorAt(double position) {
        return floor.level()[(int) Math.max(0, Math.min(power.length - 1, position - usable.from()))];
    }

    Floor floor() {
        return floor;
    }

    /** Tells whether a cluster held more lines than a fit takes. */
    boolean crowded() {
        return crowded;
    }

    /** Returns what a line adds to the usable bins. */
    Curve values(Shape shape) {
        return response.values(shape, usable, Cluster.NEGLIGIBLE * floorAt(shape.centre()));
    }

    /** Tells whether the bins between the lines disagree with the floor. */
    boolean misfit() {
        double[] expected = floor.level().clone();
        Matrices.addScaled(expected, 1, lines.values());
        return readings().size() < readings.size() || FloorCheck.fails(power, expected, mask(), floor, noise);
    }

    /** Finds regions and refits the floor without them, in turn. */
    private Floor settledFloor(double[] bins, Floor.Maker floors) {
        Floor made = floors.make(bridged(bins, excluded()), noise);
        // Whatever the rate asked for, noise must not mask more than a sliver of the floor.
        double threshold = Math.max(5, LineSearch.CANDIDATE_SHARE * thresholdNats);
        for (int pass = 0; pass < FLOOR_PASSES; pass++) {
            List<BinRange> found =
                    Regions.find(bins, made, noise, (int) Math.max(8, search.resonanceBins()), threshold);
            if (pass > 0 && found.equals(regions)) {
                break;
            }
            regions = found;
            made.refit(mask());
        }
        return made;
    }

    private List<BinRange> excluded() {
        return search.excluded().stream()
                .map(range -> range.within(usable).shifted(-usable.from()))
                .filter(range -> range.count() > 0)
                .toList();
    }

    /** A floor's first guess takes no mask, so ranges that must not shape it are bridged. */
    private static double[] bridged(double[] bins, List<BinRange> ranges) {
        double[] bridged = ranges.isEmpty() ? bins : bins.clone();
        for (BinRange range : ranges) {
            boolean below = range.from() > 0;
            boolean above = range.to() < bins.length;
            double low = below ? Medians.of(bridged, range.from() - BESIDE_BINS, range.from()) : 0;
            double high = above ? Medians.of(bridged, range.to(), range.to() + BESIDE_BINS) : low;
            low = below ? low : high;
            for (int k = range.from(); k < range.to() && low > 0; k++) {
                bridged[k] = low * Math.pow(high / low, (k - range.from() + 0.5) / range.count());
            }
        }
        return bridged;
    }

    private boolean[] mask() {
        boolean[] masked = new boolean[power.length];
        regions.forEach(region -> Arrays.fill(masked, region.from(), region.to(), true));
        excluded().forEach(range -> Arrays.fill(masked, range.from(), range.to(), true));
        return masked;
    }

    /** Returns the regions under which the floor has taken a line's far tails for a resonance, whose top it never saw. */
    private List<BinRange> bulges() {
        List<BinRange> bulges = new ArrayList<>();
        for (Reading reading : readings) {
            int centre = (int) reading.shape().centre() - usable.from();
            for (BinRange region : reading.shape().isGaussian() ? List.<BinRange>of() : regions) {
                double rim = Math.max(floor.level()[region.from()], floor.level()[region.to() - 1]);
                if (region.holds(centre) && floorAt(reading.shape().centre()) > BULGE_RATIO * rim) {
                    bulges.add(region);
                }
            }
        }
        return bulges;
    }

    /** Returns the room that is due to those lines whose tails show outside all regions. */
    private List<BinRange> tails() {
        boolean[] masked = mask();
        List<BinRange> tails = new ArrayList<>();
        for (Reading reading : readings) {
            if (reading.shape().isGaussian()) {
                continue;
            }
            Curve line = values(reading.shape());
            double centre = reading.shape().centre() - usable.from();
            double squares = 0;
            double low = centre;
            double high = centre;
            for (int k = line.from() - usable.from(); k < line.to() - usable.from(); k++) {
                double share = line.at(usable.from() + k) / floor.level()[k];
                squares += masked[k] ? 0 : share * share;
                // A Lorentzian would take all bins, and leave none for the floor.
                if (share > TAIL_SHARE && (masked[k] || reading.shape().profile() != Profile.LORENTZIAN)) {
                    low = Math.min(low, k);
                    high = Math.max(high, k);
                }
            }
            if (squares * noise.shapePerBin() / 2 > TAIL_NATS) {
                tails.add(BinRange.around(low, high, 1).within(new BinRange(0, power.length)));
            }
        }
        return tails;
    }

    private void fitRegions(Predicate<BinRange> wanted) {
        double[] ratio = new double[power.length];
        for (int k = 0; k < ratio.length; k++) {
            ratio[k] = power[k] / floor.level()[k];
        }
        double[] sums = BoxScan.runningSums(ratio);
        Valleys valleys = new Valleys(sums, noise);
        List<Part> parts = new ArrayList<>();
        for (int r = 0; r < regions.size(); r++) {
            // A weak line is wider than the runs that gave it away.
            BinRange room = new BinRange(
                    r == 0 ? 0 : (regions.get(r - 1).to() + regions.get(r).from()) / 2,
                    r + 1 == regions.size()
                            ? power.length
                            : (regions.get(r).to() + regions.get(r + 1).from()) / 2);
            BinRange region = regions.get(r)
                    .widened(Math.max(ROOM_BINS, regions.get(r).count() / 4))
                    .within(room);
            if (wanted.test(region)) {
                readings.removeIf(reading -> room.holds(reading.shape().centre() - usable.from()));
                List<List<BinRange>> clusters = valleys.clusters(region);
                clusters.forEach(stretches -> parts.add(seeded(stretches, sums, clusters.size() == 1)));
            }
        }
        Arrays.fill(lines.values(), 0);
        add(readings.stream().map(Reading::shape).toList(), 1);
        parts.forEach(part -> add(part.shapes(), 1));
        // Each cluster sees the others as they stand. Tallest first, for their tails matter to the rest.
        parts.sort(Comparator.comparingDouble(
                part -> sums[part.bins().from()] - sums[part.bins().to()]));
        parts.replaceAll(part -> {
            if (part.alone()) {
                return part;
            }
            add(part.shapes(), -1);
            List<Shape> fitted =
                    ClusterFit.of(cluster(part.bins()), part.shapes()).shapes();
            add(fitted, 1);
            return new Part(part.bins(), fitted, false);
        });
        for (Part part : parts) {
            add(part.shapes(), -1);
            List<Reading> found =
                    new ClusterSearch(thresholdNats).search(ClusterFit.of(cluster(part.bins()), part.shapes()));
            add(found.stream().map(Reading::shape).toList(), 1);
            crowded |= found.size() >= ClusterSearch.MAX_LINES;
            readings.addAll(found);
        }
        readings.sort(Comparator.comparingDouble(reading -> reading.line().bin()));
    }

    private void add(List<Shape> shapes, double factor) {
        shapes.forEach(shape -> values(shape).addTo(lines, factor));
    }

    /** Starts each peak as a Gaussian that covers its strongest run of bins. */
    private Part seeded(List<BinRange> stretches, double[] sums, boolean alone) {
        BinRange bins = new BinRange(
                stretches.get(0).from(), stretches.get(stretches.size() - 1).to());
        Cluster cluster = cluster(bins);
        List<Shape> shapes = new ArrayList<>();
        for (BinRange stretch : stretches) {
            BinRange run = BoxScan.strongest(sums, stretch, noise);
            shapes.add(Outline.gaussian(cluster, cluster.floor(), run.shifted(-bins.from())));
        }
        return new Part(bins, shapes, alone);
    }

    private Cluster cluster(BinRange bins) {
        double[] others = Arrays.copyOfRange(lines.values(), bins.from(), bins.to());
        for (int k = 0; k < others.length; k++) {
            others[k] = Math.max(0, others[k]);
        }
        return new Cluster(
                bins.shifted(usable.from()),
                Arrays.copyOfRange(power, bins.from(), bins.to()),
                Arrays.copyOfRange(floor.level(), bins.from(), bins.to()),
                floor.errorCurves(bins.from(), bins.count()),
                others,
                noise,
                response);
    }
}
