package ionlines.tracks;

import ionlines.model.Event;
import ionlines.model.Flag;
import ionlines.model.Line;
import ionlines.model.LineList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Gathers one station's stored lists into injections, track by track. */
public final class Injections {
    private static final int MAX_OPEN_POINTS = 2_000_000;
    private static final double SAME_INJECTION_S = 1e-6;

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
    private Tracker tracker;
    private @Nullable LineList first;
    private @Nullable LineList previous;
    private long count;
    private int points;

    /** Lists without track ids are tracked here, with these settings. */
    public Injections(Tracker.Settings tracking, Listener listener) {
        this.tracking = tracking;
        this.listener = listener;
        tracker = new Tracker(tracking);
    }

    /** Takes the lists in their order. Returns false if too many points wait for their injection's end. */
    public boolean add(LineList stored) {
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
        for (Line line : list.lines()) {
            if (line.track().isPresent()
                    && line.power() > 0
                    && line.powerSigma() > 0
                    && !list.flags().contains(Flag.CLIPPED)) {
                open.computeIfAbsent(line.track().getAsLong(), id -> new Series(line))
                        .add(line, list);
                points++;
            }
        }
        list.events().forEach(listener::event);
        return points <= MAX_OPEN_POINTS;
    }

    /** Tells whether a reload has ended all tracks, so that their ions are watched no longer. */
    private boolean beginsAnew(LineList list) {
        return list.flags().contains(Flag.RECONFIGURED)
                && list.lines().stream()
                        .noneMatch(line -> open.containsKey(line.track().orElse(-1)));
    }

    private void endInjection() {
        if (first != null && previous != null) {
            listener.injection(new Injection(
                    ++count, first, previous.startS() + previous.durationS(), List.copyOf(open.values())));
        }
        open.clear();
        first = null;
        points = 0;
    }

    /** Hands over what has been gathered. Call it after the last list. */
    public void finish() {
        endInjection();
        listener.endOfRun();
        tracker = new Tracker(tracking);
    }
}
