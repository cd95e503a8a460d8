package ionlines.retrieval;

import ionlines.baseline.Floor;
import ionlines.denoise.Denoiser;
import ionlines.dsp.BinNoise;
import ionlines.linalg.Matrices;
import ionlines.retrieval.clusters.BoxScan;
import ionlines.retrieval.clusters.Cluster;
import ionlines.retrieval.clusters.ClusterFit;
import ionlines.retrieval.clusters.ClusterSearch;
import ionlines.retrieval.clusters.ClusterSearch.Reading;
import ionlines.retrieval.clusters.Curve;
import ionlines.retrieval.clusters.Outline;
import ionlines.retrieval.clusters.Profile;
import ionlines.retrieval.clusters.Shape;
import ionlines.retrieval.clusters.WindowResponse;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** The floor and the fitted lines of an averaged periodogram. Its arrays and the floor hold the usable bins only. */
final class PeriodogramLines {
    private static final int TAIL_PASSES = 2;
    /** Blends alone give a tenth of the strongest lines of a crowd an odd shape. */
    private static final double ODD_SHARE = 0.25;

    private static final int TYPICAL_LINES = 24;
    /** A speckle that was taken for a tone needs this much on either side to show its band. */
    private static final int ROOM_BINS = 8;
    /** Bins to which fitted lines add more than this share of the floor say nothing about the floor. */
    private static final double FREE_SHARE = 0.03;

    /** A cluster's bins, its lines as they stand, and whether it has its region to itself. */
    private record Part(BinRange bins, Cluster cluster, List<Shape> shapes, boolean alone) {}

    private final double[] power;
    private final LineSearch search;
    private final BinRange usable;
    private final BinNoise noise;
    private final WindowResponse response;
    private final double thresholdNats;
    private final List<Reading> readings = new ArrayList<>();
    private final FloorSearch floorSearch;
    private boolean crowded;
    /** The sum of all lines. */
    private final Curve lines;
    /** What each line adds, worked out once for each floor. */
    private final IdentityHashMap<Shape, Curve> values = new IdentityHashMap<>();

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
        floorSearch = new FloorSearch(power, search, noise, floors);
        denoiser.ifPresent(floorSearch::keepProminent);
        fitRegions(region -> true);
        for (int pass = 0; pass < TAIL_PASSES; pass++) {
            List<FloorSearch.OddLine> odd = readings.stream()
                    .map(Reading::shape)
                    .filter(shape -> !shape.isGaussian())
                    .map(this::oddLine)
                    .toList();
            List<BinRange> tails = odd.isEmpty() ? List.of() : floorSearch.allowForTails(odd, lines.values());
            if (tails.isEmpty()) {
                break;
            }
            // The floor moves for about a tail's length beyond it.
            fitRegions(region -> tails.stream()
                    .anyMatch(tail ->
                            tail.widened(tail.count() / 2).within(region).count() > 0));
        }
    }

    private FloorSearch.OddLine oddLine(Shape shape) {
        Curve values = values(shape);
        return new FloorSearch.OddLine(
                new Curve(values.from() - usable.from(), values.values()),
                indexOf(shape.centre()),
                shape.profile() == Profile.LORENTZIAN);
    }

    private int indexOf(double position) {
        return (int) Math.max(0, Math.min(power.length - 1, position - usable.from()));
    }

    List<Reading> readings() {
        return readings.stream()
                .filter(reading -> reading.shape().isNarrow(noise) || !isFloor(reading.line()))
                .toList();
    }

    /** A hump of the floor's least width is floor that was missed, unless its flanks are steeper than a resonance's. */
    private boolean isFloor(FoundLine line) {
        return line.fwhmBins() > search.resonanceBins() * Math.max(1, Math.log(line.peak() / floorAt(line.bin())) / 2);
    }

    private double floorAt(double position) {
        return floor().level()[indexOf(position)];
    }

    Floor floor() {
        return floorSearch.floor();
    }

    /** Tells whether a cluster held more lines than a fit takes. */
    boolean crowded() {
        return crowded;
    }

    /** Returns what a line adds to the usable bins, which is not to be changed. */
    Curve values(Shape shape) {
        Curve curve = values.get(shape);
        if (curve == null) {
            curve = response.values(shape, usable, Cluster.NEGLIGIBLE * floorAt(shape.centre()));
            values.put(shape, curve);
        }
        return curve;
    }

    /** Tells whether the bins between the lines disagree with the floor. */
    boolean misfit() {
        double[] level = floor().level();
        double[] added = lines.values();
        double[] expected = level.clone();
        Matrices.addScaled(expected, 1, added);
        boolean[] masked = floorSearch.mask();
        for (int k = 0; k < masked.length; k++) {
            masked[k] |= added[k] > FREE_SHARE * level[k];
        }
        return readings().size() < readings.size() || FloorCheck.fails(power, expected, masked, floor(), noise);
    }

    private void fitRegions(Predicate<BinRange> wanted) {
        List<BinRange> regions = floorSearch.regions();
        boolean again = !readings.isEmpty();
        values.clear();
        double[] sums = BoxScan.runningSums(BoxScan.ratios(power, floor().level()));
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
        for (Reading reading : readings) {
            values(reading.shape()).addTo(lines, 1);
        }
        for (Part part : parts) {
            add(part.shapes(), 1);
        }
        // Each cluster sees the others as they stand. Tallest first, for their tails matter to the rest.
        parts.sort(Comparator.comparingDouble(
                part -> sums[part.bins().from()] - sums[part.bins().to()]));
        parts.replaceAll(part -> part.alone() ? part : fitted(part));
        int odd = 0;
        for (Part part : parts) {
            add(part.shapes(), -1);
            // The ions of one ring have one shape. Once the strongest lines have shown it to be a Gaussian, a line that
            // fails its test is a blend far more often than not.
            boolean profiles = again || readings.size() < TYPICAL_LINES || odd > ODD_SHARE * readings.size();
            List<Reading> found =
                    new ClusterSearch(thresholdNats, profiles).search(ClusterFit.of(cluster(part), part.shapes()));
            for (Reading reading : found) {
                values(reading.shape()).addTo(lines, 1);
                odd += reading.shape().isGaussian() ? 0 : 1;
            }
            crowded |= found.size() >= ClusterSearch.MAX_LINES;
            readings.addAll(found);
        }
        readings.sort(Comparator.comparingDouble(reading -> reading.line().bin()));
    }

    private Part fitted(Part part) {
        add(part.shapes(), -1);
        List<Shape> shapes = ClusterFit.of(cluster(part), part.shapes()).shapes();
        add(shapes, 1);
        return new Part(part.bins(), part.cluster(), shapes, part.alone());
    }

    private void add(List<Shape> shapes, double factor) {
        for (Shape shape : shapes) {
            values(shape).addTo(lines, factor);
        }
    }

    /** Starts each peak as a Gaussian that covers its strongest run of bins. */
    private Part seeded(List<BinRange> stretches, double[] sums, boolean alone) {
        BinRange bins = new BinRange(
                stretches.get(0).from(), stretches.get(stretches.size() - 1).to());
        Cluster cluster = new Cluster(
                bins.shifted(usable.from()),
                Arrays.copyOfRange(power, bins.from(), bins.to()),
                Arrays.copyOfRange(floor().level(), bins.from(), bins.to()),
                floor().errorCurves(bins.from(), bins.count()),
                new double[bins.count()],
                noise,
                response);
        List<Shape> shapes = new ArrayList<>();
        for (BinRange stretch : stretches) {
            BinRange run = BoxScan.strongest(sums, stretch, noise);
            shapes.add(Outline.gaussian(cluster, cluster.floor(), run.shifted(-bins.from())));
        }
        return new Part(bins, cluster, shapes, alone);
    }

    /** Returns a part's cluster, with the lines of the others as they now stand. */
    private Cluster cluster(Part part) {
        double[] others = part.cluster().others();
        for (int k = 0; k < others.length; k++) {
            double value = lines.values()[part.bins().from() + k];
            others[k] = value > 0 ? value : 0;
        }
        return part.cluster();
    }
}
