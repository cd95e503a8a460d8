package ionlines.device.link;

/** A byte stream to and from a device. Failures are {@link DeviceException}s. One thread uses it at a time. */
public interface Link extends AutoCloseable {
    /** The room that {@link #read} needs. */
    int MAX_READ_BYTES = 1 << 16;

    /** Names the device in messages. */
    String name();

    /** Stores what has arrived, waiting a tenth of a second at most. Returns the number of bytes. */
    int read(byte[] into, int at);

    void write(byte[] bytes);

    @Override
    void close();
}
