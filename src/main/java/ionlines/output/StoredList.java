package ionlines.output;

import ionlines.model.Event;
import ionlines.model.Flag;
import ionlines.model.Identity;
import ionlines.model.Line;
import ionlines.model.LineFlag;
import ionlines.model.LineList;
import ionlines.text.JsonTree;
import ionlines.text.JsonTree.Digits;
import java.io.IOException;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** A line list that was read back from JSON. It keeps the fields that this release does not know. */
public final class StoredList {
    private static final List<String> MASS_FIELDS = List.of("mass_to_charge", "mass_to_charge_sigma");

    /** The names of a quantity and of its error; the latter is empty if there is none. */
    private record ExtraField(Line.Extra extra, String value, String sigma) {}

    private static final List<ExtraField> EXTRA_FIELDS = List.of(
            new ExtraField(Line.Extra.FLOOR_PER_HZ, "floor_per_hz", ""),
            new ExtraField(Line.Extra.BEAM_OFFSET_HZ, "beam_offset_hz", ""),
            new ExtraField(Line.Extra.PARENT_HZ, "parent_hz", ""),
            new ExtraField(Line.Extra.DRIFT_HZ_PER_S, "drift_hz_per_s", "drift_sigma_hz_per_s"),
            new ExtraField(Line.Extra.STARTS_S, "starts_s", "starts_sigma_s"),
            new ExtraField(Line.Extra.ENDS_S, "ends_s", "ends_sigma_s"));

    private final Map<String, Object> fields;
    private final List<Map<String, Object>> lineFields = new ArrayList<>();
    private final LineList list;

    /** The exception's message says what is wrong. Only {@code lines} and their frequencies must be there. */
    StoredList(String json) throws IOException {
        fields = JsonTree.object(json);
        if (number(fields, "v").orElse(1) != 1) {
            throw new IOException("its version is not known to this release");
        }
        if (!(fields.get("lines") instanceof List<?> items)) {
            throw new IOException("it has no array of lines");
        }
        for (Object item : items) {
            Map<String, Object> line = object(item);
            if (number(line, "frequency_hz").isEmpty()) {
                throw new IOException("a line has no number in frequency_hz");
            }
            lineFields.add(line);
        }
        lineFields.sort(
                Comparator.comparingDouble(line -> number(line, "frequency_hz").orElseThrow()));
        fields.put("lines", lineFields);
        LineList bare = new LineList(
                Labels.plain(fields.getOrDefault("station", "")),
                (long) number(fields, "seq").orElse(0),
                time(fields),
                number(fields, "start_s").orElse(0),
                number(fields, "duration_s").orElse(0),
                number(fields, "since_trigger_s"),
                Labels.plain(fields.getOrDefault("mode", "schottky")),
                Stream.of(Flag.values())
                        .filter(flag -> flags(fields).contains(flag.label()))
                        .collect(Collectors.toSet()),
                (int) number(fields, "averages").orElse(1),
                0,
                lineFields.stream().map(StoredList::line).toList());
        list = bare.with(bare.lines(), events(fields))
                .fromFile(Optional.ofNullable(fields.get("file")).map(Labels::plain));
    }

    private static Optional<Instant> time(Map<String, Object> fields) {
        try {
            return Optional.ofNullable(fields.get("time")).map(text -> Instant.parse(Labels.plain(text)));
        } catch (DateTimeParseException e) {
            return Optional.empty();
        }
    }

    /** Events of a kind that this release does not know are passed over. */
    private static List<Event> events(Map<String, Object> fields) {
        List<Event> events = new ArrayList<>();
        for (Object item : fields.get("events") instanceof List<?> given ? given : List.of()) {
            Map<String, Object> event = object(item);
            for (Event.Kind kind : Event.Kind.values()) {
                if (kind.label().equals(event.get("type"))
                        && number(event, "at_s").isPresent()) {
                    events.add(new Event(
                            kind,
                            id(event, "track").orElse(0),
                            number(event, "at_s").orElseThrow(),
                            number(event, "at_sigma_s").orElse(0),
                            number(event, "near_hz").orElse(0),
                            id(event, "daughter")));
                }
            }
        }
        return events;
    }

    private static Map<String, Object> object(Object item) {
        Map<String, Object> object = new LinkedHashMap<>();
        if (item instanceof Map<?, ?> given) {
            given.forEach((name, value) -> object.put(name.toString(), value));
        }
        return object;
    }

    private static OptionalLong id(Map<String, Object> object, String name) {
        return number(object, name).stream().mapToLong(id -> (long) id).findAny();
    }

    private static Map<Line.Extra, Line.Measured> extras(Map<String, Object> line) {
        Map<Line.Extra, Line.Measured> extras = new EnumMap<>(Line.Extra.class);
        for (ExtraField field : EXTRA_FIELDS) {
            number(line, field.value())
                    .ifPresent(value -> extras.put(
                            field.extra(),
                            new Line.Measured(value, number(line, field.sigma()).orElse(0))));
        }
        return extras;
    }

    private static List<?> flags(Map<String, Object> object) {
        return object.get("flags") instanceof List<?> given ? given : List.of();
    }

    private static OptionalDouble number(Map<String, Object> object, String name) {
        return object.get(name) instanceof Digits digits
                ? DoubleStream.of(Double.parseDouble(digits.text()))
                        .filter(Double::isFinite)
                        .findAny()
                : OptionalDouble.empty();
    }

    private static Line line(Map<String, Object> line) {
        return new Line(
                number(line, "frequency_hz").orElseThrow(),
                number(line, "frequency_sigma_hz").orElse(0),
                number(line, "fwhm_hz"),
                number(line, "power").orElse(0),
                number(line, "power_sigma").orElse(0),
                0,
                "",
                extras(line),
                id(line, "track"),
                Optional.ofNullable(line.get("ion"))
                        .map(ion -> new Identity(
                                Optional.of(Labels.plain(ion)),
                                (long) number(line, "harmonic").orElse(0),
                                false,
                                OptionalDouble.empty(),
                                List.of())),
                number(line, "peak_hz"),
                Stream.of(LineFlag.values())
                        .filter(flag -> flags(line).contains(flag.label()))
                        .collect(Collectors.toSet()));
    }

    /** Returns what identification and tracking need of it. */
    public LineList list() {
        return list;
    }

    /** Returns the list as a line of JSON, with the ions of these lines in the place of any that it had. */
    public String withIons(List<Line> identified) {
        for (int i = 0; i < identified.size(); i++) {
            Map<String, Object> line = lineFields.get(i);
            // A mass without a harmonic comes from a trap's calibration, and stays.
            if (line.containsKey("harmonic")) {
                MASS_FIELDS.forEach(line::remove);
            }
            Labels.COLUMNS.forEach(line::remove);
            line.putAll(Labels.of(identified.get(i)));
            List<String> figures = Figures.of(identified.get(i));
            for (String name : MASS_FIELDS) {
                String digits = figures.get(Figures.LINE_FIELDS.indexOf(name));
                if (!digits.isEmpty()) {
                    line.put(name, new Digits(digits));
                }
            }
        }
        return JsonTree.text(fields) + "\n";
    }
}
