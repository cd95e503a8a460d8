package ionlines.device;

import ionlines.model.SampleBlock;

/** One connection to a streaming device, from start to stop. One thread uses it at a time. */
public interface Acquisition extends AutoCloseable {
    /**
     * Fills {@code block}, counting samples from the start of this connection.
     *
     * @return false if nothing came for a moment, which lets the caller look up
     * @throws DeviceException when the connection is of no more use
     */
    boolean read(SampleBlock block);

    /** Tells whether its next samples come with a trigger from outside, and so may take any time. */
    default boolean awaitsTriggers() {
        return false;
    }

    /** Leaves the device idle, if it can still be reached. */
    @Override
    void close();
}
