package ionlines.journal;

import java.time.Instant;

/**
 * One record of a journal.
 *
 * @param seq a list's number; for a run, the number of the list that follows it
 * @param time a list's time, or the wall clock's if it has none
 * @param json UTF-8, without a line end; shared, so nobody may change it
 */
public record Entry(Kind kind, long seq, Instant time, byte[] json) {
    /** What a record holds. The order is part of the file format. */
    public enum Kind {
        LIST,
        RUN
    }
}
