package ionlines.dsp;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ResamplerTest {
    private static final int LENGTH = 512;

    private static float[][] tone(double cycles, int first) {
        float[][] planes = new float[2][LENGTH];
        for (int n = 0; n < LENGTH; n++) {
            planes[0][n] = (float) Math.cos(2 * Math.PI * cycles * (first + n));
            planes[1][n] = (float) Math.sin(2 * Math.PI * cycles * (first + n));
        }
        return planes;
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.0123, -0.21, 0.4007, -0.45})
    void readsAToneBetweenItsSamplesAndIntoItsNeighbours(double cycles) {
        Resampler resampler = new Resampler(LENGTH);
        resampler.load(tone(cycles, -LENGTH), tone(cycles, 0), tone(cycles, LENGTH));
        float[][] out = new float[2][LENGTH];
        for (int n = 0; n < LENGTH; n++) {
            double position = 1.037 * n - 9;
            resampler.read(position, out, n);
            double rad = 2 * Math.PI * cycles * position;
            assertThat(Math.hypot(out[0][n] - Math.cos(rad), out[1][n] - Math.sin(rad)))
                    .isLessThan(0.01);
        }
    }
}
