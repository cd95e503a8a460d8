package ionlines.motion;

import ionlines.baseline.ShapedFloor;
import ionlines.dsp.Segments;
import ionlines.linalg.Medians;
import ionlines.retrieval.BinRange;
import ionlines.retrieval.FoundLine;
import ionlines.retrieval.LineFinder;
import ionlines.retrieval.LineSearch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A line that sweeps across still ones. What stands in a bin for most of the frame is filtered out while the path is
 * looked for, and all lines are then read from the segments in which they are apart.
 */
final class Crossing {
    /** The median power of a bin that a still line holds is over this many times the floor. That of noise is 0.7. */
    private static final double HELD_RATIO = 3;
    /** A line on the flank of one that is so much higher there may be a piece of the moving one. */
    private static final double OWN_RATIO = 4;
    /** The filter costs the cube of this. */
    private static final int MAX_HELD_BINS = 128;

    /** The moving line and the still ones, which take the place of all others in some bins. */
    record Lines(List<TimedLine> lines, BinRange bins) {}

    private final Scene band;
    private final LineSearch search;
    private final BitSet held;
    /** The band without the still lines, all of it watched: the moving one may show only briefly on their far side. */
    private final Scene rest;

    private Crossing(Scene band, LineSearch search, BitSet held, List<FoundLine> still) {
        this.band = band;
        this.search = search;
        this.held = held;
        rest = new Scene(Notch.without(band, still), band.floor(), search.usable(), band.scalings());
    }

    /** Takes the lines of the mean spectrum. Returns nothing unless there is a moving line and a still one. */
    static Optional<Lines> in(Scene band, LineSearch search, List<TimedLine> lines) {
        BitSet held = new BitSet();
        double[] medians = new double[band.floor().length];
        for (int k = search.usable().from(); k < search.usable().to(); k++) {
            double[] powers = band.segments().power(k);
            medians[k] = Medians.of(powers, 0, powers.length);
            held.set(k, medians[k] > HELD_RATIO * band.floor()[k]);
        }
        List<FoundLine> still = lines.stream()
                .map(TimedLine::aligned)
                .filter(line -> held.get((int) Math.round(line.bin()))
                        && medians[(int) Math.round(line.bin())] < OWN_RATIO * line.peak())
                .toList();
        if (still.isEmpty() || held.cardinality() > MAX_HELD_BINS) {
            return Optional.empty();
        }
        Crossing crossing = new Crossing(band, search, held, still);
        return CoarseSearch.in(crossing.rest).flatMap(crossing::follow);
    }

    /** The coarse path may linger at the still lines, so it is cut there, and the far side is tried where it leads. */
    private Optional<Lines> follow(CoarsePath coarse) {
        double reach = coarse.strongest().count() / 2.0;
        double middle = coarse.strongest().from() + reach - 0.5;
        Series offsets = coarse.offsets();
        for (int t = 0; t < offsets.offsets().length; t++) {
            double bin = middle + offsets.offsets()[t];
            offsets.weights()[t] *= isHeld(BinRange.around(bin, bin, reach + 1)) ? 0 : 1;
        }
        return rest.spline(offsets, coarse.parts())
                .flatMap(spline -> follow(coarse, spline.runningOn(band.duration(), band.duration()), middle, reach));
    }

    /** The line covers so many bins to either side of the {@code middle}, where the spline is zero. */
    private Optional<Lines> follow(CoarsePath coarse, Spline spline, double middle, double reach) {
        List<BinRange> swept = Arrays.stream(band.segments().starts())
                .mapToObj(start -> BinRange.around(
                        middle + Math.min(spline.at(start), spline.at(start + 1)),
                        middle + Math.max(spline.at(start), spline.at(start + 1)),
                        reach))
                .toList();
        int[] apart = IntStream.range(0, swept.size())
                .filter(s -> !isHeld(swept.get(s)))
                .toArray();
        if (apart.length < Spline.LEAST_POINTS) {
            return Optional.empty();
        }
        Segments part = new Segments(rest.segments().part(apart));
        // A path has a mean of zero, so the line comes to rest at its mean place in these segments.
        double place = middle
                + Arrays.stream(part.starts())
                        .map(start -> spline.at(start + 0.5))
                        .average()
                        .orElseThrow();
        BinRange own = BinRange.around(place, place, reach + 2).within(search.usable());
        if (own.count() < 3) {
            return Optional.empty();
        }
        BinRange covered = swept.stream()
                .reduce(band.watched(), (a, b) -> new BinRange(Math.min(a.from(), b.from()), Math.max(a.to(), b.to())))
                .within(search.usable());
        return new Alignment(new Scene(part, band.floor(), own, band.scalings(), band.duration()))
                .from(spline, coarse)
                .map(motion -> movingLines(motion, own))
                .filter(moving -> !moving.isEmpty())
                .map(moving ->
                        withStillLines(moving, new Segments(band.segments().part(apart)), covered));
    }

    private boolean isHeld(BinRange bins) {
        int next = held.nextSetBit(Math.max(0, bins.from()));
        return next >= 0 && next < bins.to();
    }

    private List<TimedLine> movingLines(Alignment.Motion motion, BinRange own) {
        return linesIn(own, motion.aligned(), motion.path().spline().blur()).stream()
                .map(line -> line.along(motion.path()))
                .toList();
    }

    private Lines withStillLines(List<TimedLine> moving, Segments apart, BinRange covered) {
        List<TimedLine> lines = new ArrayList<>(moving);
        for (int from = held.nextSetBit(0); from >= 0; from = held.nextSetBit(held.nextClearBit(from))) {
            BinRange run = new BinRange(from, held.nextClearBit(from));
            if (run.within(covered).count() > 0) {
                linesIn(run, apart, new Blur(0, 0)).stream()
                        .filter(line -> covered.holds(line.aligned().bin()))
                        .forEach(lines::add);
            }
        }
        return new Lines(lines, covered);
    }

    /** All that lies outside the bins is taken as it was measured, for it holds the smear of the other lines. */
    private List<TimedLine> linesIn(BinRange bins, Segments part, Blur blur) {
        BinRange usable = search.usable();
        LineFinder.Result result = new LineFinder(part.frame().window())
                .find(
                        part.frame(),
                        Searches.in(search, usable, List.of(bins), List.of()),
                        (power, noise) -> {
                            double[] shape = power.clone();
                            for (int k = bins.from(); k < bins.to(); k++) {
                                shape[k - usable.from()] = band.floor()[k];
                            }
                            return new ShapedFloor(power, noise, shape);
                        },
                        Optional.empty());
        List<FoundLine> found = blur.joined(result).lines();
        List<TimedLine> lines = new ArrayList<>();
        for (FoundLine line : found) {
            PresenceFit fit = PresenceFit.of(PowerTrace.of(part, line, band.floor(), found));
            FoundLine corrected = new Sighting(line, fit, part.starts())
                    .corrected(band.floor(), band.segments().starts());
            lines.add(new TimedLine(corrected, fit.presence(), List.of()));
        }
        return lines;
    }
}
