package ionlines.tracks;

import ionlines.model.Event;
import ionlines.model.Line;
import ionlines.model.LineList;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Reports the tracks that have ended, each with its daughter if one fits it alone. */
final class Daughters {
    private static final double POWER_RATIO = 4;
    /** The frame of a decay may show both lines, one or neither, so times this close cannot be put in order. */
    private static final double CLOSE_FRAMES = 2;

    private final Tracker.Settings settings;
    private final List<Track> waiting = new ArrayList<>();
    private final Set<Long> taken = new HashSet<>();

    Daughters(Tracker.Settings settings) {
        this.settings = settings;
    }

    /**
     * Returns the events that are due. A single ion's waits for a daughter that is still being cooled in.
     *
     * @param last whether there will be no other list to report them in
     */
    List<Event> events(List<Track> ended, List<Track> living, LineList list, boolean last) {
        waiting.addAll(ended);
        taken.removeIf(id -> living.stream().noneMatch(track -> track.id == id));
        List<Track> parents = List.copyOf(waiting);
        List<Event> events = new ArrayList<>();
        double closeS = CLOSE_FRAMES * list.durationS();
        for (Track parent : parents) {
            List<Track> young = living.stream()
                    .filter(track -> !taken.contains(track.id) && descends(track, parent, closeS))
                    .sorted(Comparator.comparingDouble(track -> track.firstS))
                    .toList();
            boolean patient = parent.isUnresolved() && parent.sightings() > 1 && !last;
            if (young.isEmpty() && patient && list.startS() < parent.end().value() + settings.maxDelayS()) {
                continue;
            }
            Optional<Track> daughter = young.stream()
                    .findFirst()
                    .filter(first -> young.size() == 1 || young.get(1).firstS > first.firstS + closeS)
                    .filter(first -> parents.stream()
                            .noneMatch(other -> other != parent
                                    && descends(first, other, closeS)
                                    && other.end().value() > parent.end().value() - closeS));
            daughter.ifPresent(track -> taken.add(track.id));
            waiting.remove(parent);
            Line.Measured end = parent.end();
            events.add(new Event(
                    daughter.isPresent() ? Event.Kind.JUMPED : Event.Kind.DISAPPEARED,
                    parent.id,
                    end.value(),
                    end.sigma(),
                    parent.frequencyHz(),
                    daughter.stream().mapToLong(track -> track.id).findAny()));
        }
        return events;
    }

    /** A line of a single frame may be noise, and is no kin. */
    private boolean descends(Track daughter, Track parent, double closeS) {
        double delayS = daughter.firstS - parent.end().value();
        return daughter.firstFrame >= parent.lastFrame()
                && delayS > -closeS
                && delayS <= (parent.isUnresolved() ? Math.max(closeS, settings.maxDelayS()) : closeS)
                && parent.sightings() > 1
                && daughter.sightings() > 1
                && Math.abs(daughter.frequencyHz() / parent.frequencyHz() - 1) <= settings.maxJump()
                && parent.power() < POWER_RATIO * daughter.power()
                && daughter.power() < POWER_RATIO * parent.power();
    }
}
