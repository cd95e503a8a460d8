package ionlines.recording;

import ionlines.model.InputException;
import ionlines.text.Words;
import java.nio.file.Path;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;

/** The named values of a header, with errors that name the file and the field. */
final class HeaderFields {
    private final Path file;
    private final Map<String, String> values = new HashMap<>();

    HeaderFields(Path file) {
        this.file = file;
    }

    /** The first value of a name stands. */
    void put(String name, String value) {
        values.putIfAbsent(name, value.strip());
    }

    Optional<String> text(String name) {
        return Optional.ofNullable(values.get(name));
    }

    String required(String name) {
        return text(name)
                .orElseThrow(() -> new InputException(
                        file + ": the header has no " + name + "; add it, or copy the file from its source again"));
    }

    InputException invalid(String name, String expected) {
        return new InputException(file + ": " + name + " in the header is "
                + Words.quoted(text(name).orElse("")) + "; it must be " + expected);
    }

    OptionalDouble number(String name, double min, double max) {
        if (text(name).isEmpty()) {
            return OptionalDouble.empty();
        }
        String expected = "a number from " + Words.number(min) + " to " + Words.number(max);
        try {
            double value = Double.parseDouble(required(name));
            if (!(value >= min && value <= max)) {
                throw invalid(name, expected);
            }
            return OptionalDouble.of(value);
        } catch (NumberFormatException e) {
            throw invalid(name, expected);
        }
    }

    /** Counts up to 2⁵³ are exact, which is years of samples. */
    long count(String name, long fallback) {
        double value = number(name, 0, 0x1p53).orElse((double) fallback);
        if (value != Math.rint(value)) {
            throw invalid(name, "a whole number");
        }
        return (long) value;
    }

    /** A time without a zone is taken as UTC. */
    Optional<Instant> time(String name) {
        return text(name).filter(text -> !text.isEmpty()).map(text -> {
            String iso = text.replace(' ', 'T').replaceFirst("([+-]\\d\\d)(\\d\\d)$", "$1:$2");
            try {
                return OffsetDateTime.parse(iso.matches(".*([Zz]|[+-]\\d\\d:\\d\\d)") ? iso : iso + "Z")
                        .toInstant();
            } catch (DateTimeParseException e) {
                throw invalid(name, "a time such as 2024-05-17T09:30:00Z");
            }
        });
    }
}
