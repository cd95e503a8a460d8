package ionlines.decay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.dsp.BandLimitedDecimator;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PatternsTest {
    @ParameterizedTest
    @CsvSource({
        "5000, 30.3, 1, 0, 0, 1, 0, 0",
        "5000, 30.3, 1, 12, 0, 1, 0, 0",
        "5000, 70.7, 0, -3, 40, 1, 0, 0",
        "5000, 20.1, 2, 5, 1, 0.4002, 0, 0",
        "5000, 20.1, 0, 5, 0, 1, 0, 37.3",
        "5000, 60.1, 0, 5, 0, 0.8, 4, -20.5",
        "300, 50.5, 0, 0, 0, 0.31, 0, 0",
        "128, 90.2, 1, 4, 2, 0.75, 0, 0"
    })
    void patternAndSamplesAreThoseOfTheFormula(
            int length,
            double bin,
            double decay,
            double drift,
            double dephasing,
            double end,
            double bend,
            double jump) {
        double[] re = new double[length];
        double[] im = new double[length];
        for (int n = 0; n < Math.round(end * length); n++) {
            double t = (double) n / length;
            double size = Math.exp(-decay * t - dephasing * t * t);
            double cycles = bin * t + drift * t * t / 2 + bend * t * t * t / 3 + jump * Math.max(0, t - 0.3);
            re[n] = size * Math.cos(2 * Math.PI * cycles);
            im[n] = size * Math.sin(2 * Math.PI * cycles);
        }
        Path path = new Path(
                bin,
                drift,
                bend == 0 ? List.of() : List.of(bend),
                jump == 0 ? List.of() : List.of(new Path.Jump(0.3, jump)));
        Shape shape = new Shape(path, true, decay, dephasing, end, 0);
        assertThat(new Patterns(length, 96).of(shape, 3, 96).value())
                .containsExactly(new BandLimitedDecimator(re, im).bins(3, 96), within(2e-6));

        Bins bins = new Bins(re, im, 0);
        double[] drawn = new Bins(new double[length], new double[length], 0)
                .values(-40, length, List.of(new Oscillation(shape, 1, 0)));
        assertThat(drawn).as("with its far tails").containsExactly(bins.values(-40, length), within(1e-4));

        new Oscillation(shape, -1, 0).addTo(re, im, length);
        assertThat(re).containsExactly(new double[length], within(1e-9));
        assertThat(im).containsExactly(new double[length], within(1e-9));
    }
}
