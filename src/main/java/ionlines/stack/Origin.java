package ionlines.stack;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What a part was made of, and how.
 *
 * @param samplesId follows from what the whole list of files holds, and from which of its samples were chosen; zero if
 *     that cannot be told
 * @param settings those that shape the sum, as lines of the form key = value
 */
public record Origin(long samplesId, List<String> settings) {
    /** Returns the first key that has another value in the other, or none there. */
    Optional<String> differingKey(Origin other) {
        return Stream.concat(settings.stream(), other.settings.stream())
                .filter(line -> !settings.contains(line) || !other.settings.contains(line))
                .map(line -> line.split(" = ", 2)[0])
                .findFirst();
    }
}
