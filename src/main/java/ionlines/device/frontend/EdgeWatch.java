package ionlines.device.frontend;

import com.pi4j.library.gpiod.internal.GpioDContext;
import com.pi4j.library.gpiod.internal.GpioLine;
import com.pi4j.library.gpiod.internal.GpioLineEvent;
import com.pi4j.library.gpiod.internal.LineRequestFlag;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * Waits for one kind of edge on a pin. Pi4J's own inputs ask for both kinds, which Linux tells apart by reading the level
 * some microseconds later: a short pulse then shows no rising edge at all.
 */
final class EdgeWatch implements AutoCloseable {
    /** How long closing may have to wait. */
    private static final long WAIT_NS = 20_000_000;

    private final GpioLine line;
    /** Unlike a thread, it can be waited for by a caller that was interrupted. */
    private final CompletableFuture<Void> ended = new CompletableFuture<>();

    private volatile Optional<RuntimeException> failure = Optional.empty();
    private volatile boolean closed;

    EdgeWatch(int pin, Pins.Edge edge, Runnable listener) {
        line = GpioDContext.getInstance().getOrOpenLine(pin);
        // The pull-down makes a loose lock wire read unlocked.
        int flags = LineRequestFlag.BIAS_PULL_DOWN.getVal();
        if (edge == Pins.Edge.RISING) {
            line.requestRisingEdgeEventsFlags("ionlines", flags);
        } else {
            line.requestFallingEdgeEventsFlags("ionlines", flags);
        }
        GpioLineEvent event = GpioDContext.getInstance().openLineEvent();
        Thread thread = new Thread(() -> listen(event, listener), "pin " + pin);
        thread.setDaemon(true);
        thread.start();
    }

    private void listen(GpioLineEvent event, Runnable listener) {
        try {
            while (!closed) {
                if (line.eventWait(WAIT_NS)) {
                    line.eventRead(event);
                    listener.run();
                }
            }
        } catch (RuntimeException e) {
            failure = Optional.of(e);
        } finally {
            ended.complete(null);
        }
    }

    /** Returns what ended the watching, if anything did. */
    Optional<RuntimeException> failure() {
        return failure;
    }

    boolean isHigh() {
        return line.getValue() != 0;
    }

    /** The line and the event belong to Pi4J's context, which may free them once this has returned. */
    @Override
    public void close() {
        closed = true;
        ended.join();
    }
}
