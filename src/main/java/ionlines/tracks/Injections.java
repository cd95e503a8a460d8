package ionlines.tracks;

import ionlines.model.Event;
import ionlines.model.Flag;
import ionlines.model.Line;
import ionlines.model.LineList;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Gathers one station's stored lists into injections, track by track. */
public final class Injections {
    private static final int MAX_OPEN_POINTS = 2_000_000;
    private static final double SAME_INJECTION_S = 1e-6;
    private static final Set<Flag> BLINDING = Set.of(Flag.CLIPPED, Flag.SILENT, Flag.FAILED);

    /** Hears of injections and events in their order. An event may be about an injection that has been handed over. */
    public interface Listener {
        void injection(Injection injection);

        default void event(Event event) {}

        /** Says that times and ids start anew, or that there are no more lists. */
        default void endOfRun() {}
    }

    private final Tracker.Settings tracking;
    private final Listener listener;
    private final Map<Long, Series> open = new TreeMap<>();
    private final List<Double> edgesS = new ArrayList<>();
    private final BitSet blind = new BitSet();
    private Tracker tracker;
    private @Nullable LineList first;
    private @Nullable LineList previous;
    private long count;
    private int points;
    private boolean triggered;

    /** Lists without track ids are tracked here, with these settings. */
    public Injections(Tracker.Settings tracking, Listener listener) {
        this.tracking = tracking;
        this.listener = listener;
        tracker = new Tracker(tracking);
    }

    /** Takes the lists in their order. Returns false if too many points wait for their injection's end. */
    public boolean add(LineList stored) {
        // A station sends its stacks among the frames.
        if (stored.mode().equals(LineList.STACK_MODE)) {
            return true;
        }
        LineList before = previous;
        if (before != null) {
            if (stored.seq() == before.seq() && stored.startS() == before.startS()) {
                return true;
            }
            double triggerS = Injection.triggerS(stored).orElse(-1);
            if (stored.startS() <= before.startS()) {
                finish();
            } else if (Math.abs(triggerS - Injection.triggerS(before).orElse(-1)) > SAME_INJECTION_S
                    || beginsAnew(stored)) {
                endInjection();
            }
        }
        previous = stored;
        first = first == null ? stored : first;
        boolean tracked = stored.lines().stream().allMatch(Line::isSideband)
                ? !stored.events().isEmpty()
                : stored.lines().stream().allMatch(line -> line.track().isPresent() || line.isSideband());
        LineList list = tracked ? stored : tracker.follow(stored);
        int frame = addFrame(list);
        for (Line line : list.lines()) {
            if (line.track().isPresent() && line.power() > 0 && line.powerSigma() > 0 && !blind.get(frame)) {
                open.computeIfAbsent(line.track().getAsLong(), id -> new Series(line))
                        .add(line, list, frame);
                points++;
            }
        }
        list.events().forEach(listener::event);
        return Math.max(points, frame) <= MAX_OPEN_POINTS;
    }

    /** Returns the list's number among the frames. Time that no list covers becomes a blind frame. */
    private int addFrame(LineList list) {
        if (edgesS.isEmpty() || list.startS() > edgesS.get(edgesS.size() - 1) + list.durationS() / 2) {
            blind.set(Math.max(0, edgesS.size() - 1), edgesS.size());
            edgesS.add(list.startS());
        }
        int frame = edgesS.size() - 1;
        edgesS.add(Math.max(edgesS.get(frame), list.startS() + list.durationS()));
        blind.set(
                frame,
                BLINDING.stream().anyMatch(list.flags()::contains)
                        || (list.averages() == 0 && list.lines().isEmpty()));
        return frame;
    }

    /** Tells whether a reload has ended all tracks, so that their ions are watched no longer. */
    private boolean beginsAnew(LineList list) {
        return list.flags().contains(Flag.RECONFIGURED)
                && list.lines().stream()
                        .noneMatch(line -> open.containsKey(line.track().orElse(-1)));
    }

    private void endInjection() {
        if (first != null) {
            boolean wasTriggered = triggered;
            triggered = first.sinceTriggerS().isPresent();
            // The empty ring between a dump and the next injection keeps the number of the last.
            count += wasTriggered
                            && !triggered
                            && open.values().stream()
                                    .allMatch(series -> series.frames().size() < 2)
                    ? 0
                    : 1;
            listener.injection(new Injection(
                    count,
                    first,
                    edgesS.stream().mapToDouble(Double::doubleValue).toArray(),
                    (BitSet) blind.clone(),
                    List.copyOf(open.values())));
        }
        edgesS.clear();
        blind.clear();
        open.clear();
        first = null;
        points = 0;
    }

    /** Hands over what has been gathered. Call it after the last list. */
    public void finish() {
        endInjection();
        listener.endOfRun();
        triggered = false;
        tracker = new Tracker(tracking);
    }
}
