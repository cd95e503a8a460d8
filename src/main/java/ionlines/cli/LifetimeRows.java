package ionlines.cli;

import ionlines.tracks.Injections;
import java.nio.file.Path;

/** One of the things that {@code lifetime} makes of injections. */
interface LifetimeRows {
    /** Is asked once for each station. */
    Injections.Listener listener(String station);

    /** Returns the memory that it holds, roughly. */
    default long bytes() {
        return 0;
    }

    /** Prints what is left, after the last list. {@code file} is for messages. */
    void finish(Path file);
}
