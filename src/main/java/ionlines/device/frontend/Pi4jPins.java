package ionlines.device.frontend;

import com.pi4j.Pi4J;
import com.pi4j.context.Context;
import com.pi4j.io.gpio.digital.DigitalOutput;
import com.pi4j.io.gpio.digital.DigitalState;
import com.pi4j.io.spi.Spi;
import com.pi4j.io.spi.SpiMode;
import com.pi4j.plugin.gpiod.provider.gpio.digital.GpioDDigitalOutputProvider;
import com.pi4j.plugin.linuxfs.provider.spi.LinuxFsSpiProvider;
import ionlines.device.DeviceException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The pins of a Raspberry Pi 4 or 5, by their BCM numbers. */
public final class Pi4jPins implements Pins {
    private static final Logger LOG = LoggerFactory.getLogger(Pi4jPins.class);
    private static final int SPI_HZ = 1_000_000;
    private static final String GPIO_REMEDY =
            "the front end needs a Raspberry Pi, a user in the group gpio, and pins that nothing else holds";

    private final int spiBus;
    private final Context context;
    private final Map<Integer, Spi> spis = new HashMap<>();
    private final Map<Integer, DigitalOutput> outputs = new HashMap<>();
    private final Map<Integer, EdgeWatch> inputs = new HashMap<>();

    public Pi4jPins(int spiBus) {
        this.spiBus = spiBus;
        PiBoard.makeKnown();
        // Named providers only: left to itself, Pi4J falls back on mocks that pretend to work.
        context = attempt(
                "GPIO",
                GPIO_REMEDY,
                () -> Pi4J.newContextBuilder()
                        .noAutoDetect()
                        .disableShutdownHook()
                        .add(LinuxFsSpiProvider.newInstance(), GpioDDigitalOutputProvider.newInstance())
                        .build());
    }

    /** Pi4J throws many kinds, and off a Pi its native code does not load. */
    private static <T> T attempt(String what, String remedy, Supplier<T> action) {
        try {
            return action.get();
        } catch (RuntimeException | LinkageError e) {
            throw new DeviceException(what + " cannot be used; " + remedy, e);
        }
    }

    @Override
    public void send(int chipSelect, byte... bytes) {
        String device = "/dev/spidev" + spiBus + "." + chipSelect;
        int sent = attempt(
                device,
                "enable SPI with dtparam=spi=on, and add this user to the group spi",
                () -> spis.computeIfAbsent(
                                chipSelect,
                                select -> context.create(Spi.newConfigBuilder(context)
                                        .id(device)
                                        .bus(spiBus)
                                        .address(select)
                                        .mode(SpiMode.MODE_0)
                                        .baud(SPI_HZ)
                                        .build()))
                        .transfer(bytes, new byte[bytes.length], bytes.length));
        if (sent != bytes.length) {
            throw new DeviceException(device + ": a transfer failed; look at the kernel's log");
        }
    }

    @Override
    public void set(int pin, boolean high) {
        attempt(
                "GPIO " + pin,
                GPIO_REMEDY,
                () -> outputs.computeIfAbsent(
                                pin,
                                number -> context.create(DigitalOutput.newConfigBuilder(context)
                                        .id("out" + number)
                                        .address(number)
                                        .initial(DigitalState.LOW)
                                        .shutdown(DigitalState.LOW)
                                        .build()))
                        .setState(high));
    }

    @Override
    public void watch(int pin, Edge edge, Runnable listener) {
        inputs.put(pin, attempt("GPIO " + pin, GPIO_REMEDY, () -> new EdgeWatch(pin, edge, listener)));
    }

    @Override
    public void checkWatches() {
        inputs.forEach((pin, watch) -> watch.failure().ifPresent(failure -> {
            throw new DeviceException("GPIO " + pin + " can no longer be watched; look at the kernel's log", failure);
        }));
    }

    @Override
    public boolean isHigh(int pin) {
        return attempt("GPIO " + pin, GPIO_REMEDY, Objects.requireNonNull(inputs.get(pin))::isHigh);
    }

    @Override
    public void close() {
        inputs.values().forEach(EdgeWatch::close);
        try {
            context.shutdown();
        } catch (RuntimeException e) {
            LOG.debug("Pi4J did not shut down", e);
        }
    }
}
