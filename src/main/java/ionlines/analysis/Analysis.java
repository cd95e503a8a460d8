package ionlines.analysis;

import ionlines.model.SampleBlock;

/** Turns a stream of blocks into results. Not thread-safe. */
public interface Analysis {
    void accept(SampleBlock block);

    /** Goes on with other settings from the next frame on, and loses no sample. It replaces a change that still waits. */
    void reconfigure(Change change);

    /** Hands over the results that helpers have finished. Each of them unparks the thread that gave the blocks. */
    void deliver();

    /** Tells whether it is passing over samples, for lack of time. */
    boolean shedding();

    /**
     * Analyses what is left at the end of the stream, if that is enough or there is a loss to report.
     *
     * @param endIndex one past the source's last sample, delivered or not
     */
    void finish(long endIndex);
}
