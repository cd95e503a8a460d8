package ionlines.motion;

import ionlines.dsp.Periodogram;
import ionlines.dsp.Segments;
import ionlines.retrieval.BinRange;
import ionlines.retrieval.FoundLine;
import ionlines.retrieval.LineFinder;
import ionlines.retrieval.LineSearch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** The lines of a frame once their motion is taken out: first what they share, then what single ones have of their own. */
public final class MovingLines {
    private static final int LEAST_SEGMENTS = 4;
    private static final int MAX_OWN_PATHS = 8;
    /** Changes that lie closer than this belong to one line, which also gets this much room on either side. */
    private static final int GAP_BINS = 6;

    private static final int LEAST_BAND_BINS = 64;

    /** A line at its mean place, and its slope if it moved. */
    public record Moving(FoundLine line, Optional<Slope> slope) {}

    private final Segments segments;
    private final LineSearch search;
    private final List<Moving> lines = new ArrayList<>();
    private LineFinder.Result result;
    private double commonBins;

    /**
     * Alters the frame, if its lines move together.
     *
     * @param finder finds the lines of the frame as it then is
     */
    public MovingLines(
            Periodogram frame, LineSearch search, Function<LineSearch, LineFinder.Result> finder, boolean follow) {
        this.search = search;
        segments = new Segments(frame);
        result = finder.apply(search);
        result.lines().forEach(line -> lines.add(new Moving(line, Optional.empty())));
        if (!follow || segments.count() < LEAST_SEGMENTS) {
            return;
        }
        Scene scene = scene();
        Changes changes = Changes.in(scene);
        Centroids centroids = new Centroids(scene, 1);
        boolean moves = !centroids.peaks().isEmpty() && scene.moves(centroids.common());
        Optional<Alignment.Motion> common =
                moves || changes.any() ? Alignment.of(scene, changes.any()) : Optional.empty();
        if (common.isPresent()) {
            findAgain(common.get(), finder);
            scene = scene();
            changes = Changes.in(scene);
            centroids = new Centroids(scene, 1);
        }
        BitSet changed = changes.bins();
        for (int p = 0; p < centroids.peaks().size(); p++) {
            if (scene.moves(centroids.offsets(p))) {
                changed.set(
                        centroids.peaks().get(p).from(),
                        centroids.peaks().get(p).to());
            }
        }
        for (BinRange bins : suspects(changed, scene)) {
            followOwn(bins, scene.floor(), common.map(Alignment.Motion::slope));
        }
        lines.sort(Comparator.comparingDouble(moving -> moving.line().bin()));
    }

    /** What is excluded counts as floor, and so has no say. */
    private Scene scene() {
        BinRange usable = search.usable();
        double[] floor = new double[segments.length()];
        Arrays.fill(floor, 0, usable.from(), result.floor()[0]);
        System.arraycopy(result.floor(), 0, floor, usable.from(), usable.count());
        Arrays.fill(floor, usable.to(), floor.length, result.floor()[usable.count() - 1]);
        double[] power = search.excluded().isEmpty() ? floor : segments.meanPower();
        for (BinRange range : search.excluded()) {
            for (int k = range.from(); k < range.to(); k++) {
                floor[k] = Math.max(floor[k], power[k]);
            }
        }
        return new Scene(segments, floor, usable);
    }

    private void findAgain(Alignment.Motion motion, Function<LineSearch, LineFinder.Result> finder) {
        commonBins = motion.path().range();
        // Interference that is no tone has been smeared by the path.
        List<BinRange> excluded = search.excluded().stream()
                .map(range -> motion.fixed().stream().anyMatch(range::holds)
                        ? range
                        : BinRange.around(
                                        range.from() - motion.path().highest(),
                                        range.to() - motion.path().lowest(),
                                        0)
                                .within(search.usable()))
                .toList();
        result = finder.apply(searchIn(search.usable(), search.bands(), search.linesPerBand(), excluded, 1));
        // The path is not known within the segment in which it leaps, and strong lines leave traces there.
        result = new LineFinder.Result(
                result.lines(),
                result.floor(),
                result.crowded(),
                result.misfit() || motion.path().leaps());
        lines.clear();
        motion.blur().joined(result.lines()).forEach(line -> lines.add(new Moving(line, slopeOf(line, motion))));
    }

    private LineSearch searchIn(
            BinRange usable, List<BinRange> bands, int count, List<BinRange> excluded, double share) {
        return new LineSearch(
                usable, bands, share * search.falseAlarms(), count, search.refine(), search.resonanceBins(), excluded);
    }

    private static Optional<Slope> slopeOf(FoundLine line, Alignment.Motion motion) {
        return Optional.of(motion.slope())
                .filter(slope -> motion.fixed().stream().allMatch(fixed -> Math.abs(fixed - line.bin()) > 1));
    }

    /** Returns the stretches in which something changes, the strongest first. A given count of lines is left alone. */
    private List<BinRange> suspects(BitSet changed, Scene scene) {
        if (changed.isEmpty() || search.linesPerBand() > 0) {
            return List.of();
        }
        List<BinRange> ranges = new ArrayList<>();
        for (int from = changed.nextSetBit(0); from >= 0; ) {
            int to = changed.nextClearBit(from);
            int next = changed.nextSetBit(to);
            while (next >= 0 && next - to <= 2 * GAP_BINS) {
                to = changed.nextClearBit(next);
                next = changed.nextSetBit(to);
            }
            ranges.add(new BinRange(from, to).widened(GAP_BINS).within(search.usable()));
            from = next;
        }
        double[] power = segments.meanPower();
        return ranges.stream()
                .filter(range -> range.count() <= segments.length() / 4)
                .sorted(Comparator.comparingDouble(
                        range -> -Arrays.stream(power, range.from(), range.to()).sum() / scene.floor()[range.from()]
                                + range.count()))
                .limit(MAX_OWN_PATHS)
                .toList();
    }

    /** Aligns a copy of the bins around a stretch, and takes its lines in the place of those that were found there. */
    private void followOwn(BinRange bins, double[] floor, Optional<Slope> common) {
        int size = Math.max(LEAST_BAND_BINS, 4 * Integer.highestOneBit(bins.count()));
        int first = (bins.from() + bins.to() - size) / 2;
        Periodogram band = segments.band(first, size);
        double[] bandFloor = new double[size];
        Arrays.setAll(bandFloor, k -> floor[Math.floorMod(first + k, floor.length)]);
        BinRange core = bins.shifted(-first);
        Alignment.of(new Scene(new Segments(band), bandFloor, core), true).ifPresent(motion -> {
            // The copy's ends do not match, which makes lines of its own there.
            BinRange inner = new BinRange(size / 8, size - size / 8);
            double share = (double) core.count() / search.usable().count();
            LineFinder.Result aligned =
                    new LineFinder(band.window()).find(band, searchIn(inner, List.of(core), 0, List.of(), share));
            List<Moving> found = motion.blur().joined(aligned.lines()).stream()
                    .map(line -> new Moving(
                            line.shifted(first),
                            slopeOf(line, motion).map(own -> sum(own, common)).or(() -> common)))
                    .filter(moving -> search.reports(moving.line().bin()))
                    .toList();
            if (!found.isEmpty()) {
                lines.removeIf(moving -> bins.holds(moving.line().bin()));
                lines.addAll(found);
            }
        });
    }

    private static Slope sum(Slope own, Optional<Slope> common) {
        return common.map(shared -> new Slope(own.value() + shared.value(), Math.hypot(own.sigma(), shared.sigma())))
                .orElse(own);
    }

    /** Returns them by rising frequency. */
    public List<Moving> lines() {
        return lines;
    }

    /** Returns the floor and the findings of the aligned frame. */
    public LineFinder.Result result() {
        return result;
    }

    /** Returns the peak-to-peak motion that was taken out of the whole frame. */
    public double commonBins() {
        return commonBins;
    }
}
