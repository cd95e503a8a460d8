package ionlines.baseline;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.dsp.BinNoise;
import ionlines.dsp.Window;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class RippleTest {
    @Test
    void aWaveThatLinesHideDoesNotRunAway() {
        for (int seed = 0; seed < 20; seed++) {
            SplittableRandom random = new SplittableRandom(seed);
            double[] power = new double[1024];
            Arrays.setAll(power, k -> Math.exp(Math.sin(k / 25.0) + 0.18 * random.nextGaussian()));
            double[] level = new double[power.length];
            Arrays.fill(level, 1);
            Ripple ripple = new Ripple(power, new BinNoise(Window.HANN, 32), 300);
            double[] weights = new double[power.length];
            Arrays.fill(weights, 0, 10, 1);

            assertThat(ripple.isPresent()).isTrue();
            ripple.refit(power, ripple.applied(level.clone()), weights);
            assertThat(Arrays.stream(ripple.applied(level)).max().orElseThrow()).isBetween(1.0, 10.0);
        }
    }
}
