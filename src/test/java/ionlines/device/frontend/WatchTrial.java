package ionlines.device.frontend;

import ionlines.device.link.NativeCode;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** Runs on the emulated Raspberry Pi, whose pin 17 toggles. Every reconnection opens the pins anew. */
final class WatchTrial {
    private static final int ROUNDS = 10;

    private WatchTrial() {}

    public static void main(String[] args) throws InterruptedException {
        NativeCode.locate();
        for (int round = 0; round < ROUNDS; round++) {
            CountDownLatch edge = new CountDownLatch(1);
            try (Pi4jPins pins = new Pi4jPins(0)) {
                pins.watch(17, Pins.Edge.RISING, edge::countDown);
                if (!edge.await(30, TimeUnit.SECONDS)) {
                    throw new AssertionError("watch " + round + " saw no edge");
                }
            }
        }
        System.out.println("ok: every watch sees edges");
    }
}
