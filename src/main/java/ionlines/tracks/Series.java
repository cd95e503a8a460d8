package ionlines.tracks;

import ionlines.linalg.Medians;
import ionlines.model.Identity;
import ionlines.model.Line;
import ionlines.model.LineList;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The lines of one track after one injection. */
public final class Series {
    /** A line that stays within its width, or this many of its errors, has not moved along the resonance. */
    private static final double STILL_SIGMAS = 10;

    private final List<DecayFit.Point> areas = new ArrayList<>();
    /** Each area over the noise under it, for as long as every line has given that. */
    private final List<DecayFit.Point> ratios = new ArrayList<>();

    /** The times of the frames in which it began or ended. */
    private final Set<Double> partTimesS = new HashSet<>();

    private final List<Integer> frames = new ArrayList<>();
    private final List<Double> placesHz = new ArrayList<>();
    private Line line;
    private double lowestHz = Double.POSITIVE_INFINITY;
    private double highestHz = Double.NEGATIVE_INFINITY;
    private double stillHz;

    Series(Line first) {
        line = first;
    }

    void add(Line next, LineList list, int frame) {
        frames.add(frame);
        placesHz.add(next.frequencyHz());
        double timeS = list.startS() + list.durationS() / 2;
        areas.add(new DecayFit.Point(timeS, next.power(), next.powerSigma()));
        Line.Measured floor = next.extras().get(Line.Extra.FLOOR_PER_HZ);
        if (floor != null && floor.value() > 0) {
            ratios.add(new DecayFit.Point(timeS, next.power() / floor.value(), next.powerSigma() / floor.value()));
        }
        if (next.extras().containsKey(Line.Extra.STARTS_S) || next.extras().containsKey(Line.Extra.ENDS_S)) {
            partTimesS.add(timeS);
        }
        lowestHz = Math.min(lowestHz, next.frequencyHz());
        highestHz = Math.max(highestHz, next.frequencyHz());
        stillHz = Math.max(stillHz, Math.max(next.fwhmHz().orElse(0), STILL_SIGMAS * next.frequencySigmaHz()));
        line = ion(next).isPresent() || ion().isEmpty() ? next : line;
    }

    private static Optional<String> ion(Line line) {
        return line.identity().flatMap(Identity::ion);
    }

    public Optional<String> ion() {
        return ion(line);
    }

    /** Returns its latest named line, or else its latest. */
    public Line line() {
        return line;
    }

    public long track() {
        return line.track().orElseThrow();
    }

    double firstHz() {
        return placesHz.get(0);
    }

    /** Returns where it mostly is. A daughter begins off its place. */
    double usualHz() {
        return Medians.of(placesHz.stream().mapToDouble(Double::doubleValue).toArray(), 0, placesHz.size());
    }

    /** Returns the frame of each point. */
    List<Integer> frames() {
        return frames;
    }

    boolean moved() {
        return highestHz - lowestHz > stillHz;
    }

    boolean hasFloors() {
        return ratios.size() == areas.size();
    }

    List<DecayFit.Point> points(boolean overFloor) {
        return overFloor ? ratios : areas;
    }

    /** Leaves out the frames that it filled only in part, whose low power is no sign of its decay. */
    List<DecayFit.Point> wholePoints(boolean overFloor) {
        return points(overFloor).stream()
                .filter(point -> !partTimesS.contains(point.timeS()))
                .toList();
    }

    public double fromS() {
        return areas.get(0).timeS();
    }

    public double toS() {
        return areas.get(areas.size() - 1).timeS();
    }
}
