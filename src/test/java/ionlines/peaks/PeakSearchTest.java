package ionlines.peaks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.analysis.FloorSettings;
import ionlines.analysis.ReadySpectrum;
import ionlines.baseline.Polyline;
import ionlines.model.Line;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PeakSearchTest {
    private static List<Line> lines(int seed, int averages, IntToDoubleFunction peaks) {
        Random random = new Random(seed);
        double[] x = IntStream.range(0, 1000).mapToDouble(i -> 100 + 0.5 * i).toArray();
        double[] y = IntStream.range(0, 1000)
                .mapToDouble(i -> {
                    double clean = 10 + 5 * Math.sin(i / 200.0) + peaks.applyAsDouble(i);
                    return averages == 0
                            ? clean + 0.3 * random.nextGaussian()
                            : clean
                                    * random.doubles(averages)
                                            .map(u -> -Math.log(u))
                                            .average()
                                            .orElseThrow();
                })
                .toArray();
        return new ReadySpectrum(new Polyline(x, y), FloorSettings.DEFAULT, Optional.empty(), 0.01, List.of())
                .list("t", List.of())
                .lines();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 30})
    void noiseGivesFewLines(int averages) {
        assertThat(IntStream.range(0, 100)
                        .map(seed -> lines(seed, averages, i -> 0).size())
                        .sum())
                .isLessThanOrEqualTo(3);
    }

    @ParameterizedTest
    @CsvSource({"0,2", "0,1e5", "30,30"})
    void errorsAreHonest(int averages, double height) {
        double area = 0.5 * height * 4 * Math.sqrt(2 * Math.PI);
        List<Line> found = IntStream.range(0, 160)
                .mapToObj(seed -> lines(seed, averages, i -> height * Math.exp(-Math.pow((i - 400.3) / 4, 2) / 2)))
                .filter(lines -> lines.size() == 1)
                .map(lines -> lines.get(0))
                .toList();
        assertThat(found).hasSizeGreaterThanOrEqualTo(154);
        assertThat(rms(found, line -> (line.frequencyHz() - 300.15) / line.frequencySigmaHz()))
                .isBetween(0.8, 1.25);
        assertThat(rms(found, line -> (line.power() - area) / line.powerSigma()))
                .isBetween(0.8, 1.25);
    }

    private static double rms(List<Line> lines, ToDoubleFunction<Line> pull) {
        return Math.sqrt(
                lines.stream().mapToDouble(pull).map(p -> p * p).average().orElseThrow());
    }

    @ParameterizedTest
    @ValueSource(doubles = {5, 1e6})
    void aSpikeIsOneLineWithItsArea(double height) {
        for (int seed = 0; seed < 10; seed++) {
            assertThat(lines(seed, 0, i -> i == 400 ? height : 0))
                    .singleElement()
                    .satisfies(line -> {
                        assertThat(line.frequencyHz()).isCloseTo(300, within(0.15));
                        assertThat(line.power()).isCloseTo(0.5 * height, within(4 * line.powerSigma()));
                        assertThat(line.powerSigma()).isLessThan(0.6);
                    });
        }
    }

    @Test
    void aBroadSpeckledPeakIsFoundInASingleSpectrum() {
        assertThat(IntStream.range(0, 20)
                        .mapToObj(seed -> lines(seed, 1, i -> 100 * Math.exp(-Math.pow((i - 400) / 14.0, 2))))
                        .filter(found ->
                                found.size() == 1 && Math.abs(found.get(0).frequencyHz() - 300) < 3))
                .hasSizeGreaterThanOrEqualTo(18);
    }

    @Test
    void aLorentzianIsOneLineAndAClosePairIsTwo() {
        List<Line> found = lines(
                1,
                0,
                i -> 60 / (1 + Math.pow((i - 200) / 3.0, 2))
                        + 9 * Math.exp(-Math.pow((i - 700) / 4.0, 2))
                        + 6 * Math.exp(-Math.pow((i - 711) / 4.0, 2)));
        assertThat(found.stream().mapToDouble(Line::frequencyHz).toArray())
                .containsExactly(new double[] {200, 450, 455.5}, within(0.4));
    }
}
