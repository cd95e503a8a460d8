package ionlines.output;

import ionlines.model.Event;
import ionlines.model.Identity;
import ionlines.model.Line;
import ionlines.text.JsonTree.Digits;
import ionlines.text.Words;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The fields that tracking and identification add to a list, as a tree for {@link JsonTree}. */
final class Labels {
    /** The fields of a line that have a CSV column. */
    static final List<String> COLUMNS =
            List.of("track", "ion", "harmonic", "harmonic_assumed", "revolution_hz", "residual_ppm", "alternatives");

    private Labels() {}

    static Map<String, Object> of(Line line) {
        Map<String, Object> fields = new LinkedHashMap<>();
        line.track().ifPresent(id -> fields.put("track", id));
        line.identity().ifPresent(identity -> fields.putAll(of(identity, line)));
        return fields;
    }

    private static Map<String, Object> of(Identity identity, Line line) {
        Map<String, Object> fields = new LinkedHashMap<>();
        identity.ion().ifPresent(name -> fields.put("ion", name));
        if (identity.harmonic() > 0) {
            double harmonic = (double) identity.harmonic();
            fields.put("harmonic", identity.harmonic());
            if (identity.harmonicAssumed()) {
                fields.put("harmonic_assumed", true);
            }
            fields.put(
                    "revolution_hz",
                    new Digits(Figures.measured(line.frequencyHz() / harmonic, line.frequencySigmaHz() / harmonic)));
        }
        identity.residualPpm().ifPresent(ppm -> fields.put("residual_ppm", new Digits(Figures.rounded(ppm, 3))));
        if (!identity.alternatives().isEmpty()) {
            fields.put(
                    "alternatives",
                    identity.alternatives().stream()
                            .map(other -> of(other, line))
                            .toList());
        }
        return fields;
    }

    static Map<String, Object> of(Event event) {
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("type", event.kind().label());
        fields.put("track", event.track());
        event.daughter().ifPresent(id -> fields.put("daughter", id));
        fields.put("at_s", new Digits(Figures.rounded(event.atS(), 6)));
        if (event.sigmaS() > 0) {
            fields.put("at_sigma_s", new Digits(Words.number(event.sigmaS(), 3)));
        }
        fields.put("near_hz", new Digits(Words.number(event.frequencyHz(), 10)));
        return fields;
    }

    /** Returns the cells of {@link #COLUMNS}. */
    static List<String> cells(Line line) {
        Map<String, Object> fields = of(line);
        fields.put("alternatives", alternatives(line));
        return COLUMNS.stream()
                .map(name -> plain(fields.getOrDefault(name, "")))
                .toList();
    }

    static String plain(Object value) {
        return value instanceof Digits digits ? digits.text() : value.toString();
    }

    private static String alternatives(Line line) {
        return line.identity().stream()
                .flatMap(identity -> identity.alternatives().stream())
                .map(Labels::brief)
                .collect(Collectors.joining(" or "));
    }

    private static String brief(Identity identity) {
        return (identity.ion().orElse("") + " h=" + identity.harmonic() + (identity.harmonicAssumed() ? "?" : ""))
                .strip();
    }

    /** Returns what follows a line in a table. */
    static String note(Line line) {
        String track = line.track().isPresent() ? "  #" + line.track().getAsLong() : "";
        return track
                + line.identity()
                        .map(identity ->
                                identity.harmonic() > 0 ? "  " + brief(identity) : "  maybe " + alternatives(line))
                        .orElse("");
    }

    static String note(Event event) {
        String daughter =
                event.daughter().isPresent() ? " to #" + event.daughter().getAsLong() : "";
        return "  #" + event.track() + " " + event.kind().label() + daughter + " at " + Words.number(event.atS(), 9)
                + " s\n";
    }
}
