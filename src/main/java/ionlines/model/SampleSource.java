package ionlines.model;

import java.util.Optional;

/** A stream of sample blocks, read by one thread. */
public interface SampleSource extends AutoCloseable {
    /** Describes the stream. The flags may grow when the stream ends. */
    StreamInfo info();

    /** Tells whether samples come at their own pace, so that the reader must never keep the source waiting. */
    boolean live();

    /**
     * The length of the shots that a recording consists of, or else of its first file.
     *
     * @param shots true if each has its trigger, and the time between them is no loss
     */
    record Pieces(long samples, boolean shots) {}

    default Optional<Pieces> pieces() {
        return Optional.empty();
    }

    /** Tells whether it is a recording whose format has triggers in it. */
    default boolean recordsTriggers() {
        return false;
    }

    /** Returns what a sender says of the receiver that it reads. Any thread may ask. */
    default Tuning tuning() {
        return Tuning.UNKNOWN;
    }

    /** Returns the bursts in which a live stream has lately come, if it has. Any thread may ask. */
    default Optional<Bursts> bursts() {
        return Optional.empty();
    }

    /** Any thread may ask. */
    default SourceState state() {
        return SourceState.STEADY;
    }

    /** Fills {@code block} with at least one sample, or returns false at the end of the stream. */
    boolean read(SampleBlock block) throws InterruptedException;

    @Override
    void close();
}
