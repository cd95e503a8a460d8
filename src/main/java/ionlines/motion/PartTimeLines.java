package ionlines.motion;

import ionlines.dsp.Segments;
import ionlines.linalg.Matrices;
import ionlines.retrieval.BinRange;
import ionlines.retrieval.FoundLine;
import ionlines.retrieval.LineFinder;
import ionlines.retrieval.LineSearch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Gives each line of a frame its presence. Lines that begin or end are read again from the segments that they fill: an
 * edge splatters a line's power over its neighbourhood, and empty segments add only noise.
 */
final class PartTimeLines {
    /** Each takes a search of a fifth of the span or so. */
    private static final int MAX_PARTS = 32;

    private static final int LEAST_ROOM_BINS = 64;
    /** An edge throws under this share of one segment's power, over the distance in bins, beyond that distance. */
    private static final double SPLATTER = 0.5;

    private final Segments segments;
    private final double[] starts;
    private final LineSearch search;
    private final Finder finder;
    private final double[] floor;
    private final List<Sighting> lines = new ArrayList<>();
    private LineFinder.Result result;

    private PartTimeLines(Segments segments, LineSearch search, Finder finder) {
        this.segments = segments;
        this.search = search;
        this.finder = finder;
        starts = segments.starts();
        result = finder.find(segments.frame(), search);
        floor = floor(result, search, segments);
    }

    /** Carries the floor on to the ends of the spectrum. What is excluded counts as floor, and so has no say. */
    private static double[] floor(LineFinder.Result result, LineSearch search, Segments segments) {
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
        return floor;
    }

    /** Without {@code corrects}, the lines keep the figures of the mean spectrum. */
    static Reading read(Segments segments, LineSearch search, Finder finder, boolean corrects) {
        PartTimeLines frame = new PartTimeLines(segments, search, finder);
        frame.fitPresences();
        if (corrects && search.linesPerBand() == 0) {
            Map<Sighting, List<Sighting>> replaced = frame.addHumps();
            frame.shareEdges();
            frame.readParts();
            replaced.forEach(frame::putBack);
        }
        return new Reading(
                segments,
                frame.result,
                frame.floor,
                frame.lines.stream()
                        .map(seen -> new TimedLine(
                                corrects ? seen.corrected(frame.floor, frame.starts) : seen.line(),
                                seen.presence(),
                                List.of()))
                        .toList());
    }

    private PresenceFit fit(FoundLine line, List<FoundLine> others) {
        return PresenceFit.of(PowerTrace.of(segments, line, floor, others));
    }

    private void fitPresences() {
        for (FoundLine line : result.lines()) {
            lines.add(new Sighting(line, fit(line, result.lines()), starts));
        }
    }

    /**
     * The finder takes all segments for alike, so a strong line with an edge may come out in pieces, or not at all. The
     * power of its hump still shows the edge, and stands in for it. Returns the pieces that each such hump replaces.
     */
    private Map<Sighting, List<Sighting>> addHumps() {
        Map<Sighting, List<Sighting>> replaced = new LinkedHashMap<>();
        double[] power = segments.meanPower();
        for (BinRange bins : Humps.strongest(power, floor, search.usable(), starts.length, 1)) {
            double middle = (bins.from() + bins.to() - 1) / 2.0;
            List<Sighting> pieces =
                    lines.stream().filter(seen -> bins.holds(seen.line().bin())).toList();
            if (pieces.size() == 1 || !search.reports(middle)) {
                continue;
            }
            PresenceFit fit = PresenceFit.of(PowerTrace.ofBins(segments, bins, floor[(int) middle]));
            if (canBeRead(fit.presence())) {
                double sum = Matrices.sum(power, bins.from(), bins.to());
                double peak = Arrays.stream(power, bins.from(), bins.to()).max().orElseThrow();
                Sighting hump =
                        new Sighting(new FoundLine(middle, 0, bins.count() - 2, sum, 0, peak, false), fit, starts);
                lines.removeAll(pieces);
                lines.add(hump);
                replaced.put(hump, pieces);
            }
        }
        return replaced;
    }

    /** A hump in which no line was found after all gives way to its pieces. */
    private void putBack(Sighting hump, List<Sighting> pieces) {
        if (lines.remove(hump)) {
            lines.addAll(pieces);
        }
    }

    private boolean canBeRead(Presence presence) {
        return presence.hasEdge() && presence.filled(starts).length > 1;
    }

    /** An edge that several lines show is an injection or a dump, so lines too weak to show it may have it for free. */
    private void shareEdges() {
        strongestWithEdge(lines)
                .filter(lead -> sharing(lead.presence()).size() > 1)
                .ifPresent(lead -> lines.replaceAll(
                        seen -> new Sighting(seen.line(), orShared(seen.fit(), lead.presence()), starts)));
    }

    private static PresenceFit orShared(PresenceFit own, Presence edges) {
        if (own.presence().hasEdge()) {
            return own;
        }
        PresenceFit shared = own.between(edges);
        return shared.nats() > own.nats() ? shared : own;
    }

    private Optional<Sighting> strongestWithEdge(List<Sighting> among) {
        return among.stream()
                .filter(seen -> canBeRead(seen.presence()))
                .max(Comparator.comparingDouble(seen -> seen.height(floor)));
    }

    private List<Sighting> sharing(Presence edges) {
        return lines.stream().filter(seen -> seen.presence().sharesEdges(edges)).toList();
    }

    private void readParts() {
        List<Sighting> waiting = new ArrayList<>(lines);
        for (int part = 0; part < MAX_PARTS; part++) {
            Optional<Sighting> lead = strongestWithEdge(waiting);
            if (lead.isEmpty()) {
                return;
            }
            List<Sighting> group = sharing(lead.get().presence()).stream()
                    .filter(waiting::contains)
                    .toList();
            // The strongest edge may have spoilt the whole floor.
            for (Sighting seen : readPart(lead.get().presence(), group, part == 0 ? search.usable() : around(group))) {
                // Read more clearly, a line may show an edge within the part.
                if (seen.presence().filled(starts).length < seen.readStarts().length
                        && !seen.presence().sharesEdges(lead.get().presence())) {
                    waiting.add(seen);
                }
            }
            waiting.removeAll(group);
            waiting.retainAll(lines);
        }
    }

    private BinRange around(List<Sighting> group) {
        double widest =
                group.stream().mapToDouble(seen -> seen.line().fwhmBins()).max().orElseThrow();
        var bins = group.stream().mapToDouble(seen -> seen.line().bin()).summaryStatistics();
        return BinRange.around(
                        bins.getMin(), bins.getMax(), Math.max(LEAST_ROOM_BINS, 2 * (search.resonanceBins() + widest)))
                .within(search.usable());
    }

    /** Reads the segments between some edges, and returns what it has put in the place of the lines that have them. */
    private List<Sighting> readPart(Presence edges, List<Sighting> group, BinRange bins) {
        int[] filled = edges.filled(starts);
        double[] partStarts = Arrays.stream(filled).mapToDouble(s -> starts[s]).toArray();
        LineFinder.Result part = finder.find(segments.part(filled), Searches.again(search, bins));
        if (bins.equals(search.usable())) {
            result = new LineFinder.Result(
                    result.lines(), result.floor(), result.crowded(), result.misfit() && part.misfit());
        }
        lines.removeIf(old -> !group.contains(old) && isSplatter(old, group, part.lines()));
        List<Sighting> replaced = new ArrayList<>();
        List<Sighting> added = new ArrayList<>();
        for (FoundLine line : part.lines()) {
            Optional<Sighting> old = lines.stream()
                    .filter(seen -> overlap(seen.line(), line))
                    .min(Comparator.comparingDouble(seen -> Math.abs(seen.line().bin() - line.bin())));
            if (old.isEmpty() || group.contains(old.get())) {
                // Its trace may be too much its neighbour's to show the edges, but it was found with them.
                PresenceFit own = fit(line, part.lines());
                PresenceFit fit = own.presence().hasEdge() ? own : own.between(edges);
                // A new line with other edges is the splatter of one that is not in this group.
                if (old.isPresent() || fit.presence().sharesEdges(edges)) {
                    added.add(new Sighting(line, fit, partStarts));
                }
            }
        }
        for (Sighting old : group) {
            if (added.stream().anyMatch(seen -> overlap(seen.line(), old.line()))
                    || isSplatter(old, group, part.lines())) {
                replaced.add(old);
            }
        }
        lines.removeAll(replaced);
        lines.addAll(added);
        return added;
    }

    private static boolean overlap(FoundLine one, FoundLine other) {
        return Math.abs(one.bin() - other.bin()) < 1 + (one.fwhmBins() + other.fwhmBins()) / 2;
    }

    /** Tells whether the group's edges explain a line that the segments between them do not hold. */
    private boolean isSplatter(Sighting weak, List<Sighting> group, List<FoundLine> between) {
        if (between.stream()
                .anyMatch(line -> overlap(line, weak.line())
                        && line.power() < 10 * weak.line().power())) {
            return false;
        }
        double splatter = 0;
        for (Sighting strong : group) {
            double distance = Math.abs(strong.line().bin() - weak.line().bin());
            if (distance > 0 && weak.presence().meetsEdgeOf(strong.presence())) {
                double inOneSegment = strong.line().power() / strong.presence().mean(starts) / starts.length;
                splatter += SPLATTER
                        * inOneSegment
                        / Math.max(1, distance - weak.line().fwhmBins());
            }
        }
        return weak.line().power() < splatter;
    }
}
