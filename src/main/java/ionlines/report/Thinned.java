package ionlines.report;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Keeps every first, second, fourth or later of a series of texts, so that together they stay within a size. */
final class Thinned {
    private final int maxChars;
    private List<String> kept = new ArrayList<>();
    private long chars;
    private long count;
    private long stride = 1;

    Thinned(int maxChars) {
        this.maxChars = maxChars;
    }

    /** Makes the text only if it is to be kept. */
    void add(Supplier<String> text) {
        if (count++ % stride != 0) {
            return;
        }
        kept.add(text.get());
        chars += kept.get(kept.size() - 1).length();
        while (chars > maxChars && kept.size() > 1) {
            List<String> all = kept;
            kept = new ArrayList<>();
            IntStream.range(0, (all.size() + 1) / 2).forEach(i -> kept.add(all.get(2 * i)));
            chars = kept.stream().mapToLong(String::length).sum();
            stride *= 2;
        }
    }

    /** Returns the texts, which are JSON, as an object that also says how many there were. */
    String json() {
        return "{\"count\":" + count + ",\"stride\":" + stride + ",\"kept\":[" + String.join(",", kept) + "]}";
    }
}
