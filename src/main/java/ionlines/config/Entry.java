package ionlines.config;

import java.nio.file.Path;
import java.util.Optional;

/**
 * One setting as the user wrote it.
 *
 * @param place file and line, or the option, for messages
 * @param folder what a relative path in the value is relative to
 * @param stateFolder takes its place for a path that is written to, in a file of the service
 */
public record Entry(String key, String value, String place, Path folder, Optional<Path> stateFolder) {
    /** Makes one that stands in no file. */
    public Entry(String key, String value, String place) {
        this(key, value, place, Path.of(""), Optional.empty());
    }

    /** Returns this entry with a part of its value. */
    public Entry with(String part) {
        return new Entry(key, part, place, folder, stateFolder);
    }
}
