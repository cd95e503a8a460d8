package ionlines.device.hackrf;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SynthesisersTest {
    /** The errors were worked out in exact fractions, by the steps of the firmware's source, for each band and its edges. */
    @ParameterizedTest
    @CsvSource({
        "1000000, 22.888, 3.815",
        "10700001, 10.253, 5.485",
        "243333333, 20.996, 6.691",
        "409999999, 10.537, 1.000",
        "1234567890, 19.241, 9.704",
        "2169999999, 10.537, 1.000",
        "2170000000, -9.537, -9.537",
        "2400000000, 0.000, 0.000",
        "2739999999, -8.537, -8.537",
        "2740000000, -9.537, -9.537",
        "2900000123, -4.983, -8.559",
        "3599999999, -8.537, -8.537",
        "3600000000, -9.537, -9.537",
        "4567890123, -12.984, -3.447",
        "5100000000, -9.537, -9.537",
        "6000000000, -19.073, 9.537"
    })
    void theErrorIsTheFirmwares(long askedHz, double until2024Hz, double of2026Hz) {
        assertThat(Synthesisers.UNTIL_2024.receivedHz(askedHz) - (double) askedHz)
                .isCloseTo(until2024Hz, within(1e-3));
        assertThat(Synthesisers.OF_2026.receivedHz(askedHz) - (double) askedHz).isCloseTo(of2026Hz, within(1e-3));
    }

    @ParameterizedTest
    @CsvSource({
        "2, 0x0106, 245, UNTIL_2024",
        "2, 0x0106, 2160,",
        "4, 0x0107, 2160, UNTIL_2024",
        "2, 0x0108, 245, UNTIL_2024",
        "2, 0x0109, 245, OF_2026",
        "4, 0x0110, 245, OF_2026",
        "4, 0x0111, 245,",
        "5, 0x0109, 245,",
        "3, 0x0108, 245,"
    })
    void theBoardAndTheApiChooseTheArithmetic(int board, int api, long askedMhz, Synthesisers expected) {
        assertThat(Synthesisers.of(board, api, askedMhz * 1_000_000).orElse(null))
                .isEqualTo(expected);
    }

    /** Rounding down lowers the transceiver, which below 2170 MHz is taken off the mixer. */
    @Test
    void theErrorStaysWithinOneStepOnItsSide() {
        new SplittableRandom(1).longs(20_000, 1_000_000, 6_000_000_000L).forEach(askedHz -> {
            double errorHz = Synthesisers.UNTIL_2024.receivedHz(askedHz) - (double) askedHz;
            assertThat(askedHz < 2_170_000_000L ? errorHz : -errorHz)
                    .as("at %d Hz", askedHz)
                    .isBetween(-8.0, 30.0);
            assertThat(Synthesisers.OF_2026.receivedHz(askedHz)).isCloseTo((double) askedHz, within(14.62));
        });
    }
}
