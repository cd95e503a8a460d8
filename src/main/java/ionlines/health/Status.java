package ionlines.health;

import com.fasterxml.jackson.core.JsonGenerator;
import ionlines.text.Json;
import ionlines.text.Words;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;

/**
 * How a station is doing.
 *
 * @param seq the number of this run's latest list that went out, or -1
 * @param fresh whether that list is recent
 * @param locked whether that list was taken with every oscillator locked
 * @param dutyCycle the share of the latest frames that was not shed
 * @param losses every counter
 * @param reloads how many were accepted
 * @param reloadError why the latest was refused, if it was
 */
public record Status(
        String station,
        String run,
        Instant time,
        long seq,
        boolean fresh,
        Set<Problem> problems,
        boolean stopped,
        boolean locked,
        double dutyCycle,
        Map<Loss, Long> losses,
        long reloads,
        Optional<String> reloadError,
        Throughput throughput) {

    /** What can go missing. */
    public enum Loss {
        LOST_SAMPLES,
        DROPPED_LISTS,
        UNSENT_LISTS,
        UNPRINTED_LISTS,
        SKIPPED_SNAPSHOTS,
        SKIPPED_FILES,
        REFUSED_RELOADS,
        FAILED_LISTS,
        EMPTY_LISTS,
        OVERDUE_LISTS,
        UNSTACKED_LISTS,
        DROPPED_MESSAGES,
        SOURCE_OUTAGES,
        EVICTED_SNAPSHOTS;

        /** Returns the name of its field. */
        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** What the samples are doing. */
    public enum Flow {
        STARTING,
        STREAMING,
        /** For a trigger or a file. */
        WAITING,
        RECONNECTING,
        STALLED;

        boolean broken() {
            return this == RECONNECTING || this == STALLED;
        }

        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /**
     * How samples and lists move through a station.
     *
     * @param load the share of the last seconds in which the analysis was busy
     * @param backlog the lists that wait, by sink; empty for one whose library does not tell
     * @param stalledSinks those that make no progress
     */
    public record Throughput(
            Activity.Source source,
            Flow flow,
            double load,
            Map<String, OptionalLong> backlog,
            List<String> stalledSinks) {
        static final Throughput STARTING = new Throughput(Activity.Source.NONE, Flow.STARTING, 0, Map.of(), List.of());

        private void write(JsonGenerator json) throws IOException {
            json.writeStringField("source", source.name());
            json.writeStringField("source_state", flow.label());
            json.writeNumberField("load", Math.rint(1000 * load) / 1000);
            json.writeNumberField("buffer_fill", Math.rint(1000 * source.bufferFill()) / 1000);
            if (source.rateError().isPresent()) {
                double error = source.rateError().getAsDouble();
                json.writeFieldName("sample_rate_hz");
                json.writeNumber(Words.number(source.rateHz() * (1 + error), 8));
                json.writeNumberField("sample_rate_error_ppm", Math.rint(1e7 * error) / 10);
            }
            json.writeObjectFieldStart("backlog");
            for (Map.Entry<String, OptionalLong> sink : backlog.entrySet()) {
                json.writeObjectField(
                        sink.getKey(),
                        sink.getValue().isPresent() ? sink.getValue().getAsLong() : null);
            }
            json.writeEndObject();
            json.writeArrayFieldStart("stalled_sinks");
            for (String sink : stalledSinks) {
                json.writeString(sink);
            }
            json.writeEndArray();
        }
    }

    public String state() {
        if (stopped) {
            return "stopped";
        }
        if (journalFailing()) {
            return "journal-failing";
        }
        return fresh ? "running" : seq < 0 ? "waiting" : "stale";
    }

    /** Tells whether lists are held back because the journal cannot be written. */
    public boolean journalFailing() {
        return problems.contains(Problem.JOURNAL_FAILING);
    }

    /** Tells whether useful lists come, or the station is properly waiting for a trigger or a file. */
    public boolean healthy() {
        return !stopped && problems.isEmpty();
    }

    public long lost(Loss loss) {
        return losses.getOrDefault(loss, 0L);
    }

    public byte[] json() {
        return json(station, state(), json -> {
            json.writeStringField("run", run);
            json.writeStringField("time", time.toString());
            if (seq >= 0) {
                json.writeNumberField("last_seq", seq);
            }
            for (Loss loss : Loss.values()) {
                json.writeNumberField(loss.label(), lost(loss));
            }
            json.writeBooleanField("healthy", healthy());
            json.writeArrayFieldStart("problems");
            for (Problem problem : problems) {
                json.writeString(problem.label());
            }
            json.writeEndArray();
            json.writeBooleanField("analysis_failing", problems.contains(Problem.ANALYSIS_FAILING));
            json.writeBooleanField("locked", locked);
            json.writeNumberField("duty_cycle", Math.rint(1000 * dutyCycle) / 1000);
            throughput.write(json);
            json.writeNumberField("reloads", reloads);
            if (reloadError.isPresent()) {
                json.writeStringField("reload_error", reloadError.get());
            }
        });
    }

    /** Returns what a broker says for a station that has vanished. */
    public static byte[] offline(String station) {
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
