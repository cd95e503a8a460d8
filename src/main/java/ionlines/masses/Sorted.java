package ionlines.masses;

import java.util.List;
import java.util.function.ToDoubleFunction;

/** Bisection in lists that are sorted by a number. */
final class Sorted {
    private Sorted() {}

    /** Returns the number of the first item whose key is at least {@code low}, or the list's size. */
    static <T> int firstFrom(List<T> items, ToDoubleFunction<T> key, double low) {
        int from = 0;
        int to = items.size();
        while (from < to) {
            int middle = (from + to) >>> 1;
            if (key.applyAsDouble(items.get(middle)) < low) {
                from = middle + 1;
            } else {
                to = middle;
            }
        }
        return from;
    }

    static <T> List<T> between(List<T> items, ToDoubleFunction<T> key, double low, double high) {
        return items.subList(firstFrom(items, key, low), firstFrom(items, key, high));
    }
}
