package ionlines.config;

import java.util.Arrays;

/**
 * The one declaration of a setting.
 *
 * @param name may hold {@link #ANY} as one of its dotted parts
 * @param fallback the default, as a user would write it; empty if there is none
 */
public record Key<T>(String name, ValueType<T> type, String fallback, String help, Effect effect) {
    /** Stands for a label of the user's choice. */
    public static final String ANY = "NAME";

    /** Returns this key with a label in the place of {@link #ANY}. */
    public Key<T> labelled(String label) {
        return new Key<>(name.replace(ANY, label), type, fallback, help, effect);
    }

    /** Returns the part of {@code written} that stands where this key has {@link #ANY}, or an empty string. */
    String labelIn(String written) {
        int part = Arrays.asList(name.split("\\.", -1)).indexOf(ANY);
        String[] parts = written.split("\\.", -1);
        return part >= 0 && part < parts.length ? parts[part] : "";
    }
}
