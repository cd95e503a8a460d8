package ionlines.tracks;

import ionlines.model.Event;
import ionlines.model.Evidence;
import ionlines.model.LineList;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Follows a stream whose settings may change. Lines come and go with other frames, bands or gains, which must not be
 * taken for decays, so the tracks then begin anew and without events. Not thread-safe.
 */
public final class Trackers {
    private final LongSupplier ids;
    private @Nullable Tracker tracker;
    private List<Object> present = List.of();

    public Trackers(LongSupplier ids) {
        this.ids = ids;
    }

    /** Tracks go on for as long as the settings, and the {@code conditions} of the lists, stay equal. */
    public LineList follow(
            Tracker.Settings settings, List<?> conditions, LineList list, Evidence evidence, boolean last) {
        List<Object> wanted = List.of(settings, conditions);
        Tracker earlier = tracker;
        // One that fails may be left in any state, so it is kept only if it returns.
        tracker = null;
        boolean goesOn = wanted.equals(present);
        List<Event> events = new ArrayList<>(earlier == null || goesOn ? List.of() : earlier.finish());
        Tracker next = earlier != null && goesOn ? earlier : new Tracker(settings, ids);
        LineList followed = next.follow(list, evidence, last);
        present = wanted;
        tracker = next;
        events.addAll(followed.events());
        return followed.with(followed.lines(), events);
    }
}
