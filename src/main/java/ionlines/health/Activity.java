package ionlines.health;

import ionlines.model.SourceState;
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
     * @param awaitsTrigger whether it passes over the samples until a shot begins
     */
    public record Work(long blocks, long busyNs, long helpedNs, boolean busy, boolean awaitsTrigger) {}

    /**
     * The source, and what is to be made of it.
     *
     * @param live whether its samples come at their own pace
     * @param frameS how long the samples of a list take
     * @param unstackable whether stacks are asked for, although nothing could mark an injection
     * @param bufferFill the share of the sample buffer that waits for the analysis
     * @param rateError the measured sample rate over {@code rateHz}, less one; empty unless it is live and has run a while
     */
    public record Source(
            String name,
            SourceState state,
            boolean live,
            double frameS,
            boolean unstackable,
            double bufferFill,
            double rateHz,
            OptionalDouble rateError) {
        public static final Source NONE =
                new Source("", SourceState.STEADY, false, 0, false, 0, 0, OptionalDouble.empty());

        public Source in(SourceState other) {
            return new Source(name, other, live, frameS, unstackable, bufferFill, rateHz, rateError);
        }
    }

    /** Tells whether the source has been heard of at all. */
    boolean begun() {
        return work.blocks > 0 || source.state.looks() > 0;
    }

    private boolean lookedSince(Activity earlier) {
        return source.state.looks() != earlier.source.state.looks() && !work.busy;
    }

    /** Tells whether it has done nothing since an earlier moment but to wait for a trigger, a message or a file. */
    boolean waitedSince(Activity earlier) {
        return source.state.supply() == SourceState.Supply.IN_BURSTS
                && work.blocks == earlier.work.blocks
                && lookedSince(earlier);
    }

    /** Tells whether samples have come since an earlier moment, in which it is looking for a trigger. */
    boolean watchedSince(Activity earlier) {
        return work.awaitsTrigger && work.blocks != earlier.work.blocks;
    }

    /** Tells whether there was progress since an earlier moment, or proper waiting. */
    boolean aliveSince(Activity earlier) {
        if (journalRounds.isPresent() && journalRounds.equals(earlier.journalRounds)) {
            return false;
        }
        // A restart would not free a full disk, but would lose the lists that are held back.
        return work.blocks != earlier.work.blocks || lookedSince(earlier) || journalFailing;
    }
}
