package ionlines.fit;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.dsp.BinNoise;
import ionlines.dsp.Window;
import ionlines.retrieval.BinRange;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The bounds that spare work must not change an answer. */
class BoxScanTest {
    @Test
    void theParabolasEncloseTheGain() {
        SplittableRandom random = new SplittableRandom(1);
        for (int i = 0; i < 10_000; i++) {
            double ratio = Math.exp(random.nextGaussian());
            double shape = Math.exp(random.nextDouble(0, 8));
            double variance = Math.exp(random.nextDouble(-12, 0));
            double gain = BoxScan.gainOverFloor(ratio, shape, variance);
            assertThat(BoxScan.passesOverFloor(ratio, shape, variance, 0.99 * gain))
                    .isTrue();
            assertThat(BoxScan.passesOverFloor(ratio, shape, variance, 1.01 * gain))
                    .isFalse();
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 6, 19, 63})
    void theStrongestRunIsTheOneThatWasRaised(int width) {
        double[] ratio = new double[400];
        Arrays.fill(ratio, 1);
        Arrays.fill(ratio, 120, 120 + width, 3);
        assertThat(BoxScan.strongest(
                        BoxScan.runningSums(ratio),
                        new BinRange(0, 400),
                        new GammaNoise(new BinNoise(Window.HANN, 16))))
                .isEqualTo(new BinRange(120, 120 + width));
    }
}
