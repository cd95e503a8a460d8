package ionlines.retrieval;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.dsp.Periodogram;
import ionlines.dsp.Window;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The set-up of Table I in Chen 2020: two tones at -5 dB in their band, 20 segments of 500 samples. */
class ChenTest {
    private static final int LENGTH = 500;
    private static final double TONE_DB = 10 * Math.log10(0.0356 * 0.0356 * LENGTH / 0.1);

    static Trials trials(double spacingCycles, boolean freshPhases, int count, boolean refine) {
        LineSearch search =
                new LineSearch(new BinRange(0, LENGTH), List.of(new BinRange(340, 361)), 0.01, count, refine, 25);
        return Trials.run(
                200,
                LENGTH,
                seed -> {
                    Scene scene =
                            new Scene(LENGTH, 20, seed).tone(350, TONE_DB).tone(350 + spacingCycles * LENGTH, TONE_DB);
                    return freshPhases ? scene.freshPhases() : scene.phases(Math.PI / 3, -Math.PI / 3);
                },
                scene -> scene.lines(search));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void twoTonesOneBinApartAreCountedAndPlaced(boolean freshPhases) {
        Trials trials = trials(0.002, freshPhases, 0, true);
        assertThat(trials.exactShare()).isGreaterThanOrEqualTo(0.98);
        assertThat(trials.rmsErrorBins() / LENGTH).isLessThanOrEqualTo(freshPhases ? 1.2e-4 : 1.4e-4);
        assertThat(trials.frequencyPull()).isBetween(0.8, 1.25);
        assertThat(trials.powerPull()).isBetween(0.8, 1.25);
    }

    @ParameterizedTest
    @CsvSource({"0.004, 1.38e-4", "0.002, 3.8e-4", "0.001, 1.9e-3"})
    void withoutRefinementThePublishedMethodsErrorsRemain(double spacingCycles, double measuredCycles) {
        Trials unrefined = trials(spacingCycles, true, 2, false);
        assertThat(unrefined.foundShare()).isEqualTo(1);
        // The refined errors are little over half of these or less, so the lower bound shows that the choice is heeded.
        assertThat(unrefined.rmsErrorBins() / LENGTH).isBetween(measuredCycles / 1.3, measuredCycles * 1.3);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.7, 2.6, 9.3})
    void fourNoiselessLinesInAMillionBinsComeBack(double spacingBins) {
        Scene scene = new Scene(1 << 20, 1, 7);
        for (int i = 0; i < 4; i++) {
            scene.tone(712_345.27 + i * spacingBins, -2 * i);
        }
        double[] truth = scene.truths.stream().mapToDouble(Scene.Truth::bin).toArray();
        Periodogram frame = scene.floor(bin -> 0).frame();
        BinRange all = new BinRange(0, 1 << 20);
        List<FoundLine> blind = new LineFinder(Window.HANN)
                .find(frame, new LineSearch(all, List.of(all), 0.01, 0, true, 5e4))
                .lines();
        assertThat(blind.stream().mapToDouble(FoundLine::bin).toArray()).containsExactly(truth, within(1e-3));

        BinRange bins = BinRange.around(truth[0], truth[3], 8);
        BandBins band = BandBins.inWhiteNoise(frame, bins, 1e-15);
        assertThat(HarmonicRetrieval.positions(band, bins, 4)).containsExactly(truth, within(1e-3));
        double[] rough = Arrays.stream(truth).map(bin -> bin + 0.1).toArray();
        assertThat(new ToneSearch(band, bins).refine(rough)).containsExactly(truth, within(1e-3));
    }

    @Test
    void aLoneToneReachesTheCramerRaoBound() {
        Trials trials =
                Trials.run(300, 1, seed -> new Scene(512, 8, seed).freshPhases().tone(200 + seed / 300.0, 25));
        double boundBins = Math.sqrt(6 / (8 * Math.pow(10, 2.5))) / (2 * Math.PI);
        assertThat(trials.rmsErrorBins() / boundBins).isBetween(0.9, 1.15);
    }
}
