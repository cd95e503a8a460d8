package ionlines.output;

import com.fasterxml.jackson.core.JsonGenerator;
import ionlines.model.Line;
import ionlines.model.LineList;
import ionlines.text.Json;
import ionlines.text.JsonTree;
import ionlines.text.Words;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** A line list as one JSON object on one line. */
final class JsonLines {
    private static final int VERSION = 1;

    private JsonLines() {}

    static String text(LineList list) {
        return Json.object(json -> {
            json.writeNumberField("v", VERSION);
            json.writeStringField("station", list.station());
            json.writeNumberField("seq", list.seq());
            if (list.run().isPresent()) {
                json.writeStringField("run", list.run().get());
            }
            if (list.time().isPresent()) {
                json.writeStringField("time", Figures.time(list));
            }
            number(json, "start_s", Figures.seconds(list.startS()));
            number(json, "duration_s", Figures.seconds(list.durationS()));
            number(json, "since_trigger_s", Figures.sinceTrigger(list));
            if (list.file().isPresent()) {
                json.writeStringField("file", list.file().get());
            }
            json.writeStringField("mode", list.mode());
            flags(json, Figures.flags(list));
            json.writeNumberField("averages", list.averages());
            if (list.lostSamples() > 0) {
                json.writeNumberField("lost_samples", list.lostSamples());
            }
            if (list.corrections().blankedSamples() > 0) {
                json.writeNumberField("blanked_samples", list.corrections().blankedSamples());
            }
            number(json, "drift_hz", Figures.drift(list));
            number(json, "injections", Figures.injections(list));
            number(json, "passed_over", Figures.passedOver(list));
            if (list.dutyCycle().isPresent()) {
                number(json, "duty_cycle", Words.number(list.dutyCycle().getAsDouble(), 3));
            }
            json.writeArrayFieldStart("lines");
            for (Line line : list.lines()) {
                write(json, line);
            }
            json.writeEndArray();
            if (!list.events().isEmpty()) {
                JsonTree.writeFields(
                        json,
                        Map.of("events", list.events().stream().map(Labels::of).toList()));
            }
        });
    }

    private static void write(JsonGenerator json, Line line) throws IOException {
        json.writeStartObject();
        List<String> figures = Figures.of(line);
        for (int i = 0; i < figures.size(); i++) {
            number(json, Figures.LINE_FIELDS.get(i), figures.get(i));
        }
        number(json, "peak_hz", Figures.peak(line));
        json.writeStringField("method", line.method());
        if (!line.flags().isEmpty()) {
            flags(json, Figures.flags(line));
        }
        JsonTree.writeFields(json, Labels.of(line));
        json.writeEndObject();
    }

    private static void flags(JsonGenerator json, List<String> flags) throws IOException {
        json.writeFieldName("flags");
        json.writeArray(flags.toArray(String[]::new), 0, flags.size());
    }

    private static void number(JsonGenerator json, String field, String digits) throws IOException {
        if (!digits.isEmpty()) {
            json.writeFieldName(field);
            json.writeNumber(digits);
        }
    }
}
