package ionlines.tracks;

import ionlines.model.Line;
import ionlines.tracks.BranchFilter.Area;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Gathers the areas of a parent, its daughter and perhaps a stable ion from all injections. */
public final class Branch implements Injections.Listener {
    /** Of a frame's objects, roughly. */
    private static final int FRAME_BYTES = 150;

    /** The fit, with one line of the parent and one of the daughter. */
    public record Result(Line parent, Line daughter, int injections, long frames, BranchFit fit) {}

    private final WantedLine parent;
    private final WantedLine daughter;
    private final Optional<WantedLine> reference;
    private final boolean response;
    private final List<List<BranchFilter.Frame>> fillings = new ArrayList<>();
    private List<Line> lines = List.of();
    private double firstPower;
    private long frames;
    private long withParent;
    private long withReference;

    /** {@code response} says whether areas are divided by the noise under them, which has passed the same resonator. */
    public Branch(WantedLine parent, WantedLine daughter, Optional<WantedLine> reference, boolean response) {
        this.parent = parent;
        this.daughter = daughter;
        this.reference = reference;
        this.response = response;
    }

    @Override
    public void injection(Injection injection) {
        List<Series> parents = parent.tracksIn(injection, daughter, Optional.empty());
        if (parents.isEmpty()) {
            return;
        }
        withParent++;
        List<Series> daughters =
                daughter.tracksIn(injection, parent, Optional.of(parents.get(0).usualHz()));
        List<Series> stable = reference.flatMap(wanted -> wanted.stableIn(injection)).stream()
                .filter(series -> !parents.contains(series) && !daughters.contains(series))
                .toList();
        withReference += stable.size();
        boolean overFloor = response
                && Stream.of(parents, daughters, stable).flatMap(List::stream).allMatch(Series::hasFloors);
        if (firstPower == 0) {
            firstPower = parents.get(0).points(overFloor).get(0).power();
        }
        Map<Double, Area> born = areas(daughters, overFloor, chargeRatio(parents, daughters));
        Map<Double, Area> steady = areas(stable, overFloor, 1);
        List<BranchFilter.Frame> own = areas(parents, overFloor, 1).entrySet().stream()
                .map(area -> new BranchFilter.Frame(
                        area.getKey(),
                        area.getValue(),
                        born.getOrDefault(area.getKey(), Area.NONE),
                        steady.getOrDefault(area.getKey(), Area.NONE)))
                .toList();
        if (own.stream().filter(frame -> frame.daughter().power() > 0).count() >= DecayFit.MIN_POINTS) {
            lines = List.of(parents.get(0).line(), daughters.get(0).line());
            fillings.add(own);
            frames += own.size();
        }
    }

    /** An ion's power goes with the square of its charge, which only a name tells. */
    private static double chargeRatio(List<Series> parents, List<Series> daughters) {
        double ratio = charge(parents) / charge(daughters);
        return ratio > 0 && Double.isFinite(ratio) ? ratio * ratio : 1;
    }

    private static double charge(List<Series> tracks) {
        return tracks.stream()
                .flatMap(series -> series.ion().stream())
                .filter(ion -> ion.matches(".*\\D\\d{1,3}\\+"))
                .mapToDouble(ion -> Double.parseDouble(ion.replaceAll(".*\\D(\\d+)\\+", "$1")))
                .findFirst()
                .orElse(Double.NaN);
    }

    /** Returns the areas by their times, without those so weak that only their upward fluctuations are found. */
    private Map<Double, Area> areas(List<Series> tracks, boolean overFloor, double factor) {
        List<DecayFit.Point> points = tracks.stream()
                .flatMap(series -> series.wholePoints(overFloor).stream())
                .toList();
        double[] errors = DecayFit.relativeErrors(points);
        double limit = Math.max(
                DecayFit.MAX_RELATIVE_ERROR, 1.5 * Arrays.stream(errors).min().orElse(0));
        Map<Double, Area> areas = new TreeMap<>();
        for (int i = 0; i < errors.length; i++) {
            if (errors[i] <= limit) {
                areas.put(points.get(i).timeS(), new Area(factor * points.get(i).power() / firstPower, errors[i]));
            }
        }
        return areas;
    }

    /** Returns the memory that it holds, roughly. */
    public long bytes() {
        return FRAME_BYTES * frames;
    }

    /** Returns how many injections had the parent. */
    public long withParent() {
        return withParent;
    }

    /** Returns how many of those had the reference. */
    public long withReference() {
        return withReference;
    }

    /** Returns nothing unless some injection showed both the parent and the daughter for long enough. */
    public Optional<Result> result() {
        return fillings.isEmpty()
                ? Optional.empty()
                : BranchFit.of(fillings)
                        .map(fit -> new Result(lines.get(0), lines.get(1), fillings.size(), frames, fit));
    }
}
