package ionlines.report;

import com.fasterxml.jackson.core.JsonGenerator;
import ionlines.model.Event;
import ionlines.model.LineList;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;

/** Writes events with all that it takes to find them in the picture, since their lists may be thinned out. */
final class Events {
    /** Many times the lines of a crowded list. */
    private static final int MAX_TRACKS = 1 << 14;

    /** Where each track was last seen; the one that was seen longest ago comes first. */
    private final Map<Long, Double> tracksHz = new LinkedHashMap<>(16, 0.75f, true);

    /** Takes each list before its events. */
    void follow(LineList list) {
        list.lines().forEach(line -> line.track().ifPresent(track -> tracksHz.put(track, line.frequencyHz())));
        while (tracksHz.size() > MAX_TRACKS) {
            tracksHz.remove(tracksHz.keySet().iterator().next());
        }
    }

    /** {@code offsetS} is added to the times of the list's stream. */
    void write(JsonGenerator json, Event event, LineList list, double offsetS) throws IOException {
        json.writeStringField("type", event.kind().label());
        json.writeNumberField("track", event.track());
        json.writeNumberField("at_s", offsetS + event.atS());
        if (event.sigmaS() > 0) {
            json.writeNumberField("at_sigma_s", (float) event.sigmaS());
        }
        json.writeNumberField("near_hz", event.frequencyHz());
        if (event.daughter().isPresent()) {
            long daughter = event.daughter().getAsLong();
            json.writeNumberField("daughter", daughter);
            json.writeNumberField("daughter_hz", tracksHz.getOrDefault(daughter, event.frequencyHz()));
            // The daughter has shown up by the end of the list that tells of the jump.
            json.writeNumberField("daughter_by_s", offsetS + list.startS() + list.durationS());
        }
        if (list.file().isPresent()) {
            json.writeStringField("file", list.file().get());
            json.writeNumberField("in_file_s", event.atS());
        }
    }
}
