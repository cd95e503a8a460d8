package ionlines.retrieval;

import ionlines.baseline.Floor;
import ionlines.denoise.Denoiser;
import ionlines.dsp.BinNoise;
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
    private record Part(BinRange bins, List<Shape> shapes, boolean alone) {}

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

    /** Returns what a line adds to the usable bins. */
    Curve values(Shape shape) {
        return response.values(shape, usable, Cluster.NEGLIGIBLE * floorAt(shape.centre()));
    }

    /** Tells whether the bins between the lines disagree with the floor. */
    boolean misfit() {
        double[] expected = floor().level().clone();
        boolean[] masked = floorSearch.mask();
        for (int k = 0; k < expected.length; k++) {
            masked[k] |= lines.values()[k] > FREE_SHARE * expected[k];
            expected[k] += lines.values()[k];
        }
        return readings().size() < readings.size() || FloorCheck.fails(power, expected, masked, floor(), noise);
    }

    private void fitRegions(Predicate<BinRange> wanted) {
        List<BinRange> regions = floorSearch.regions();
        double[] level = floor().level();
        boolean again = !readings.isEmpty();
        double[] ratio = new double[power.length];
        for (int k = 0; k < ratio.length; k++) {
            ratio[k] = power[k] / level[k];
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
            List<Reading> found = new ClusterSearch(thresholdNats, again || profilesAreLikely())
                    .search(ClusterFit.of(cluster(part.bins()), part.shapes()));
            add(found.stream().map(Reading::shape).toList(), 1);
            crowded |= found.size() >= ClusterSearch.MAX_LINES;
            readings.addAll(found);
        }
        readings.sort(Comparator.comparingDouble(reading -> reading.line().bin()));
    }

    /**
     * The ions of one ring have one shape. Once the strongest lines have shown it to be a Gaussian, a line that fails its
     * test is a blend far more often than not.
     */
    private boolean profilesAreLikely() {
        return readings.size() < TYPICAL_LINES
                || readings.stream()
                                .filter(reading -> !reading.shape().isGaussian())
                                .count()
                        > ODD_SHARE * readings.size();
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
                Arrays.copyOfRange(floor().level(), bins.from(), bins.to()),
                floor().errorCurves(bins.from(), bins.count()),
                others,
                noise,
                response);
    }
}
