package ionlines.analysis;

import ionlines.model.SampleBlock;

/** Turns a stream of blocks into results. All but {@link #prepare} is for one thread. */
public interface Analysis {
    void accept(SampleBlock block);

    /** Lets the source's thread do some of the work on a block that {@link #accept} will be given. Results stay the same. */
    default void prepare(SampleBlock block) {}

    /** Goes on with other settings from the next frame on, and loses no sample. It replaces a change that still waits. */
    void reconfigure(Change change);

    /** Hands over the results that helpers have finished. Each of them unparks the thread that gave the blocks. */
    void deliver();

    /** Tells whether it has no use for samples until a trigger comes. */
    default boolean awaitsTrigger() {
        return false;
    }

    /** Tells whether it is passing over samples, for lack of time. */
    boolean shedding();

    /**
     * Analyses what is left at the end of the stream, if that is enough or there is a loss to report.
     *
     * @param endIndex one past the source's last sample, delivered or not
     */
    void finish(long endIndex);

    /** Hears that the ring has lately been filled anew, without a trigger. */
    default void noteUnmarkedInjection() {}
}
