package ionlines.motion;

import ionlines.dsp.Segments;
import ionlines.retrieval.BinRange;
import ionlines.retrieval.LineFinder;
import ionlines.retrieval.LineSearch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Follows single lines that move on their own, each on a copy of the bins around it. */
final class OwnPaths {
    private static final int MAX_PATHS = 8;
    /** Changes with fewer empty bins between them than twice this belong to one line, which also gets this much room. */
    private static final int GAP_BINS = 6;
    /** A bin with less than this many times the floor is empty. */
    private static final double EMPTY_RATIO = 3;

    private static final int LEAST_BAND_BINS = 128;

    private final Scene scene;
    private final LineSearch search;
    private final boolean presence;
    private final Optional<Path> common;

    /** The {@code common} path has been taken out of the scene. */
    OwnPaths(Scene scene, LineSearch search, boolean presence, Optional<Path> common) {
        this.scene = scene;
        this.search = search;
        this.presence = presence;
        this.common = common;
    }

    /** Returns the lines, with those replaced that are likelier with a path of their own. */
    List<TimedLine> follow(List<TimedLine> found, Changes changes) {
        BitSet changed = changes.bins();
        for (Centroids.Peak peak : Centroids.of(scene, 1)) {
            if (scene.spline(peak.offsets(), 1).isPresent()) {
                changed.set(peak.bins().from(), peak.bins().to());
            }
        }
        List<TimedLine> lines = new ArrayList<>(found);
        for (BinRange bins : changed.isEmpty() ? List.<BinRange>of() : suspects(changed)) {
            follow(bins, lines);
        }
        return lines;
    }

    /** Returns the stretches in which something changes, the strongest first. */
    private List<BinRange> suspects(BitSet changed) {
        double[] power = scene.segments().meanPower();
        double[] floor = scene.floor();
        List<BinRange> ranges = new ArrayList<>();
        for (int from = changed.nextSetBit(0); from >= 0; ) {
            int to = from + 1;
            for (int k = to, empty = 0; k < power.length && empty <= 2 * GAP_BINS; k++) {
                to = changed.get(k) ? k + 1 : to;
                empty = changed.get(k) ? 0 : empty + (power[k] < EMPTY_RATIO * floor[k] ? 1 : 0);
            }
            ranges.add(new BinRange(from, to).widened(GAP_BINS).within(search.usable()));
            from = changed.nextSetBit(to);
        }
        return ranges.stream()
                .filter(range -> range.count() <= power.length / 4)
                .sorted(Comparator.comparingDouble(range ->
                        -Arrays.stream(power, range.from(), range.to()).sum() / floor[range.from()] + range.count()))
                .limit(MAX_PATHS)
                .toList();
    }

    private void follow(BinRange bins, List<TimedLine> lines) {
        int size =
                4 * Integer.highestOneBit(Math.max(bins.count(), Math.min(LEAST_BAND_BINS, scene.floor().length) / 4));
        int first = (bins.from() + bins.to() - size) / 2;
        double[] floor = new double[size];
        Arrays.setAll(floor, k -> scene.floor()[Math.floorMod(first + k, scene.floor().length)]);
        BinRange core = bins.shifted(-first);
        Scene band = new Scene(new Segments(scene.segments().band(first, size)), floor, core, List.of(Scaling.UNIFORM));
        // The copy's ends do not match, which makes lines of its own there.
        LineSearch inCore = Searches.in(search, new BinRange(size / 8, size - size / 8), List.of(core), List.of());
        List<TimedLine> near = lines.stream()
                .map(line -> line.shifted(-first, List.of()))
                .filter(line -> inCore.usable().holds(line.aligned().bin()))
                .toList();
        Optional<PathChoice.Winner> together = PathChoice.of(band, true, () -> near, motion -> {
            Finder finder = new LineFinder(band.segments().frame().window())::find;
            Reading own = PartTimeLines.read(motion.aligned(), inCore, motion.joining(finder), presence)
                    .map(motion::carry);
            return own.with(joined(own.lines(), outside(core, near)));
        });
        double toBeat = together.map(PathChoice.Winner::gain).orElse(0.0);
        Crossing.in(band, inCore, near)
                .filter(found ->
                        Score.cost(band, near) - Score.cost(band, joined(found.lines(), outside(found.bins(), near)))
                                > toBeat)
                .or(() -> together.map(
                        winner -> new Crossing.Lines(winner.reading().lines(), core)))
                .ifPresent(found -> {
                    lines.removeIf(line -> found.bins().holds(line.aligned().bin() - first));
                    found.lines().stream()
                            .filter(line -> !near.contains(line))
                            .map(line -> line.shifted(
                                    first, joined(line.paths(), common.stream().toList())))
                            .filter(line -> search.reports(line.aligned().bin()))
                            .forEach(lines::add);
                });
    }

    private static List<TimedLine> outside(BinRange bins, List<TimedLine> lines) {
        return lines.stream().filter(line -> !bins.holds(line.aligned().bin())).toList();
    }

    private static <T> List<T> joined(List<T> some, List<T> others) {
        return Stream.concat(some.stream(), others.stream()).toList();
    }
}
