package ionlines.tracks;

import ionlines.model.Event;
import ionlines.model.Evidence;
import ionlines.model.Flag;
import ionlines.model.Line;
import ionlines.model.LineList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gives each line the id of the one that it continues, and reports what begins and ends. Not thread-safe. */
public final class Tracker {
    private static final double STEP_BINS = 1.5;
    /** Costs are in squared reaches. This is that of leaving the beam, or joining it, and of a factor e in power. */
    private static final double CHANGE_COST = 0.3;
    /** Only a track that has been seen so often may claim to be hidden in another's line. */
    private static final int ESTABLISHED_SIGHTINGS = 3;

    /**
     * What counts as the same line.
     *
     * @param stepHz how far a line may move from one frame to the next, beyond its drift; empty for a bin and a half
     * @param maxAbsence the frames in a row that it may miss
     * @param maxJump how far from its parent a daughter may appear, relatively
     * @param maxDelayS how long after it
     */
    public record Settings(Optional<Double> stepHz, int maxAbsence, double maxJump, double maxDelayS) {}

    /** A possible continuation. A {@code fixed} track does not take part in the beam's shift. */
    private record Pairing(Track track, int line, boolean fixed, double cost) {}

    private final Settings settings;
    private final LongSupplier ids;
    private final Daughters daughters;
    private final List<Track> tracks = new ArrayList<>();
    private long frame;
    private double binHz;
    private @Nullable LineList latest;

    /** Numbers its tracks from 1. */
    public Tracker(Settings settings) {
        this(settings, new AtomicLong()::incrementAndGet);
    }

    public Tracker(Settings settings, LongSupplier ids) {
        this.settings = settings;
        this.ids = ids;
        daughters = new Daughters(settings);
    }

    /** Takes a stored list, whose frame is gone. */
    public LineList follow(LineList list) {
        return follow(list, Evidence.NONE, false);
    }

    /**
     * Takes the lists in their order. One that saw nothing, as in an outage, counts as no absence. Side bands get no track.
     *
     * @param last whether it is known that none follows
     */
    public LineList follow(LineList list, Evidence evidence, boolean last) {
        if (list.averages() == 0
                || list.flags().contains(Flag.SILENT)
                || list.flags().contains(Flag.FAILED)) {
            return list;
        }
        List<Line> given = new ArrayList<>(list.lines());
        given.removeIf(Line::isSideband);
        given.sort(Comparator.comparingDouble(line -> line.throughout().frequencyHz()));
        LineList followed =
                followPlaces(list.with(given.stream().map(Line::throughout).toList(), List.of()), evidence, last);
        return followed.with(
                Stream.concat(
                                IntStream.range(0, given.size())
                                        .mapToObj(i -> followed.lines()
                                                .get(i)
                                                .at(given.get(i).frequencyHz())),
                                list.lines().stream().filter(Line::isSideband))
                        .sorted(Comparator.comparingDouble(Line::frequencyHz))
                        .toList(),
                followed.events());
    }

    /** Takes a list whose lines all stand at their mean place over the whole frame. */
    private LineList followPlaces(LineList list, Evidence evidence, boolean last) {
        frame++;
        latest = list;
        binHz = Math.max(binHz, list.durationS() > 0 ? list.averages() / list.durationS() : 0);
        Track[] owners = continued(list);
        List<Line> lines = new ArrayList<>();
        List<Event> events = new ArrayList<>();
        for (int i = 0; i < owners.length; i++) {
            Line line = list.lines().get(i);
            if (owners[i] == null) {
                owners[i] = new Track(ids.getAsLong(), line, list, frame);
                tracks.add(owners[i]);
                // What is there in the first frame may have been there for long.
                if (frame > 1) {
                    events.add(new Event(
                            Event.Kind.APPEARED,
                            owners[i].id,
                            list.startS(),
                            0,
                            line.frequencyHz(),
                            OptionalLong.empty()));
                }
            }
            lines.add(line.onTrack(owners[i].id));
        }
        tracks.forEach(track -> track.weigh(evidence, list, frame));
        List<Track> ended = tracks.stream().filter(this::hasEnded).toList();
        tracks.removeIf(this::hasEnded);
        events.addAll(daughters.events(ended, tracks, list, last));
        return list.with(lines, events);
    }

    /** Returns the ends that still wait for a daughter, when no list follows after all. */
    List<Event> finish() {
        return latest == null ? List.of() : daughters.events(List.of(), tracks, latest, true);
    }

    private boolean hasEnded(Track track) {
        return frame - track.aliveFrame() > settings.maxAbsence();
    }

    /** Moves the tracks on, and returns the one that each line continues, or null. */
    private Track[] continued(LineList list) {
        double stepHz = settings.stepHz().orElse(STEP_BINS * binHz);
        double shiftHz = BeamShift.of(tracks, list.lines(), frame, stepHz);
        List<Pairing> pairings = pairings(list, shiftHz, stepHz);
        Track[] owners = new Track[list.lines().size()];
        Map<Track, Pairing> chosen = new HashMap<>();
        for (Pairing pairing : pairings) {
            if (owners[pairing.line()] == null && !chosen.containsKey(pairing.track())) {
                owners[pairing.line()] = pairing.track();
                chosen.put(pairing.track(), pairing);
                pairing.track().fixed = pairing.fixed();
            }
        }
        // Where two tracks cross, one line has the power of both.
        boolean[] shared = new boolean[owners.length];
        for (Pairing pairing : pairings) {
            Track hidden = pairing.track();
            double power = list.lines().get(pairing.line()).power();
            if (!chosen.containsKey(hidden)
                    && hidden.sightings() >= ESTABLISHED_SIGHTINGS
                    && owners[pairing.line()].sightings() >= ESTABLISHED_SIGHTINGS
                    && power > owners[pairing.line()].power() + hidden.power() / 2) {
                shared[pairing.line()] = true;
                hidden.keepAlive(frame);
            }
        }
        tracks.stream().filter(track -> !track.fixed).forEach(track -> track.moveWithBeam(shiftHz));
        chosen.forEach((track, pairing) ->
                track.follow(list.lines().get(pairing.line()), list, frame, shared[pairing.line()]));
        return owners;
    }

    /** Returns the possible continuations, the likeliest first. */
    private List<Pairing> pairings(LineList list, double shiftHz, double stepHz) {
        List<Line> lines = list.lines();
        double[] hertz = lines.stream().mapToDouble(Line::frequencyHz).toArray();
        int[] sloped = IntStream.range(0, hertz.length)
                .filter(i -> Track.slopeHzPerS(lines.get(i)) != 0)
                .toArray();
        List<Pairing> pairings = new ArrayList<>();
        for (Track track : tracks) {
            double reachHz = track.reachHz(frame, stepHz);
            int before = pairings.size();
            for (boolean changes : Math.abs(shiftHz) > reachHz / 2 ? List.of(false, true) : List.of(false)) {
                boolean fixed = track.fixed != changes;
                double expectedHz = track.expectedHz(frame) + (fixed ? 0 : shiftHz);
                int found = Arrays.binarySearch(hertz, expectedHz - reachHz);
                for (int i = found < 0 ? -found - 1 : found;
                        i < hertz.length && hertz[i] <= expectedHz + reachHz;
                        i++) {
                    pairings.add(pairing(track, lines, i, fixed, (hertz[i] - expectedHz) / reachHz));
                }
            }
            // A line that moves fast on its own is known by its slope.
            if (pairings.size() == before && track.lastFrame() == frame - 1) {
                for (int i : track.isSloped() ? IntStream.range(0, hertz.length).toArray() : sloped) {
                    double miss = track.missBySlopesHz(lines.get(i), list) / reachHz;
                    if (miss < 1) {
                        pairings.add(pairing(track, lines, i, track.fixed, 1 + miss));
                    }
                }
            }
        }
        pairings.sort(Comparator.comparingDouble(Pairing::cost));
        return pairings;
    }

    private static Pairing pairing(Track track, List<Line> lines, int line, boolean fixed, double reaches) {
        double changes = (fixed == track.fixed ? 0 : 1) + Math.pow(track.unlikeness(lines.get(line)), 2);
        return new Pairing(track, line, fixed, reaches * reaches + CHANGE_COST * changes);
    }
}
