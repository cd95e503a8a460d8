package ionlines.device.hackrf;

import java.util.Optional;

/**
 * What a HackRF One really receives when it is asked for a frequency. Its firmware sets an RFFC5072 mixer coarsely, and
 * leaves the rest to a MAX2837 or MAX2839, which tunes in steps of 28.6 Hz.
 */
enum Synthesisers {
    /** The mixer goes near a whole megahertz, and the transceiver is rounded down. */
    UNTIL_2024,
    /** The mixer goes to a multiple of 625 kHz, and the transceiver to its nearest step. */
    OF_2026;

    private static final int BOARD_ONE = 2;
    private static final int BOARD_ONE_R9 = 4;

    private static final long MHZ = 1_000_000;

    /** Between these, the mixer is bypassed. */
    private static final long BYPASS_FROM_HZ = 2170 * MHZ;

    private static final long BYPASS_TO_HZ = 2740 * MHZ;

    /** The transceiver's oscillator runs at 4/3 of its frequency, from 40 MHz. */
    private static final long TRANSCEIVER_UNIT_HZ = 30 * MHZ;

    private static final int TRANSCEIVER_BITS = 20;

    private static final long MIXER_STEP_HZ = 625_000;

    /**
     * Returns nothing where the arithmetic is not known: for the Pro and other boards, which have other parts, for later
     * firmware, and for the upper bands of 2022, which were parted otherwise.
     */
    static Optional<Synthesisers> of(int board, int api, long askedHz) {
        if (board != BOARD_ONE && board != BOARD_ONE_R9) {
            return Optional.empty();
        }
        return switch (api) {
            case 0x0106 -> askedHz < 2150 * MHZ ? Optional.of(UNTIL_2024) : Optional.empty();
            case 0x0107, 0x0108 -> Optional.of(UNTIL_2024);
            case 0x0109, 0x0110 -> Optional.of(OF_2026);
            default -> Optional.empty();
        };
    }

    double receivedHz(long askedHz) {
        if (askedHz < BYPASS_FROM_HZ) {
            double mixerHz = mixerHz(askedHz, 2650 * MHZ - askedHz / 7);
            return mixerHz - transceiverHz((long) mixerHz - askedHz);
        } else if (askedHz < BYPASS_TO_HZ) {
            return transceiverHz(askedHz);
        }
        double mixerHz = mixerHz(askedHz, -upperIntermediateHz(askedHz));
        return mixerHz + transceiverHz(askedHz - (long) mixerHz);
    }

    private double mixerHz(long askedHz, long offsetHz) {
        if (this == UNTIL_2024) {
            return mixerNearHz(askedHz / MHZ + offsetHz / MHZ);
        }
        long steps = (askedHz + offsetHz + MIXER_STEP_HZ / 2) / MIXER_STEP_HZ;
        return (double) (steps * MIXER_STEP_HZ);
    }

    private double transceiverHz(long wantedHz) {
        if (this == UNTIL_2024) {
            return transceiverBelowHz(wantedHz);
        }
        // The firmware adds half a step in whole hertz.
        long raisedHz = wantedHz + (TRANSCEIVER_UNIT_HZ >> (TRANSCEIVER_BITS + 1));
        long steps = (raisedHz << TRANSCEIVER_BITS) / TRANSCEIVER_UNIT_HZ;
        return Math.scalb((double) (steps * TRANSCEIVER_UNIT_HZ), -TRANSCEIVER_BITS);
    }

    private static long upperIntermediateHz(long askedHz) {
        if (askedHz < 3600 * MHZ) {
            return BYPASS_FROM_HZ + (askedHz - BYPASS_TO_HZ) * 57 / 86;
        }
        return askedHz < 5100 * MHZ ? 2350 * MHZ + (askedHz - 3600 * MHZ) / 5 : 2500 * MHZ + (askedHz - 5100 * MHZ) / 9;
    }

    /** Its oscillator runs at up to 5400 MHz, in 2²⁴ths of 80 MHz, or of 160 MHz above 3200. The output divides that. */
    private static double mixerNearHz(long wantedMhz) {
        long divider = Math.min(32, Long.highestOneBit(Math.max(1, 5400 / wantedMhz)));
        long unitMhz = wantedMhz * divider > 3200 ? 160 : 80;
        long steps = ((wantedMhz * divider) << 24) / unitMhz;
        return (double) (steps * unitMhz * MHZ) * 0x1p-24 / (double) divider;
    }

    /** The firmware weighs each bit in whole hertz, and takes it only if something is left over. */
    private static double transceiverBelowHz(long wantedHz) {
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
