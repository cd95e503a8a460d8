package ionlines.device.frontend;

/** A computer's SPI bus and general-purpose pins. Failures are {@link DeviceException}s. */
public interface Pins extends AutoCloseable {
    /** Sends bytes in mode 0, as one transfer. */
    void send(int chipSelect, byte... bytes);

    /** Drives a pin, which starts low. */
    void set(int pin, boolean high);

    enum Edge {
        RISING,
        FALLING
    }

    /** Makes a pin an input. The listener hears of each such edge, however short the pulse, on another thread. */
    void watch(int pin, Edge edge, Runnable listener);

    /** Throws if a pin is no longer being watched. */
    void checkWatches();

    /** Reads a watched pin. */
    boolean isHigh(int pin);

    @Override
    void close();
}
