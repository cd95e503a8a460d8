package ionlines.setup;

import ionlines.dsp.Periodogram;
import java.util.Optional;
import java.util.OptionalLong;

/** The segment length and the segments per frame, with what the user left open chosen to suit the stream. */
record FrameSize(int length, int averages) {
    private static final int STREAM_LENGTH = 4096;
    private static final int TYPICAL_AVERAGES = 64;
    private static final int SHORT_LENGTH = 256;
    private static final int MAX_LENGTH = 1 << 16;
    /** Bounds the memory that a long recording takes: 32 MiB. */
    private static final long MAX_FRAME_SAMPLES = 1 << 22;

    /**
     * Returns a size for a stream whose bursts are too short for the usual segment, and nothing for any other. Each burst
     * gives a segment, and a frame spans as many of them as its memory allows.
     */
    static Optional<FrameSize> forBursts(long samples, long periodSamples, Optional<Long> averages) {
        long length = Long.highestOneBit(samples);
        if (length >= STREAM_LENGTH || length < SHORT_LENGTH) {
            return Optional.empty();
        }
        long frameSamples = Math.min(MAX_FRAME_SAMPLES, TYPICAL_AVERAGES * Long.highestOneBit(periodSamples));
        return Optional.of(new FrameSize(
                (int) length, averages.orElse(frameSamples / length).intValue()));
    }

    /** Takes the number of samples after decimation, if it is known. */
    static FrameSize choose(Optional<Long> length, Optional<Long> averages, OptionalLong samples) {
        if (samples.isEmpty()) {
            long chosen = length.orElse((long) STREAM_LENGTH);
            long most = Math.max(1, Math.min(TYPICAL_AVERAGES, MAX_FRAME_SAMPLES / chosen));
            return new FrameSize((int) chosen, averages.orElse(most).intValue());
        }
        long usable = Math.min(samples.getAsLong(), MAX_FRAME_SAMPLES);
        long suited = Long.highestOneBit(
                averages.isPresent()
                        ? usable / averages.get()
                        : Math.max(usable / TYPICAL_AVERAGES, Math.min(usable, SHORT_LENGTH)));
        long chosen = length.orElse(Math.max(2 * Periodogram.MIN_LENGTH, Math.min(MAX_LENGTH, suited)));
        return new FrameSize(
                (int) chosen, averages.orElse(Math.max(1, usable / chosen)).intValue());
    }
}
