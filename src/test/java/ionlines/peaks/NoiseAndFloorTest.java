package ionlines.peaks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.analysis.DipChoice;
import ionlines.analysis.FloorSettings;
import ionlines.analysis.ReadySpectrum;
import ionlines.baseline.Baseline;
import ionlines.baseline.Polyline;
import ionlines.denoise.Denoiser;
import ionlines.model.Band;
import ionlines.model.Line;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Noise that is not white or not even, and floors that no smooth curve quite follows. */
class NoiseAndFloorTest {
    private static final int SPECTRA = 20;

    private static double bell(double x, double centre, double sigma) {
        return Math.exp(-Math.pow((x - centre) / sigma, 2) / 2);
    }

    private static ReadySpectrum analysis(int points, IntToDoubleFunction y, FloorSettings floor, Band... excluded) {
        Polyline spectrum = new Polyline(
                IntStream.range(0, points).asDoubleStream().toArray(),
                IntStream.range(0, points).mapToDouble(y).toArray());
        return new ReadySpectrum(spectrum, floor, Optional.empty(), 0.01, List.of(excluded));
    }

    private static List<Line> lines(ReadySpectrum analysis) {
        return analysis.list("t", List.of()).lines();
    }

    /** Nearly every spectrum must have just the given lines, each within four of its errors. */
    private static void assertLines(
            int points, Function<SplittableRandom, IntToDoubleFunction> scene, double... places) {
        assertThat(IntStream.range(0, SPECTRA)
                        .mapToObj(seed ->
                                lines(analysis(points, scene.apply(new SplittableRandom(seed)), FloorSettings.DEFAULT)))
                        .filter(lines -> lines.size() == places.length
                                && IntStream.range(0, places.length)
                                        .allMatch(i -> Math.abs(lines.get(i).frequencyHz() - places[i])
                                                < 4 * lines.get(i).frequencySigmaHz()))
                        .count())
                .isGreaterThanOrEqualTo(SPECTRA - 3);
    }

    @ParameterizedTest
    @ValueSource(ints = {260, 2000})
    void aNarrowPassbandNeitherMakesNorHidesLines(int middle) {
        assertLines(
                4096,
                random -> i -> (1e-6 + (1 + 3 * bell(i, middle + 70, 2)) / (1 + Math.pow((i - middle) / 220.0, 80)))
                        * Math.exp(0.12 * random.nextGaussian()),
                middle + 70);
    }

    @Test
    void smoothedNoiseMakesNoLines() {
        assertLines(
                2000,
                random -> {
                    double[] white = IntStream.range(0, 2020)
                            .mapToDouble(i -> random.nextGaussian())
                            .toArray();
                    return i -> 20 * bell(i, 700, 5)
                            + IntStream.range(0, 20)
                                    .mapToDouble(j -> white[i + j] * bell(j, 10, 2))
                                    .sum();
                },
                700);
    }

    @Test
    void noiseThatGrowsAlongXHidesNoLineWhereItIsLowAndMakesNoneWhereItIsHigh() {
        assertLines(3000, random -> i -> 8 * bell(i, 100, 3) + (1 + i / 300.0) * random.nextGaussian(), 100);
    }

    @Test
    void theNoiseOnThePeaksOfAShortAverageMakesNoLines() {
        assertLines(
                400,
                random -> i -> (1 + 8 * bell(i, 150, 4) + 3 * bell(i, 280, 4)) * random.nextGaussian(1, 0.03),
                150,
                280);
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-3, 1e-4})
    void theNotchAndTheBendsOfADeepAverageMakeNoLinesAndHideNone(double noise) {
        assertLines(
                1024,
                random -> i -> {
                    double u = i / 512.0 - 1;
                    double notch = i == 512 ? 0.5 : Math.abs(i - 512) == 1 ? 1.1 : 1;
                    double floor = notch * (1 + 0.08 * Math.cos(3 * Math.PI * u)) / (1 + 1.5 * Math.pow(u, 8));
                    return floor * (1 + 0.03 * bell(i, 320, 1.5)) * random.nextGaussian(1, noise);
                },
                320);
    }

    @Test
    void aFlatToppedBeamIsOneLine() {
        assertLines(
                2000,
                random -> i -> (1 + 15 * (Math.tanh((i - 980) / 2.0) - Math.tanh((i - 1020) / 2.0)))
                        * random.doubles(64).map(u -> -Math.log(u)).average().orElseThrow(),
                1000);
    }

    @Test
    void whatIsExcludedShapesNeitherTheFloorNorItsNeighbour() {
        SplittableRandom random = new SplittableRandom(1);
        ReadySpectrum analysis = analysis(
                2000,
                i -> 10 * bell(i, 785, 3)
                        + (i >= 800 && i < 1300 ? 50 + 20 * random.nextGaussian() : random.nextGaussian()),
                FloorSettings.DEFAULT,
                new Band(799.5, 1299.5));
        assertThat(analysis.baseline()[1050]).isCloseTo(0, within(0.5));
        assertThat(lines(analysis)).singleElement().satisfies(line -> {
            assertThat(line.power()).isCloseTo(30 * Math.sqrt(2 * Math.PI), within(4 * line.powerSigma()));
            assertThat(line.powerSigma()).isLessThan(6);
        });
    }

    @ParameterizedTest
    @EnumSource(Baseline.Method.class)
    void everyBaselineMethodLeavesTheLineItsArea(Baseline.Method method) {
        SplittableRandom random = new SplittableRandom(1);
        Baseline baseline = new Baseline(method, OptionalDouble.empty(), Denoiser.AUTOMATIC);
        assertThat(lines(analysis(
                        1000,
                        i -> 5 * Math.sin(i / 200.0) + 5 * bell(i, 400, 4) + 0.3 * random.nextGaussian(),
                        new FloorSettings(baseline, Optional.empty(), false, false, DipChoice.AUTO))))
                .singleElement()
                .satisfies(line -> assertThat(line.power()).isCloseTo(20 * Math.sqrt(2 * Math.PI), within(6.0)));
    }

    @ParameterizedTest
    @CsvSource({"0, gauss", "0.5, voigt", "1, lorentz"})
    void theMethodNamesTheWings(double share, String method) {
        SplittableRandom random = new SplittableRandom(1);
        assertThat(lines(analysis(
                        1000,
                        i -> 1000 * share / (1 + Math.pow((i - 400) / 4.7, 2))
                                + 1000 * (1 - share) * bell(i, 400, 4)
                                + random.nextGaussian(),
                        FloorSettings.DEFAULT)))
                .extracting(Line::method)
                .containsExactly(method);
    }
}
