package ionlines.station;

import ionlines.config.Key;
import ionlines.config.ValueType;
import java.util.ArrayList;
import java.util.List;

/** Keys in the order of their declaration. */
final class KeyList {
    private final List<Key<?>> keys = new ArrayList<>();

    <T> Key<T> key(String name, ValueType<T> type, String fallback, String help) {
        Key<T> key = new Key<>(name, type, fallback, help);
        keys.add(key);
        return key;
    }

    List<Key<?>> all() {
        return List.copyOf(keys);
    }
}
