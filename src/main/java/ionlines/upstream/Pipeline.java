package ionlines.upstream;

import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;

/**
 * How samples and lists move through a station.
 *
 *
 * @param load the share of the last seconds in which the analysis was busy
 * @param bufferFill the share of the sample buffer that waits for the analysis
 * @param backlog the lists that wait, by sink; empty for one whose library does not tell
 */
public record Pipeline(String source, Flow flow, double load, double bufferFill, Map<String, OptionalLong> backlog) {
    public static final Pipeline STARTING = new Pipeline("", Flow.STARTING, 0, 0, Map.of());

    void write(JsonGenerator json) throws IOException {
        json.writeStringField("source", source);
        json.writeStringField("source_state", flow.label());
        json.writeNumberField("load", Math.rint(1000 * load) / 1000);
        json.writeNumberField("buffer_fill", Math.rint(1000 * bufferFill) / 1000);
        json.writeObjectFieldStart("backlog");
        for (Map.Entry<String, OptionalLong> sink : backlog.entrySet()) {
            json.writeObjectField(
                    sink.getKey(), sink.getValue().isPresent() ? sink.getValue().getAsLong() : null);
        }
        json.writeEndObject();
    }

    /** What the samples are doing. */
    public enum Flow {
        STARTING,
        STREAMING,
        /** For a trigger or a file. */
        WAITING,
        RECONNECTING,
        STALLED;

        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }
}
