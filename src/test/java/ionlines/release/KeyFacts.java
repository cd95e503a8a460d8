package ionlines.release;

import ionlines.config.Entry;
import ionlines.config.Key;
import ionlines.setup.AllKeys;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The keys of docs/configuration.md, with their defaults, their choices and the ends of their ranges. */
public final class KeyFacts {
    private static final Pattern ROW = Pattern.compile("\\| `(\\S+)` \\| (.*?) \\| `?(.*?)`? \\| .*");
    private static final Pattern RANGE = Pattern.compile(
            "(?:a whole number, )?(-?\\d\\S*( \\S+)?) (?:to (-?\\d[^ ,;]*( [^ ,;]+)?)|or more)([,;].*)?");

    private KeyFacts() {}

    public static Set<String> of(Path page) throws IOException {
        Set<String> facts = new TreeSet<>();
        for (String line : Files.readAllLines(page)) {
            Matcher row = ROW.matcher(line);
            if (row.matches()) {
                facts.add(row.group(1) + (row.group(3).isEmpty() ? " is unset" : " is " + row.group(3)));
                values(row.group(2)).forEach(value -> facts.add(row.group(1) + " takes " + value));
            }
        }
        return facts;
    }

    private static List<String> values(String description) {
        List<String> values = new ArrayList<>();
        Matcher range = RANGE.matcher(description);
        if (range.matches()) {
            Stream.of(range.group(1), range.group(3)).filter(Objects::nonNull).forEach(values::add);
        } else if (description.startsWith("one of ")) {
            values.addAll(List.of(description.replaceAll("^one of |;.*", "").split(", ")));
        } else if (description.startsWith("true or false")) {
            values.addAll(List.of("true", "false"));
        }
        if (description.endsWith("or auto")) {
            values.add("auto");
        }
        return values;
    }

    /** Asks today's parser, so that a wider range or another way to write the default is no break. */
    public static boolean holds(String fact) {
        String[] words = fact.split(" ", 3);
        return AllKeys.keys().stream()
                .filter(key -> key.name().equals(words[0]))
                .anyMatch(key -> holds(key, words[1], words[2]));
    }

    private static <T> boolean holds(Key<T> key, String verb, String value) {
        if (verb.equals("is") && value.equals("unset")) {
            return key.fallback().isEmpty();
        }
        try {
            T parsed = parse(key, value);
            return verb.equals("takes") || parsed.equals(parse(key, key.fallback()));
        } catch (IllegalArgumentException refused) {
            return false;
        }
    }

    private static <T> T parse(Key<T> key, String value) {
        return key.type().parser().apply(new Entry(key.name(), value, "the release"));
    }
}
