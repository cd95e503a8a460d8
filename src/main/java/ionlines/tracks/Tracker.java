package ionlines.tracks;

import ionlines.model.Event;
import ionlines.model.Flag;
import ionlines.model.Line;
import ionlines.model.LineList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/** Gives each line the id of the one that it continues, and reports what begins and ends. Not thread-safe. */
public final class Tracker {
    private static final double STEP_BINS = 1.5;
    private static final double DAUGHTER_POWER_RATIO = 4;

    /**
     * What counts as the same line.
     *
     * @param stepHz how far a line may move from one frame to the next, beyond its drift; empty for a bin and a half
     * @param maxAbsence the frames in a row that it may miss
     * @param maxJump how far from its parent a daughter may appear, relatively
     */
    public record Settings(Optional<Double> stepHz, int maxAbsence, double maxJump) {}

    private record Pairing(Track track, int line, double distanceHz) {}

    private final Settings settings;
    private final List<Track> tracks = new ArrayList<>();
    private long frame;
    private long lastId;
    private double binHz;

    public Tracker(Settings settings) {
        this.settings = settings;
    }

    /** Takes the lists in their order. One that saw nothing, as in an outage, counts as no absence. */
    public LineList follow(LineList list) {
        if (list.averages() == 0 || list.flags().contains(Flag.SILENT)) {
            return list;
        }
        frame++;
        binHz = Math.max(binHz, list.durationS() > 0 ? list.averages() / list.durationS() : 0);
        List<Line> lines = new ArrayList<>(list.lines());
        boolean[] taken = new boolean[lines.size()];
        for (Pairing pairing : pairings(lines)) {
            if (!taken[pairing.line()] && pairing.track().lastFrame() < frame) {
                taken[pairing.line()] = true;
                pairing.track().follow(lines.get(pairing.line()), list, frame);
                lines.set(pairing.line(), lines.get(pairing.line()).onTrack(pairing.track().id));
            }
        }
        List<Event> events = new ArrayList<>();
        for (int i = 0; i < lines.size(); i++) {
            if (!taken[i]) {
                Line line = lines.get(i);
                tracks.add(new Track(++lastId, line, list, frame));
                lines.set(i, line.onTrack(lastId));
                // What is there in the first frame may have been there for long.
                if (frame > 1) {
                    events.add(new Event(
                            Event.Kind.APPEARED, lastId, list.startS(), line.frequencyHz(), OptionalLong.empty()));
                }
            }
        }
        List<Track> ended = tracks.stream().filter(this::hasEnded).toList();
        ended.forEach(track -> events.add(end(track, ended)));
        tracks.removeIf(this::hasEnded);
        return list.with(lines, events);
    }

    private boolean hasEnded(Track track) {
        return frame - track.lastFrame() > settings.maxAbsence();
    }

    /** Returns the possible continuations, the nearest first. */
    private List<Pairing> pairings(List<Line> lines) {
        double[] hertz = lines.stream().mapToDouble(Line::frequencyHz).toArray();
        List<Pairing> pairings = new ArrayList<>();
        for (Track track : tracks) {
            double expectedHz = track.expectedHz(frame);
            double reachHz = track.reachHz(frame, settings.stepHz().orElse(STEP_BINS * binHz));
            int found = Arrays.binarySearch(hertz, expectedHz - reachHz);
            for (int i = found < 0 ? -found - 1 : found; i < hertz.length && hertz[i] <= expectedHz + reachHz; i++) {
                pairings.add(new Pairing(track, i, Math.abs(hertz[i] - expectedHz)));
            }
        }
        pairings.sort(Comparator.comparingDouble(Pairing::distanceHz));
        return pairings;
    }

    /** A jump needs one parent and one daughter that fit only each other. */
    private Event end(Track parent, List<Track> ended) {
        List<Track> daughters =
                tracks.stream().filter(track -> descends(track, parent)).toList();
        boolean jumped = daughters.size() == 1
                && ended.stream()
                                .filter(other -> descends(daughters.get(0), other))
                                .count()
                        == 1;
        return new Event(
                jumped ? Event.Kind.JUMPED : Event.Kind.DISAPPEARED,
                parent.id,
                parent.endS(),
                parent.frequencyHz(),
                jumped ? OptionalLong.of(daughters.get(0).id) : OptionalLong.empty());
    }

    /** The frame of the decay may show both, one, or neither. A line of a single frame may be noise, and is no kin. */
    private boolean descends(Track daughter, Track parent) {
        long delay = daughter.firstFrame - parent.lastFrame();
        return delay >= 0
                && delay <= 2
                && parent.lastFrame() > parent.firstFrame
                && daughter.lastFrame() > daughter.firstFrame
                && Math.abs(daughter.frequencyHz() / parent.frequencyHz() - 1) <= settings.maxJump()
                && Math.abs(Math.log(daughter.power() / parent.power())) <= Math.log(DAUGHTER_POWER_RATIO);
    }
}
