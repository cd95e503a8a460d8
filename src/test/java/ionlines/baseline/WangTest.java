package ionlines.baseline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.baseline.Baseline.Method;
import ionlines.denoise.Denoiser;
import java.util.Arrays;
import java.util.OptionalDouble;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class WangTest {
    @ParameterizedTest
    @CsvSource({"linear,20,0.98", "linear,40,0.999", "sinusoidal,20,0.98", "sinusoidal,40,0.999", "hump,40,0.99"})
    void theAutomaticBaselineIsAsGoodAsTheBestScanned(String shape, double snrDb, double least) {
        for (int seed = 0; seed < 5; seed++) {
            WangSpectrum spectrum = WangSpectrum.of(shape, snrDb, 2000, 1, seed);
            assertThat(spectrum.automatic(Method.BRPLS))
                    .isGreaterThanOrEqualTo(least)
                    .isGreaterThan(spectrum.bestScanned(Method.BRPLS) - 0.005);
        }
    }

    @ParameterizedTest
    @CsvSource({"ARPLS,0.998", "AIRPLS,0.9", "ASLS,0.9"})
    void theOlderMethodsWorkOnCleanSpectra(Method method, double least) {
        assertThat(WangSpectrum.of("sinusoidal", 40, 2000, 1, 1).bestScanned(method))
                .isGreaterThan(least);
    }

    @ParameterizedTest
    @CsvSource({"1000000,1", "2000,3000", "1000000,3000"})
    void longSpectraAndPeaksOfAMillionSigmaWork(int points, double peakScale) {
        assertThat(WangSpectrum.of("sinusoidal", 40, points, peakScale, 1).automatic(Method.BRPLS))
                .isGreaterThan(0.999);
    }

    @ParameterizedTest
    @EnumSource(Method.class)
    void aConstantIsItsOwnBaseline(Method method) {
        for (int points : new int[] {3, 4, 100}) {
            double[] y = new double[points];
            Arrays.fill(y, 5);
            assertThat(new Baseline(method, OptionalDouble.empty(), Denoiser.AUTOMATIC).of(y))
                    .containsExactly(y, within(1e-9));
        }
    }
}
