package ionlines.report;

import com.fasterxml.jackson.core.JsonGenerator;
import ionlines.model.Event;
import ionlines.model.Expectation;
import ionlines.model.Flag;
import ionlines.model.LineList;
import ionlines.model.Spectrum;
import ionlines.output.ExpectationJson;
import ionlines.output.ListFormat;
import ionlines.text.Json;
import java.io.IOException;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * One self-contained page for a recording or a stack. Streams are laid end to end in time. With the spectrogram's
 * 9.4 MB, the limits below keep a page under 18 MB: it has only one of events, courses and single ions. Not
 * thread-safe.
 */
public final class Report {
    private static final int MAX_LIST_CHARS = 6_000_000;
    private static final int MAX_EVENT_CHARS = 500_000;
    private static final int MAX_STREAM_CHARS = 300_000;
    private static final int MAX_COURSE_CHARS = 1_500_000;

    private final String title;
    private final Map<String, String> facts = new LinkedHashMap<>();
    private final Spectrogram spectrogram = new Spectrogram();
    private final Thinned lists = new Thinned(MAX_LIST_CHARS);
    private final Thinned events = new Thinned(MAX_EVENT_CHARS);
    private final Thinned courses = new Thinned(MAX_COURSE_CHARS);
    private final Thinned streams = new Thinned(MAX_STREAM_CHARS);
    private final Events eventWriter = new Events();
    private final WeighedIons ions = new WeighedIons();
    private final Map<Flag, Long> flagged = new EnumMap<>(Flag.class);
    private List<Expectation.Candidate> candidates = List.of();
    private int stream;
    /** What is added to the present stream's times. */
    private double offsetS;

    private double endS;

    public Report(String title) {
        this.title = title;
    }

    /** Notes how the data were analysed. Of facts with one name, the first is kept. */
    public void describe(Map<String, String> more) {
        more.forEach(facts::putIfAbsent);
    }

    /** Begins a stream, whose own clock shows {@code startS} at its first sample. */
    public void beginStream(String name, double startS) {
        offsetS = stream++ == 0 ? 0 : endS - startS;
        streams.add(() -> inert(Json.object(json -> {
            json.writeStringField("name", name);
            json.writeNumberField("start_s", offsetS + startS);
        })));
    }

    void addRow(double startS, double rowEndS, double firstHz, double binHz, double[] power) {
        spectrogram.add(offsetS + startS, offsetS + rowEndS, firstHz, binHz, power);
        endS = Math.max(endS, offsetS + rowEndS);
    }

    /** Adds a row to the spectrogram. The curve is NaN where there are no data. */
    public void addRow(double startS, double rowEndS, Spectrum spectrum) {
        boolean amplitudes = spectrum.kind() == Spectrum.Kind.TRANSIENT || spectrum.kind() == Spectrum.Kind.COMB;
        double[] power = amplitudes
                ? Arrays.stream(spectrum.curve())
                        .map(a -> Math.pow(Math.max(0, a), 2))
                        .toArray()
                : spectrum.curve();
        addRow(startS, rowEndS, spectrum.firstHz(), spectrum.binHz(), power);
    }

    public void add(LineList list) {
        lists.add(() -> inert(Json.object(json -> {
            json.writeNumberField("stream", stream);
            json.writeNumberField("start_s", offsetS + list.startS());
            if (list.expectation().isPresent()) {
                ExpectationJson.writeCurve(json, list.expectation().get());
            }
            json.writeFieldName("list");
            json.writeRawValue(ListFormat.JSONL.text(list).strip());
        })));
        list.expectation().ifPresent(expectation -> candidates = expectation.candidates());
        ions.add(list);
        list.flags().forEach(flag -> flagged.merge(flag, 1L, Long::sum));
        eventWriter.follow(list);
        for (Event event : list.events()) {
            events.add(() -> inert(Json.object(json -> {
                json.writeNumberField("stream", stream);
                eventWriter.write(json, event, list, offsetS);
            })));
        }
        endS = Math.max(endS, offsetS + list.startS() + list.durationS());
    }

    /** Adds the power of a stack's line against time, as measured and as fitted. {@code line} is its place in the list. */
    public void addCourse(int line, double[] timesS, double[] powers, double[] sigmas, double[] fitted) {
        courses.add(() -> inert(Json.object(json -> {
            json.writeNumberField("line", line);
            floats(json, "times_s", timesS);
            floats(json, "powers", powers);
            floats(json, "sigmas", sigmas);
            floats(json, "fitted", fitted);
        })));
    }

    private static void floats(JsonGenerator json, String name, double[] values) throws IOException {
        json.writeArrayFieldStart(name);
        for (double value : values) {
            json.writeNumber((float) value);
        }
        json.writeEndArray();
    }

    /** Escapes whatever could end a script or take more than a byte. In JSON, that stands only inside strings. */
    private static String inert(String json) {
        StringBuilder text = new StringBuilder(json.length());
        for (char c : json.strip().toCharArray()) {
            if (c == '<' || c > '~') {
                text.append(String.format(Locale.ROOT, "\\u%04x", (int) c));
            } else {
                text.append(c);
            }
        }
        return text.toString();
    }

    /** Takes the settings in force, as the lines of a properties file. */
    public String html(List<String> settings) {
        String data = Json.object(json -> {
            json.writeStringField("title", title);
            ExpectationJson.writeCandidates(json, candidates);
            json.writeObjectFieldStart("facts");
            for (Map.Entry<String, String> fact : facts.entrySet()) {
                json.writeStringField(fact.getKey(), fact.getValue());
            }
            json.writeEndObject();
            json.writeStringField("settings", String.join("\n", settings));
            json.writeObjectFieldStart("flagged");
            for (Map.Entry<Flag, Long> flag : flagged.entrySet()) {
                json.writeNumberField(flag.getKey().label(), flag.getValue());
            }
            json.writeEndObject();
            for (Map.Entry<String, Thinned> series : List.of(
                    Map.entry("lists", lists),
                    Map.entry("events", events),
                    Map.entry("courses", courses),
                    Map.entry("streams", streams))) {
                json.writeFieldName(series.getKey());
                json.writeRawValue(series.getValue().json());
            }
            ions.write(json);
            spectrogram.write(json);
        });
        return Template.filled(inert(data));
    }
}
