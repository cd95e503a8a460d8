package ionlines.device.frontend;

import ionlines.device.Checklist;
import ionlines.device.DeviceException;
import ionlines.device.Pause;
import ionlines.text.Words;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Programs the oscillator and the attenuator, and keeps watch on the pins. */
public final class FrontEnd implements AutoCloseable {
    private static final long RESET_MS = 10;
    private static final long AFTER_RESET_MS = 100;
    private static final int LOCK_WAIT_MS = 100;
    private static final long RELOCK_NS = 1_000_000_000;
    /** Samples are this much older than the pins at most, when they arrive. */
    private static final long IN_FLIGHT_NS = 100_000_000;

    /** A trigger or a reset, by the computer's clock. */
    record Event(long timeNs, boolean injection) {}

    private final FrontEndSettings settings;
    private final LongSupplier clockNs;
    private final Pins pins;
    private final AtomicReference<@Nullable Event> event = new AtomicReference<>();
    private final AtomicBoolean lockDropped = new AtomicBoolean();
    private long programmedNs;
    private long unlockedNs;
    private long nextPulseNs;

    /** Resets the digitizer if a pin is wired to it, programs the parts, and waits a moment for the lock. */
    FrontEnd(FrontEndSettings settings, LongSupplier clockNs) {
        this.settings = settings;
        this.clockNs = clockNs;
        pins = settings.pins().get();
        try {
            settings.lockInput().ifPresent(pin -> pins.watch(pin, Pins.Edge.FALLING, () -> lockDropped.set(true)));
            settings.triggerInput().ifPresent(pin -> watchEdges(pin, true));
            settings.resetInput().ifPresent(pin -> watchEdges(pin, false));
            settings.triggerOutput().ifPresent(pin -> pins.set(pin, false));
            settings.resetOutput().ifPresent(this::reset);
            program();
            for (int waitedMs = 0; waitedMs < LOCK_WAIT_MS && !lockIsHigh(); waitedMs++) {
                Pause.millis(1);
            }
        } catch (DeviceException e) {
            pins.close();
            throw e;
        }
        lockDropped.set(false);
        nextPulseNs = clockNs.getAsLong();
        unlockedNs = nextPulseNs - IN_FLIGHT_NS;
    }

    public static void selftest(FrontEndSettings settings, Checklist list) {
        if (settings.needsPins()) {
            list.check("lock", () -> {
                try (FrontEnd frontEnd = new FrontEnd(settings, System::nanoTime)) {
                    if (!frontEnd.lockIsHigh()) {
                        throw new DeviceException(
                                "the oscillator does not lock; check its reference clock, its SPI wires and frontend.lo.lock-pin");
                    }
                    return settings.lockInput().isEmpty()
                            ? "the pins work; none shows a lock"
                            : "at " + Words.number(settings.oscillatorHz()) + " Hz";
                }
            });
        }
    }

    private void watchEdges(int pin, boolean injection) {
        pins.watch(pin, Pins.Edge.RISING, () -> event.set(new Event(clockNs.getAsLong(), injection)));
    }

    private void reset(int pin) {
        pins.set(pin, true);
        Pause.millis(RESET_MS);
        pins.set(pin, false);
        Pause.millis(AFTER_RESET_MS);
    }

    private void program() {
        programmedNs = clockNs.getAsLong();
        settings.attenuator().ifPresent(part -> {
            int latch = settings.attenuatorLatch().orElseThrow();
            pins.set(latch, false);
            pins.send(settings.attenuatorChipSelect(), part.word(settings.attenuationDb()));
            pulse(latch);
        });
        settings.synthesiser().ifPresent(part -> {
            for (int word : part.words()) {
                pins.send(
                        settings.synthesiserChipSelect(),
                        ByteBuffer.allocate(4).putInt(word).array());
            }
        });
    }

    private void pulse(int pin) {
        pins.set(pin, true);
        pins.set(pin, false);
    }

    private boolean lockIsHigh() {
        return settings.lockInput().isEmpty()
                || pins.isHigh(settings.lockInput().get());
    }

    /** Does what is due, and tells whether the samples that have just come may have been taken without lock. */
    boolean tend(long nowNs) {
        pins.checkWatches();
        boolean locked = lockIsHigh();
        if (lockDropped.getAndSet(false) || !locked) {
            unlockedNs = nowNs;
        }
        // A part that has lost its power has lost its registers.
        if (!locked && nowNs - programmedNs > RELOCK_NS) {
            program();
        }
        if (settings.triggerOutput().isPresent() && nowNs - nextPulseNs >= 0) {
            pulse(settings.triggerOutput().get());
            event.set(new Event(clockNs.getAsLong(), true));
            long periodNs = (long) (settings.triggerPeriodS() * 1e9);
            nextPulseNs += ((nowNs - nextPulseNs) / periodNs + 1) * periodNs;
        }
        return nowNs - unlockedNs < IN_FLIGHT_NS;
    }

    /** Returns the latest event once. */
    @Nullable
    Event takeEvent() {
        return event.getAndSet(null);
    }

    @Override
    public void close() {
        pins.close();
    }
}
