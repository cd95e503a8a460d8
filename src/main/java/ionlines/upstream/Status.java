package ionlines.upstream;

import ionlines.text.Json;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Locale;
import java.util.Map;

/**
 * How a station is doing.
 *
 * @param seq the number of this run's latest list that went out, or -1
 * @param fresh whether that list is recent
 * @param journalFailing whether lists are held back because the journal cannot be written
 * @param locked whether that list was taken with every oscillator locked
 * @param dutyCycle the share of the latest frames that was not shed
 * @param losses every counter
 */
public record Status(
        String station,
        Instant time,
        long seq,
        boolean fresh,
        boolean journalFailing,
        boolean stopped,
        boolean locked,
        double dutyCycle,
        Map<Loss, Long> losses,
        Pipeline pipeline) {

    /** What can go missing. */
    public enum Loss {
        LOST_SAMPLES,
        DROPPED_LISTS,
        UNSENT_LISTS,
        UNPRINTED_LISTS,
        SKIPPED_SNAPSHOTS,
        SKIPPED_FILES;

        /** Returns the name of its field. */
        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public String state() {
        if (stopped) {
            return "stopped";
        }
        if (journalFailing) {
            return "journal-failing";
        }
        return fresh ? "running" : seq < 0 ? "waiting" : "stale";
    }

    /** Tells whether lists flow, or the station is properly waiting for its first one, a trigger or a file. */
    public boolean healthy() {
        Pipeline.Flow flow = pipeline.flow();
        return !stopped
                && !journalFailing
                && flow != Pipeline.Flow.RECONNECTING
                && flow != Pipeline.Flow.STALLED
                && (fresh || seq < 0 || flow == Pipeline.Flow.WAITING);
    }

    public long lost(Loss loss) {
        return losses.getOrDefault(loss, 0L);
    }

    public byte[] json() {
        return json(station, state(), json -> {
            json.writeStringField("time", time.toString());
            if (seq >= 0) {
                json.writeNumberField("last_seq", seq);
            }
            for (Loss loss : Loss.values()) {
                json.writeNumberField(loss.label(), lost(loss));
            }
            json.writeBooleanField("healthy", healthy());
            json.writeBooleanField("locked", locked);
            json.writeNumberField("duty_cycle", Math.rint(1000 * dutyCycle) / 1000);
            pipeline.write(json);
        });
    }

    /** Returns what a broker says for a station that has vanished. */
    static byte[] offline(String station) {
        return json(station, "offline", json -> {});
    }

    private static byte[] json(String station, String state, Json.Fields more) {
        return Json.object(json -> {
                    json.writeNumberField("v", 1);
                    json.writeStringField("station", station);
                    json.writeStringField("state", state);
                    more.write(json);
                })
                .getBytes(StandardCharsets.UTF_8);
    }
}
