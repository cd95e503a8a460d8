package ionlines.device.hackrf;

import ionlines.device.link.UsbPort;
import java.util.Arrays;
import java.util.function.Supplier;

/**
 * How to run a HackRF One.
 *
 * @param centerHz the middle of the wanted span
 * @param lnaDb 0 to 40, in steps of 8
 * @param vgaDb 0 to 62, in steps of 2
 * @param externalClock whether the lists are to be flagged when no clock is at CLKIN
 * @param waitForTrigger whether the stream starts only on an edge at the trigger pin
 * @param timeoutS how long the stream may be silent
 */
public record HackRfSettings(
        Supplier<UsbPort> port,
        long sampleRateHz,
        double centerHz,
        int lnaDb,
        int vgaDb,
        boolean amplifier,
        boolean externalClock,
        boolean waitForTrigger,
        double timeoutS) {

    /** The radio is tuned this fraction of the rate below the span, which keeps its DC spike and I/Q images out. */
    private static final int OFFSET_DIVISOR = 6;

    private static final double[] FILTERS_MHZ = {1.75, 2.5, 3.5, 5, 5.5, 6, 7, 8, 9, 10, 12, 14, 15};

    /** Returns what the radio is asked for. */
    public long tunedHz() {
        return Math.round(centerHz - (double) sampleRateHz / OFFSET_DIVISOR);
    }

    /** The widest baseband filter within three quarters of the rate, as the radio's own library chooses. */
    int filterHz() {
        return (int) (1e6
                * Arrays.stream(FILTERS_MHZ)
                        .filter(mhz -> mhz * 1e6 <= 0.75 * sampleRateHz)
                        .max()
                        .orElse(FILTERS_MHZ[0]));
    }

    /** Returns the span that keeps clear of the DC spike on one side and of the filter's edge on the other. */
    public double bandwidthHz() {
        double offsetHz = (double) sampleRateHz / OFFSET_DIVISOR;
        return 2 * Math.min(0.9 * offsetHz, filterHz() / 2.0 - offsetHz);
    }
}
