package ionlines.pipeline;

import java.util.List;

/**
 * Which reading of a station's file a pipeline follows.
 *
 * @param number how many reloads had been accepted by then
 * @param effective the settings, as lines of the form key = value; empty before the first reload
 */
public record Revision(long number, List<String> effective) {
    public static final Revision FIRST = new Revision(0, List.of());
}
