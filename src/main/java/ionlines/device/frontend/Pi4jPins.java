package ionlines.device.frontend;

import com.pi4j.Pi4J;
import com.pi4j.context.Context;
import com.pi4j.io.gpio.digital.DigitalInput;
import com.pi4j.io.gpio.digital.DigitalOutput;
import com.pi4j.io.gpio.digital.DigitalState;
import com.pi4j.io.gpio.digital.PullResistance;
import com.pi4j.io.spi.Spi;
import com.pi4j.io.spi.SpiMode;
import com.pi4j.library.gpiod.internal.GpioDContext;
import com.pi4j.plugin.gpiod.provider.gpio.digital.GpioDDigitalInputProvider;
import com.pi4j.plugin.gpiod.provider.gpio.digital.GpioDDigitalOutputProvider;
import com.pi4j.plugin.linuxfs.provider.spi.LinuxFsSpiProvider;
import ionlines.device.DeviceException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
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
    private final Map<Integer, DigitalInput> inputs = new HashMap<>();

    public Pi4jPins(int spiBus) {
        this.spiBus = spiBus;
        // Named providers only: left to itself, Pi4J falls back on mocks that pretend to work.
        context = attempt(
                "GPIO",
                GPIO_REMEDY,
                () -> Pi4J.newContextBuilder()
                        .noAutoDetect()
                        .disableShutdownHook()
                        .add(
                                LinuxFsSpiProvider.newInstance(),
                                GpioDDigitalInputProvider.newInstance(),
                                GpioDDigitalOutputProvider.newInstance())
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
    public void watch(int pin, Consumer<Boolean> listener) {
        inputs.put(pin, attempt("GPIO " + pin, GPIO_REMEDY, () -> listen(pin, listener)));
    }

    private DigitalInput listen(int pin, Consumer<Boolean> listener) {
        // Pi4J 2.8's watching thread ends, for good and in silence, if it gets ahead of the thread that starts it.
        // Its first step takes this lock.
        synchronized (GpioDContext.getInstance()) {
            // The default debounce of 10 ms would swallow a trigger. The pull-down makes a loose lock wire read
            // unlocked.
            DigitalInput input = context.create(DigitalInput.newConfigBuilder(context)
                    .id("in" + pin)
                    .address(pin)
                    .pull(PullResistance.PULL_DOWN)
                    .debounce(0L)
                    .build());
            input.addListener(event -> listener.accept(event.state().isHigh()));
            return input;
        }
    }

    @Override
    public boolean isHigh(int pin) {
        return attempt("GPIO " + pin, GPIO_REMEDY, Objects.requireNonNull(inputs.get(pin))::isHigh);
    }

    @Override
    public void close() {
        try {
            context.shutdown();
        } catch (RuntimeException e) {
            LOG.debug("Pi4J did not shut down", e);
        }
    }
}
