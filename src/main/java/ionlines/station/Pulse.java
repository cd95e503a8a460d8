package ionlines.station;

import java.util.OptionalLong;

/**
 * A reading of the counters that show a pipeline to be alive. Each counter moves only through its own thread's work.
 *
 * @param blocks taken by the analysis
 * @param busyNs spent on them
 * @param helpedNs spent by the average helper
 * @param analysing whether the analysis is in the middle of one
 * @param looks how often the source has looked for a trigger, a device or a file in vain
 * @param journalRounds how often the journal's thread has stored lists or failed to; empty while none waits
 */
record Pulse(
        long blocks,
        long busyNs,
        long helpedNs,
        boolean analysing,
        long looks,
        OptionalLong journalRounds,
        boolean journalFailing) {
    /** Tells whether there was progress since an earlier reading, or proper waiting. */
    boolean beatsSince(Pulse earlier) {
        if (journalRounds.isPresent() && journalRounds.equals(earlier.journalRounds)) {
            return false;
        }
        // A restart would not free a full disk, but would lose the lists that are held back.
        return blocks != earlier.blocks || (looks != earlier.looks && !analysing) || journalFailing;
    }
}
