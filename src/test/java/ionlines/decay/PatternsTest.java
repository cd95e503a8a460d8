package ionlines.decay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.dsp.BandLimitedDecimator;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PatternsTest {
    @ParameterizedTest
    @CsvSource({
        "5000, 30.3, 1, 0, 0, 1",
        "5000, 30.3, 1, 12, 0, 1",
        "5000, 70.7, 0, -3, 40, 1",
        "5000, 20.1, 2, 5, 1, 0.4002",
        "300, 50.5, 0, 0, 0, 0.31",
        "128, 90.2, 1, 4, 2, 0.75"
    })
    void patternAndSamplesAreThoseOfTheFormula(
            int length, double bin, double decay, double drift, double dephasing, double end) {
        double[] re = new double[length];
        double[] im = new double[length];
        for (int n = 0; n < Math.round(end * length); n++) {
            double t = (double) n / length;
            double size = Math.exp(-decay * t - dephasing * t * t);
            re[n] = size * Math.cos(2 * Math.PI * (bin * t + drift * t * t / 2));
            im[n] = size * Math.sin(2 * Math.PI * (bin * t + drift * t * t / 2));
        }
        Shape shape = new Shape(bin, decay, drift, dephasing, end);
        assertThat(new Patterns(length).of(shape, 3, 96).value())
                .containsExactly(new BandLimitedDecimator(re, im).bins(3, 96), within(2e-6));

        new Oscillation(shape, -1, 0).addTo(re, im, length);
        assertThat(re).containsExactly(new double[length], within(1e-9));
        assertThat(im).containsExactly(new double[length], within(1e-9));
    }
}
