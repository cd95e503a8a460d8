package ionlines.recording;

import ionlines.model.InputException;
import ionlines.text.Words;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.TreeSet;

/** The named values of a header, with errors that name the file and the field. */
public final class HeaderFields {
    private final Path file;
    private final Map<String, String> values = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

    public HeaderFields(Path file) {
        this.file = file;
    }

    /** The first value of a name stands. */
    public void put(String name, String value) {
        values.putIfAbsent(name.strip(), value.strip());
    }

    public void replace(String name, String value) {
        values.put(name, value.strip());
    }

    public Optional<String> text(String name) {
        return Optional.ofNullable(values.get(name));
    }

    public String required(String name) {
        return text(name)
                .orElseThrow(() -> new InputException(
                        file + ": the header has no " + name + "; add it, or copy the file from its source again"));
    }

    public InputException invalid(String name, String expected) {
        return new InputException(file + ": " + name + " in the header is "
                + Words.quoted(text(name).orElse("")) + "; it must be " + expected);
    }

    public OptionalDouble number(String name, double min, double max) {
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
    public long count(String name, long fallback) {
        double value = number(name, 0, 0x1p53).orElse((double) fallback);
        if (value != Math.rint(value)) {
            throw invalid(name, "a whole number");
        }
        return (long) value;
    }

    public int channels(String name) {
        long channels = count(name, 1);
        if (channels < 1 || channels > Channel.MAX_COUNT) {
            throw invalid(name, "from 1 to " + Channel.MAX_COUNT);
        }
        return (int) channels;
    }

    /** Returns a sample rate or a bandwidth. */
    public OptionalDouble widthHz(String name) {
        return number(name, 1e-3, 1e12);
    }

    public OptionalDouble frequencyHz(String name) {
        return number(name, -1e13, 1e13);
    }

    public OptionalDouble optionalGain(String name) {
        OptionalDouble gain = number(name, -1e10, 1e10);
        if (Math.abs(gain.orElse(1)) < 1e-30) {
            throw invalid(name, "a scale other than zero");
        }
        return gain;
    }

    public double gain(String name) {
        return optionalGain(name).orElse(1);
    }

    /** Returns the meaning of a word, whose letter case does not count. Without a fallback, the field is required. */
    public String choice(String name, String fallback, Map<String, String> meanings) {
        String meaning = meanings.get(textOr(name, fallback).toLowerCase(Locale.ROOT));
        if (meaning == null) {
            throw invalid(name, "one of " + String.join(", ", new TreeSet<>(meanings.keySet())));
        }
        return meaning;
    }

    private String textOr(String name, String fallback) {
        return fallback.isEmpty() ? required(name) : text(name).orElse(fallback);
    }

    /** Returns the ending of a SigMF datatype. */
    public String endian(String name) {
        return choice(name, "little", Map.of("little", "_le", "big", "_be"));
    }

    /** Returns a name that cannot lead out of the header's own folder. */
    public String fileName(String name, String fallback) {
        String plain = textOr(name, fallback).replaceFirst("^\\.[/\\\\]", "");
        if (text(name).isPresent() && (!plain.matches("[^/\\\\\\p{Cc}]+") || plain.matches("\\.+"))) {
            throw invalid(name, "the name of a file in the same folder, without a path");
        }
        return plain;
    }

    public Path sibling(String name, String fallback) {
        try {
            return file.resolveSibling(fileName(name, fallback));
        } catch (InvalidPathException e) {
            throw invalid(name, "a file name that this system can spell");
        }
    }

    public Optional<Instant> time(String name) {
        return text(name)
                .filter(text -> !text.isEmpty())
                .map(text -> Times.parse(text).orElseThrow(() -> invalid(name, "a time such as 2024-05-17T09:30:00Z")));
    }
}
