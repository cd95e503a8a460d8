package ionlines.device.hackrf;

/**
 * What a HackRF One really receives when it is asked for a frequency. Its firmware sets an RFFC5072 mixer near a whole
 * megahertz, and leaves the rest to a MAX2837 or MAX2839, whose divider it rounds down to steps of 28.6 Hz.
 */
final class Synthesisers {
    private static final long MHZ = 1_000_000;

    /** Between these, the mixer is bypassed. */
    private static final long BYPASS_FROM_HZ = 2170 * MHZ;

    private static final long BYPASS_TO_HZ = 2740 * MHZ;

    /** The transceiver's oscillator runs at 4/3 of its frequency, from 40 MHz. */
    private static final long TRANSCEIVER_UNIT_HZ = 30 * MHZ;

    private static final int TRANSCEIVER_BITS = 20;

    private Synthesisers() {}

    /** Tells whether the firmware of this USB API tunes as described here. That of 2022 parts the upper bands otherwise. */
    static boolean describes(int api, long askedHz) {
        return api == 0x0107 || api == 0x0108 || (api == 0x0106 && askedHz < 2150 * MHZ);
    }

    static double receivedHz(long askedHz) {
        if (askedHz < BYPASS_FROM_HZ) {
            double mixerHz = mixerHz((2650 * MHZ - askedHz / 7) / MHZ + askedHz / MHZ);
            return mixerHz - transceiverHz((long) mixerHz - askedHz);
        } else if (askedHz < BYPASS_TO_HZ) {
            return transceiverHz(askedHz);
        }
        double mixerHz = mixerHz(askedHz / MHZ - upperIntermediateHz(askedHz) / MHZ);
        return mixerHz + transceiverHz(askedHz - (long) mixerHz);
    }

    private static long upperIntermediateHz(long askedHz) {
        if (askedHz < 3600 * MHZ) {
            return BYPASS_FROM_HZ + (askedHz - BYPASS_TO_HZ) * 57 / 86;
        }
        return askedHz < 5100 * MHZ ? 2350 * MHZ + (askedHz - 3600 * MHZ) / 5 : 2500 * MHZ + (askedHz - 5100 * MHZ) / 9;
    }

    /** Its oscillator runs at up to 5400 MHz, in 2²⁴ths of 80 MHz, or of 160 MHz above 3200. The output divides that. */
    private static double mixerHz(long wantedMhz) {
        long divider = Math.min(32, Long.highestOneBit(Math.max(1, 5400 / wantedMhz)));
        long unitMhz = wantedMhz * divider > 3200 ? 160 : 80;
        long steps = ((wantedMhz * divider) << 24) / unitMhz;
        return (double) (steps * unitMhz * MHZ) * 0x1p-24 / (double) divider;
    }

    /** The firmware weighs each bit in whole hertz, and takes it only if something is left over. */
    private static double transceiverHz(long wantedHz) {
        long restHz = wantedHz % TRANSCEIVER_UNIT_HZ;
        double madeHz = (double) (wantedHz - restHz);
        for (int bit = 1; bit <= TRANSCEIVER_BITS; bit++) {
            if (restHz > TRANSCEIVER_UNIT_HZ >> bit) {
                restHz -= TRANSCEIVER_UNIT_HZ >> bit;
                madeHz += Math.scalb((double) TRANSCEIVER_UNIT_HZ, -bit);
            }
        }
        return madeHz;
    }
}
