package ionlines.device.link;

import java.nio.ByteBuffer;

/** A claimed USB device with one stream of bulk transfers coming in. One thread uses it at a time. */
public interface UsbPort extends AutoCloseable {
    String name();

    /** Returns the device's release number, bcdDevice. */
    int release();

    /** Sends a vendor request. */
    void command(int request, int value, int index, byte... data);

    /** Asks a vendor request, and returns the little-endian answer, which may be shorter. */
    ByteBuffer query(int request, int value, int index, int length);

    void write(byte[] bytes);

    /** Queues transfers, which from then on fill while the caller is busy. The device must not be sending yet. */
    void startReading(int bytesEach);

    /** Returns the next transfer's bytes, valid until the next call; none if it takes over a tenth of a second. */
    ByteBuffer next();

    /** Cancels the transfers. */
    void stopReading();

    @Override
    void close();
}
