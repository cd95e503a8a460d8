package ionlines.config;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** The keys of one topic, in the order of their declaration. */
public final class KeyGroup {
    private final String title;
    private final Effect effect;
    private final Predicate<Configuration> inForce;
    private final List<Key<?>> keys = new ArrayList<>();

    /**
     * Makes a group that {@code check} shows when it is in force.
     *
     * @param title the group's heading in the key reference
     * @param effect that of each key which does not name its own
     */
    public KeyGroup(String title, Effect effect, Predicate<Configuration> inForce) {
        this.title = title;
        this.effect = effect;
        this.inForce = inForce;
    }

    /** Makes a group of the analysis, whose keys a reload brings to the next frame. */
    public KeyGroup(String title, Predicate<Configuration> inForce) {
        this(title, Effect.FRAME, inForce);
    }

    /** Makes a group that is in force only with a source type that names it. */
    public KeyGroup(String title, Effect effect) {
        this(title, effect, config -> false);
    }

    /** Declares a key; {@code fallback} is its default as a user would write it, or empty. */
    public <T> Key<T> key(String name, ValueType<T> type, String fallback, String help) {
        return key(name, type, fallback, help, effect);
    }

    /** Declares a key whose change takes effect in another way than that of the group's others. */
    public <T> Key<T> key(String name, ValueType<T> type, String fallback, String help, Effect own) {
        Key<T> key = new Key<>(name, type, fallback, help, own);
        keys.add(key);
        return key;
    }

    public String title() {
        return title;
    }

    public List<Key<?>> keys() {
        return List.copyOf(keys);
    }

    public boolean inForce(Configuration config) {
        return inForce.test(config);
    }
}
