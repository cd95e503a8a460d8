package ionlines.station;

import java.util.List;
import java.util.Optional;

/** Reads a station's file again, and gives what it says to the pipelines. */
public interface Reloader {
    /**
     * Settings that were taken.
     *
     * @param changed the names of the keys that differ from before
     * @param gap whether the source is set up anew for them
     */
    record Accepted(List<String> changed, boolean gap, Optional<Double> staleAfterS) {}

    /** Changes nothing if it throws. */
    Accepted reload();

    /** Plans the running stream again if its source has shown itself to differ from the plan. It throws once for each fault. */
    default void refit() {}
}
