package ionlines.recording.streams;

import ionlines.model.Bursts;
import java.util.Optional;

/** Learns from the gaps of a stream in what bursts it comes. It changes its mind only when several in a row disagree. */
final class BurstMeter {
    /** A hold-up or two at the start make no pattern. */
    private static final int IN_A_ROW = 3;

    /** A stretch that is so many times as long as the bursts shows that they are over. */
    private static final int UNBROKEN = 64;

    private volatile Optional<Bursts> bursts = Optional.empty();
    private long stretchIndex = -1;
    private long endIndex = -1;
    private int unlike;
    private long unlikeIndex;
    private long shortest;

    /** Hears of samples that have come. */
    void add(long firstIndex, int count) {
        if (firstIndex != endIndex) {
            if (stretchIndex >= 0) {
                endStretch(firstIndex);
            }
            stretchIndex = firstIndex;
        }
        endIndex = firstIndex + count;
        if (bursts.isPresent()
                && endIndex - stretchIndex > UNBROKEN * bursts.get().samples()) {
            bursts = Optional.empty();
        }
    }

    private void endStretch(long nextIndex) {
        long samples = endIndex - stretchIndex;
        if (bursts.filter(known -> samples >= known.samples() && samples < 2 * known.samples())
                .isPresent()) {
            unlike = 0;
            return;
        }
        unlikeIndex = unlike == 0 ? stretchIndex : unlikeIndex;
        shortest = unlike == 0 ? samples : Math.min(shortest, samples);
        if (++unlike == IN_A_ROW) {
            bursts = Optional.of(new Bursts(shortest, (nextIndex - unlikeIndex) / IN_A_ROW));
            unlike = 0;
        }
    }

    /** Any thread may ask. */
    Optional<Bursts> bursts() {
        return bursts;
    }
}
