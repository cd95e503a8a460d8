package ionlines.config;

import java.nio.file.Path;

/**
 * One setting as the user wrote it.
 *
 * @param place file and line, or the option, for messages
 * @param folder what a relative path in the value is relative to
 */
public record Entry(String key, String value, String place, Path folder) {
    /** Returns this entry with a part of its value. */
    public Entry with(String part) {
        return new Entry(key, part, place, folder);
    }
}
