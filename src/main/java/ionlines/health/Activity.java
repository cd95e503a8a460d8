package ionlines.health;

import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalLong;

/**
 * What a station's threads are doing at one moment. Each counter moves only through its own thread's work.
 *
 * @param journalRounds how often the journal's thread has stored lists or failed to; empty while none waits
 * @param backlog the lists that wait, by sink; empty for one whose library does not tell
 */
public record Activity(
        Work work,
        Source source,
        OptionalLong journalRounds,
        boolean journalFailing,
        Map<String, OptionalLong> backlog,
        List<String> stalledSinks) {
    /**
     * The analysis.
     *
     * @param blocks how many it has taken
     * @param busyNs spent on them
     * @param helpedNs spent by the average helper
     * @param busy whether it is in the middle of one
     */
    public record Work(long blocks, long busyNs, long helpedNs, boolean busy) {}

    /**
     * The source.
     *
     * @param looks how often it has looked for a trigger, a device or a file in vain
     * @param bufferFill the share of the sample buffer that waits for the analysis
     * @param rateError the measured sample rate over {@code rateHz}, less one; empty unless it is live and has run a while
     */
    public record Source(
            String name, long looks, boolean reconnecting, double bufferFill, double rateHz, OptionalDouble rateError) {
        public static final Source NONE = new Source("", 0, false, 0, 0, OptionalDouble.empty());

        public Source withMoreLooks(long more) {
            return new Source(name, looks + more, reconnecting, bufferFill, rateHz, rateError);
        }
    }

    /** Tells whether there was progress since an earlier moment, or proper waiting. */
    boolean aliveSince(Activity earlier) {
        if (journalRounds.isPresent() && journalRounds.equals(earlier.journalRounds)) {
            return false;
        }
        // A restart would not free a full disk, but would lose the lists that are held back.
        return work.blocks != earlier.work.blocks
                || (source.looks != earlier.source.looks && !work.busy)
                || journalFailing;
    }
}
