package ionlines.upstream;

import ionlines.health.Status;
import ionlines.model.LineList;
import java.util.OptionalLong;

/** A way upstream. Only {@link #close} may wait, and not for long. Two threads call the other methods. */
public interface Sink extends AutoCloseable {
    /** Takes a list that the journal, if there is one, already holds. */
    void list(LineList list, byte[] json);

    /** Is called once a second. */
    void heartbeat(Status status);

    /** Returns how many lists wait for it, if it can tell. */
    default OptionalLong backlog() {
        return OptionalLong.empty();
    }

    /** Tells whether lists have waited for it for some time, and it has taken none. */
    default boolean stalled() {
        return false;
    }

    @Override
    void close();
}
