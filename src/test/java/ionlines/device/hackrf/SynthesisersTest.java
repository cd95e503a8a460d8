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
        "1000000, 22.888",
        "10700001, 10.253",
        "243333333, 20.996",
        "409999999, 10.537",
        "1234567890, 19.241",
        "2169999999, 10.537",
        "2170000000, -9.537",
        "2400000000, 0.000",
        "2739999999, -8.537",
        "2740000000, -9.537",
        "2900000123, -4.983",
        "3599999999, -8.537",
        "3600000000, -9.537",
        "4567890123, -12.984",
        "5100000000, -9.537",
        "6000000000, -19.073"
    })
    void theErrorIsTheFirmwares(long askedHz, double errorHz) {
        assertThat(Synthesisers.receivedHz(askedHz) - (double) askedHz).isCloseTo(errorHz, within(1e-3));
    }

    /** Rounding down lowers the transceiver, which below 2170 MHz is taken off the mixer. */
    @Test
    void theErrorStaysWithinOneStepOnItsSide() {
        new SplittableRandom(1).longs(20_000, 1_000_000, 6_000_000_000L).forEach(askedHz -> {
            double errorHz = Synthesisers.receivedHz(askedHz) - (double) askedHz;
            assertThat(askedHz < 2_170_000_000L ? errorHz : -errorHz)
                    .as("at %d Hz", askedHz)
                    .isBetween(-8.0, 30.0);
        });
    }
}
