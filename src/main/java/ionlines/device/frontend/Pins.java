package ionlines.device.frontend;

import java.util.function.Consumer;

/** A computer's SPI bus and general-purpose pins. Failures are {@link DeviceException}s. */
public interface Pins extends AutoCloseable {
    /** Sends bytes in mode 0, as one transfer. */
    void send(int chipSelect, byte... bytes);

    /** Drives a pin, which starts low. */
    void set(int pin, boolean high);

    /** Makes a pin an input. The listener hears each new level, on another thread. */
    void watch(int pin, Consumer<Boolean> listener);

    /** Reads a watched pin. */
    boolean isHigh(int pin);

    @Override
    void close();
}
