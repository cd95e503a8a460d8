package ionlines.config;

import ionlines.model.Band;
import ionlines.text.TextFiles;
import ionlines.text.Words;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * How a key's value is written.
 *
 * @param description what is allowed, for messages and the reference page
 * @param parser throws IllegalArgumentException with the end of a sentence that starts with the value
 */
public record ValueType<T>(String description, Function<Entry, T> parser, Function<T, String> printer) {
    /** A position on the frequency axis, which may lie below zero. */
    public static final ValueType<Double> FREQUENCY = quantity("Hz", -1e12, 1e12);
    /** A stretch of it, or a frequency that must be positive. */
    public static final ValueType<Double> WIDTH = quantity("Hz", 1e-3, 1e12);

    private static final String AUTO = "auto";
    private static final int MAX_BANDS = 1000;
    /** A limit from here on only guards the arithmetic, and is not worth telling. */
    private static final long BOUNDLESS = 1L << 53;

    private static <T> ValueType<T> of(String description, Function<String, T> parser, Function<T, String> printer) {
        // No number or choice holds a '#', so there it can only start a comment.
        return new ValueType<>(
                description,
                entry -> parser.apply(entry.value().split("#", 2)[0].strip().replaceFirst("^\"(.*)\"$", "$1")),
                printer);
    }

    /** A real number; {@code unit} is empty or an SI unit, which the user may give a prefix. */
    public static ValueType<Double> quantity(String unit, double min, double max) {
        String after = unit.isEmpty() ? "" : " " + unit;
        return of(
                Quantity.brief(min, unit) + " to " + Quantity.brief(max, unit),
                text -> {
                    double value = Quantity.parse(text, unit).doubleValue();
                    if (value < min || value > max) {
                        throw new IllegalArgumentException("is out of range");
                    }
                    return value;
                },
                value -> Words.number(value, 17) + after);
    }

    public static ValueType<Long> whole(long min, long max) {
        return of(
                "a whole number, " + min + (max >= BOUNDLESS ? " or more" : " to " + Quantity.brief((double) max, "")),
                text -> {
                    BigDecimal value = Quantity.parse(text, "").stripTrailingZeros();
                    if (value.scale() > 0) {
                        throw new IllegalArgumentException("is not whole");
                    }
                    if (value.compareTo(BigDecimal.valueOf(min)) < 0 || value.compareTo(BigDecimal.valueOf(max)) > 0) {
                        throw new IllegalArgumentException("is out of range");
                    }
                    return value.longValue();
                },
                String::valueOf);
    }

    public static ValueType<String> choice(Collection<String> words) {
        return of(
                "one of " + String.join(", ", words),
                text -> {
                    String word = text.toLowerCase(Locale.ROOT);
                    if (!words.contains(word)) {
                        throw new IllegalArgumentException("is not known");
                    }
                    return word;
                },
                word -> word);
    }

    public static ValueType<Boolean> flag() {
        return of(
                "true or false",
                text -> switch (text.toLowerCase(Locale.ROOT)) {
                    case "true", "yes", "on", "1" -> true;
                    case "false", "no", "off", "0" -> false;
                    default -> throw new IllegalArgumentException("is not a truth value");
                },
                String::valueOf);
    }

    public static ValueType<String> text(int maxLength) {
        return new ValueType<>(
                "text of up to " + maxLength + " characters",
                entry -> {
                    if (entry.value().length() > maxLength
                            || entry.value().chars().anyMatch(Character::isISOControl)) {
                        throw new IllegalArgumentException("is too long, or holds a control character");
                    }
                    return entry.value();
                },
                text -> text);
    }

    /** Text in a form of its own; the parser's messages end a sentence that starts with the value. */
    public static <T> ValueType<T> parsed(String description, Function<String, T> parser) {
        return of(description, parser, String::valueOf);
    }

    public static ValueType<String> matching(String description, String pattern) {
        return parsed(description, text -> {
            if (!text.matches(pattern)) {
                throw new IllegalArgumentException("is too long, or holds a character that is not allowed");
            }
            return text;
        });
    }

    public static ValueType<Path> path() {
        return new ValueType<>(
                "a path, relative to the file that gives it",
                entry -> entry.value().startsWith("~/")
                        ? TextFiles.resolve(home(), entry.value().substring(2))
                        : TextFiles.resolve(entry.folder(), entry.value()),
                Path::toString);
    }

    /** A place that a station writes to. One that is already there stays in use, wherever it is. */
    public static ValueType<Path> writtenPath() {
        return new ValueType<>(
                "a path, relative to the file that gives it or to its service's folder",
                entry -> {
                    Path plain = path().parser().apply(entry);
                    return entry.stateFolder()
                            .filter(folder ->
                                    !Files.exists(plain) && !entry.value().contains(".."))
                            .map(folder ->
                                    TextFiles.resolve(folder, entry.value().replaceFirst("^~/", "")))
                            .orElse(plain);
                },
                Path::toString);
    }

    private static Path home() {
        return Path.of(System.getenv().getOrDefault("HOME", System.getProperty("user.home")));
    }

    /** Ranges of frequency; they come back sorted, and must not overlap. */
    public static ValueType<List<Band>> bands() {
        return of(
                "lo..hi, lo..hi, ... in Hz",
                ValueType::parseBands,
                bands -> bands.stream()
                        .map(band -> Words.number(band.lowHz()) + ".." + Words.number(band.highHz()) + " Hz")
                        .collect(Collectors.joining(", ")));
    }

    private static List<Band> parseBands(String text) {
        List<Band> bands = new ArrayList<>();
        for (String piece : text.split("[,;]", -1)) {
            String[] ends = piece.strip().split(" *\\.\\. *", -1);
            if (ends.length != 2 || bands.size() == MAX_BANDS) {
                throw new IllegalArgumentException(
                        "is not a list of up to " + MAX_BANDS + " ranges with decimal points");
            }
            // In 242.1..242.3 MHz the unit belongs to both ends.
            String shared = ends[0].matches(".*[\\d.]") ? ends[1].replaceFirst(".*[\\d.]", "") : "";
            Band band = new Band(
                    Quantity.parse(ends[0] + shared, "Hz").doubleValue(),
                    Quantity.parse(ends[1], "Hz").doubleValue());
            if (!(band.widthHz() > 0) || Double.isInfinite(band.widthHz())) {
                throw new IllegalArgumentException("has a range that does not rise");
            }
            if (bands.stream().anyMatch(other -> other.intersect(band).widthHz() > 0)) {
                throw new IllegalArgumentException("has ranges that overlap");
            }
            bands.add(band);
        }
        bands.sort(Comparator.comparingDouble(Band::lowHz));
        return List.copyOf(bands);
    }

    /** Takes up to {@code most} values, with commas or semicolons between them. */
    public ValueType<List<T>> list(int most) {
        return new ValueType<>(
                description + "; up to " + most + ", with commas between",
                entry -> {
                    String[] parts =
                            entry.value().split("#", 2)[0].split(entry.value().contains(";") ? ";" : ",", -1);
                    if (parts.length > most) {
                        throw new IllegalArgumentException("has too many values");
                    }
                    return Arrays.stream(parts)
                            .map(part -> parser.apply(entry.with(part.strip())))
                            .toList();
                },
                values -> values.stream().map(printer).collect(Collectors.joining(", ")));
    }

    /** Lets a choice that has {@code true} and {@code false} take their other spellings too. */
    public ValueType<T> orFlag() {
        return new ValueType<>(
                description,
                entry -> {
                    try {
                        return parser.apply(
                                entry.with(flag().parser().apply(entry).toString()));
                    } catch (IllegalArgumentException noTruthValue) {
                        return parser.apply(entry);
                    }
                },
                printer);
    }

    /** Also takes the word {@code auto}, which gives an empty value. */
    public ValueType<Optional<T>> orAuto() {
        return new ValueType<>(
                description + ", or auto",
                entry -> entry.value().split("#", 2)[0].strip().equalsIgnoreCase(AUTO)
                        ? Optional.empty()
                        : Optional.of(parser.apply(entry)),
                value -> value.map(printer).orElse(AUTO));
    }
}
