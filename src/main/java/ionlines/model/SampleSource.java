package ionlines.model;

/** A stream of sample blocks, read by one thread. */
public interface SampleSource extends AutoCloseable {
    /** Describes the stream. The flags may grow when the stream ends. */
    StreamInfo info();

    /** Tells whether samples come at their own pace, so that the reader must never keep the source waiting. */
    boolean live();

    /** Fills {@code block} with at least one sample, or returns false at the end of the stream. */
    boolean read(SampleBlock block) throws InterruptedException;

    @Override
    void close();
}
