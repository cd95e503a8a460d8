package ionlines.config;

import ionlines.model.InputException;
import ionlines.text.Words;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Settings from a file and from overrides. Problems are gathered, so that the user sees them all at once. */
public final class Configuration {
    private static final int MAX_SHOWN_PROBLEMS = 50;

    private final List<Key<?>> keys;
    private final String origin;
    private final List<String> problems = new ArrayList<>();
    /** By the declared name, with the user's label filled in. Only values that parse are here. */
    private final Map<String, Entry> entries = new LinkedHashMap<>();

    private final Set<String> faulty = new HashSet<>();

    /**
     * Reads the settings. Call {@link #throwProblems} before acting on them.
     *
     * @param overrides each of the form key=value
     */
    public Configuration(List<Key<?>> keys, @Nullable Path file, List<String> overrides) {
        this.keys = keys;
        origin = file == null ? "settings" : file.toString();
        if (file != null) {
            PropertyFile.read(file, problems).forEach(entry -> take(entry, false));
        }
        for (String override : overrides) {
            String[] halves = override.split("=", 2);
            if (halves.length == 2) {
                take(new Entry(halves[0].strip(), PropertyFile.trimmed(halves[1]), "option -s"), true);
            } else {
                problems.add("option -s: " + Words.quoted(override) + " has no value; write -s key=value");
            }
        }
    }

    /** Returns a copy in which the key has this value, and which has no problems yet. */
    public Configuration with(Key<?> key, String value) {
        return new Configuration(this, new Entry(key.name(), value, origin));
    }

    private Configuration(Configuration other, Entry entry) {
        keys = other.keys;
        origin = other.origin;
        entries.putAll(other.entries);
        take(entry, true);
    }

    private void take(Entry entry, boolean overrides) {
        Key<?> key = keys.stream()
                .map(declared -> declared.labelled(declared.labelIn(entry.key())))
                .filter(candidate -> candidate.name().equalsIgnoreCase(entry.key()))
                .findFirst()
                .orElse(null);
        if (key == null) {
            String nearest = problems.size() < MAX_SHOWN_PROBLEMS ? nearest(entry.key()) : "";
            problems.add(entry.place() + ": unknown key " + Words.quoted(entry.key()) + "; the nearest is " + nearest);
            return;
        }
        Entry earlier = entries.get(key.name());
        if (earlier != null && !overrides && !earlier.value().equals(entry.value())) {
            problems.add(entry.place() + ": " + key.name() + " is also set at " + earlier.place() + "; remove one");
        } else if (entry.value().isEmpty()) {
            entries.remove(key.name());
        } else {
            try {
                entries.put(key.name(), checked(key, entry));
            } catch (IllegalArgumentException e) {
                faulty.add(key.name());
                problems.add(entry.place() + ": " + key.name() + ": " + Words.quoted(entry.value()) + " "
                        + e.getMessage() + "; expected " + key.type().description());
            }
        }
    }

    private static Entry checked(Key<?> key, Entry entry) {
        Objects.requireNonNull(key.type().parser().apply(entry));
        return entry;
    }

    private String nearest(String written) {
        String lower = written.substring(0, Math.min(written.length(), 80)).toLowerCase(Locale.ROOT);
        return keys.stream()
                .map(key -> key.labelIn(written).isEmpty() ? key : key.labelled(key.labelIn(written)))
                .map(Key::name)
                // A key without its prefix is a smaller slip than its length suggests.
                .min(Comparator.comparingInt(
                        name -> name.endsWith("." + lower) ? 1 : editDistance(lower, name.toLowerCase(Locale.ROOT))))
                .orElseThrow();
    }

    private static int editDistance(String a, String b) {
        int[] row = IntStream.rangeClosed(0, b.length()).toArray();
        for (int i = 1; i <= a.length(); i++) {
            int diagonal = row[0];
            row[0] = i;
            for (int j = 1; j <= b.length(); j++) {
                int replaced = diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
            }
        }
        return row[b.length()];
    }

    /** Returns the given value or the default; empty if there is neither. */
    public <T> Optional<T> find(Key<T> key) {
        Entry entry = entries.getOrDefault(key.name(), new Entry(key.name(), key.fallback(), origin));
        return entry.value().isEmpty()
                ? Optional.empty()
                : Optional.of(key.type().parser().apply(entry));
    }

    public boolean isGiven(Key<?> key) {
        return entries.containsKey(key.name());
    }

    /** Returns the value of a key that has a default, or that {@link #require} has vouched for. */
    public <T> T get(Key<T> key) {
        return find(key).orElseThrow();
    }

    /** Returns the labels that the user has given to keys of the same family as {@code key}, in order. */
    public List<String> labels(Key<?> key) {
        String prefix = key.name().substring(0, key.name().indexOf(Key.ANY));
        return entries.keySet().stream()
                .filter(name -> name.startsWith(prefix))
                .map(key::labelIn)
                .distinct()
                .toList();
    }

    /** Notes a problem if the key has no value; {@code why} ends the sentence "it is needed ...". */
    public void require(Key<?> key, String why) {
        if (find(key).isEmpty() && !faulty.contains(key.name())) {
            problems.add(origin + ": " + key.name() + " is not set; it is needed " + why);
        }
    }

    /** Notes a problem that only shows with other keys, or with the source. */
    public void problem(Key<?> key, String message) {
        Entry entry = entries.get(key.name());
        problems.add((entry == null ? origin : entry.place()) + ": " + key.name() + ": " + message);
    }

    /** Notes a problem whose message names its own place. */
    public void problem(InputException problem) {
        problems.add(String.valueOf(problem.getMessage()));
    }

    /** Runs a check that throws IllegalArgumentException, and notes that as a problem of the key. */
    public void check(Key<?> key, Runnable check) {
        try {
            check.run();
        } catch (IllegalArgumentException e) {
            problem(key, String.valueOf(e.getMessage()));
        }
    }

    /** Tells whether all of these keys are unset or have values that parse. */
    public boolean readable(Key<?>... wanted) {
        return Arrays.stream(wanted).noneMatch(key -> faulty.contains(key.name()));
    }

    /** Throws all problems found so far, one to a line, if there are any, and forgets them. */
    public void throwProblems() {
        if (!problems.isEmpty()) {
            String rest = problems.size() > MAX_SHOWN_PROBLEMS
                    ? "\nand " + (problems.size() - MAX_SHOWN_PROBLEMS) + " more problems"
                    : "";
            String shown = problems.stream().limit(MAX_SHOWN_PROBLEMS).collect(Collectors.joining("\n"));
            problems.clear();
            throw new InputException(shown + rest);
        }
    }

    /** Returns a line of the form key = value for each of the given keys that has a value. */
    public List<String> effective(List<Key<?>> wanted) {
        return wanted.stream()
                .flatMap(this::labelled)
                .flatMap(key -> line(key).stream())
                .toList();
    }

    /** Returns those of the given keys whose value is another in {@code other}, however it is written. */
    public List<Key<?>> differences(Configuration other, List<Key<?>> wanted) {
        return wanted.stream()
                .flatMap(key -> Stream.concat(labelled(key), other.labelled(key)))
                .distinct()
                .filter(key -> !line(key).equals(other.line(key)))
                .toList();
    }

    private Stream<Key<?>> labelled(Key<?> key) {
        return key.name().contains(Key.ANY) ? labels(key).stream().map(key::labelled) : Stream.of(key);
    }

    private <T> Optional<String> line(Key<T> key) {
        return find(key).map(value -> key.name() + " = " + key.type().printer().apply(value));
    }
}
