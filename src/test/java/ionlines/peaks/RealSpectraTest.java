package ionlines.peaks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import ionlines.baseline.Baseline;
import ionlines.retrieval.FoundLine;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Spectra as instruments export them: crowded, counted, cut to zero, or upside down. */
class RealSpectraTest {
    private static final double GAUSSIAN_AREA = Math.sqrt(Math.PI / Math.log(2)) / 2;

    private final Random random = new Random(4);

    private static double gaussian(double x, double centre, double fwhm) {
        return Math.pow(2, -Math.pow(2 * (x - centre) / fwhm, 2));
    }

    private static double lorentzian(double x, double centre, double fwhm) {
        return 1 / (1 + Math.pow(2 * (x - centre) / fwhm, 2));
    }

    private static PeakSearch.Result find(int points, DoubleUnaryOperator spectrum) {
        return PeakSearch.find(
                IntStream.range(0, points).mapToDouble(spectrum::applyAsDouble).toArray(),
                new boolean[points],
                new PeakSearch.Settings(
                        Baseline.AUTOMATIC, Optional.empty(), Optional.empty(), Optional.empty(), 0.01));
    }

    private static double[] centres(PeakSearch.Result result) {
        return result.peaks().stream().mapToDouble(FoundLine::bin).toArray();
    }

    private static double rms(double[] values) {
        return Math.sqrt(Arrays.stream(values).map(v -> v * v).average().orElseThrow());
    }

    private double counted(double mean) {
        int count = 0;
        for (double time = random.nextExponential(); time < mean; time += random.nextExponential()) {
            count++;
        }
        return count;
    }

    @ParameterizedTest
    @CsvSource({"true, 300", "false, 15"})
    void aCrowdComesBackWithHonestErrors(boolean tails, double first) {
        int count = 100;
        double[] places = IntStream.range(0, count)
                .mapToDouble(i -> first + 20 * i + random.nextDouble(-3, 3))
                .toArray();
        double[] heights =
                random.doubles(count, 2, 3.5).map(d -> Math.pow(10, d)).toArray();
        PeakSearch.Result result = find(
                (int) (2 * first + 20 * count),
                x -> 40
                        + random.nextGaussian()
                        + IntStream.range(0, count)
                                .mapToDouble(i ->
                                        heights[i] * (tails ? lorentzian(x, places[i], 4) : gaussian(x, places[i], 4)))
                                .sum());
        List<FoundLine> peaks = result.peaks();
        assertThat(centres(result)).containsExactly(places, within(0.1));
        assertThat(rms(IntStream.range(0, count)
                        .mapToDouble(i ->
                                (peaks.get(i).bin() - places[i]) / peaks.get(i).binSigma())
                        .toArray()))
                .isBetween(0.8, 1.3);
        double unitArea = 4 * (tails ? Math.PI / 2 : GAUSSIAN_AREA);
        assertThat(rms(IntStream.range(0, count)
                        .mapToDouble(i -> (peaks.get(i).power() - heights[i] * unitArea)
                                / peaks.get(i).powerSigma())
                        .toArray()))
                .isBetween(0.8, 1.4);
        assertThat(result.baseline()[1000]).isCloseTo(40, within(1.5));
    }

    /** A Lorentzian of unit area, smeared by a Gaussian. */
    private static double voigt(double x, double lorentzFwhm, double sigma) {
        double sum = 0;
        for (double u = -5; u <= 5; u += 0.25) {
            sum += 0.25 * Math.exp(-u * u / 2) * lorentzian(x, u * sigma, lorentzFwhm);
        }
        return sum / Math.sqrt(2 * Math.PI) / (lorentzFwhm * Math.PI / 2);
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "weak Voigt peaks, 60, 1, 4, 2.4, 200",
        "strong Voigt peaks, 6, 1, 4, 2.4, 30000",
        "a crowd of them, 6, 16, 4, 2.4, 5000",
        "wide Lorentzians, 5, 1, 50, 0, 8000"
    })
    void theErrorOfAnAreaCoversItsWings(
            String scene, int spectra, int count, double lorentzFwhm, double sigma, double area) {
        double[] clean = IntStream.range(0, 600)
                .mapToDouble(x -> IntStream.range(0, count)
                        .mapToDouble(i -> area * voigt(x - 300 - 20 * (i - count / 2.0), lorentzFwhm, sigma))
                        .sum())
                .toArray();
        List<FoundLine> peaks = IntStream.range(0, spectra)
                .mapToObj(s -> find(clean.length, x -> 40 + x / 20 + clean[(int) x] + random.nextGaussian()))
                .flatMap(result -> result.peaks().stream())
                .toList();
        assertThat(peaks).hasSize(spectra * count);
        assertThat(rms(peaks.stream()
                        .mapToDouble(peak -> (peak.power() - area) / peak.powerSigma())
                        .toArray()))
                .as(scene)
                .isBetween(0.3, 2.0);
    }

    @ParameterizedTest
    @CsvSource({"0, 1", "0.003, 1", "0.1, 1", "0.1, 0.27", "5, 1"})
    void countsGiveTheirPeaksAndNoOthers(double background, double unit) {
        for (int trial = 0; trial < 3; trial++) {
            PeakSearch.Result result =
                    find(3000, x -> unit * counted(background + 200 * gaussian(x, 700, 7) + 20 * gaussian(x, 2000, 7)));
            assertThat(result.noise().law()).isEqualTo(Noise.Law.COUNTING);
            assertThat(centres(result)).containsExactly(new double[] {700, 2000}, within(1.2));
            FoundLine strong = result.peaks().get(0);
            double counts = 200 * 7 * GAUSSIAN_AREA;
            assertThat(strong.power() / unit).isCloseTo(counts, within(4 * Math.sqrt(counts)));
            assertThat(strong.powerSigma() / unit).isCloseTo(Math.sqrt(counts), withinPercentage(25));
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {2, 9, 60})
    void anExportThatIsCutToZeroGivesEveryPeak(double fwhm) {
        PeakSearch.Result result = find(2000, x -> {
            double value =
                    1e6 * gaussian(x, 400.3, fwhm) + 400 * gaussian(x, 900, fwhm) + 2e3 * lorentzian(x, 1500, fwhm);
            return value < 100 ? 0 : value;
        });
        assertThat(centres(result)).containsExactly(new double[] {400.3, 900, 1500}, within(0.02));
        assertThat(result.peaks().get(0).power()).isCloseTo(1e6 * fwhm * GAUSSIAN_AREA, withinPercentage(0.1));
        assertThat(result.peaks().get(2).power()).isCloseTo(2e3 * fwhm * Math.PI / 2, withinPercentage(1));
    }

    @Test
    void theDipsOfATransmittanceAreItsLines() {
        PeakSearch.Result result = find(
                1500,
                x -> 1
                        - 3e-5 * x
                        - 0.5 * lorentzian(x, 400, 9)
                        - 0.05 * lorentzian(x, 1000, 9)
                        + 0.003 * random.nextGaussian());
        assertThat(result.dips()).isTrue();
        assertThat(result.opposite()).isEmpty();
        assertThat(centres(result)).containsExactly(new double[] {400, 1000}, within(0.5));
        assertThat(result.peaks().get(0).power()).isCloseTo(0.5 * 9 * Math.PI / 2, withinPercentage(3));
        assertThat(result.baseline()[400]).isCloseTo(0.988, within(0.002));
    }

    @Test
    void aDipAmongPeaksIsNamed() {
        PeakSearch.Result result =
                find(1500, x -> 50 * gaussian(x, 400, 9) - 50 * gaussian(x, 1000, 9) + random.nextGaussian());
        assertThat(centres(result)).containsExactly(new double[] {400}, within(0.5));
        assertThat(result.opposite().orElseThrow()).isCloseTo(1000, within(5));
    }

    @Test
    void aPeakWithATailIsOneLineAtItsCentroid() {
        // A Gaussian, smeared over 40 points with weights that fall by e in every 5.
        double[] weights =
                IntStream.range(0, 40).mapToDouble(j -> Math.exp(-j / 5.0)).toArray();
        double total = Arrays.stream(weights).sum();
        double centroid = 400
                + IntStream.range(0, 40)
                        .mapToDouble(j -> j * weights[j] / total)
                        .sum();
        PeakSearch.Result result = find(
                1000,
                x -> random.nextGaussian()
                        + IntStream.range(0, 40)
                                .mapToDouble(j -> 1000 * weights[j] * gaussian(x, 400 + j, 5))
                                .sum());
        assertThat(result.peaks()).singleElement().satisfies(peak -> {
            assertThat(peak.bin()).isCloseTo(centroid, within(0.2));
            assertThat(peak.peakBin().orElseThrow()).isLessThan(centroid - 1);
            assertThat(peak.power()).isCloseTo(1000 * total * 5 * GAUSSIAN_AREA, withinPercentage(2));
        });
    }

    @Test
    void aShoulderIsALineWithItsOwnArea() {
        PeakSearch.Result result =
                find(1000, x -> 500 * gaussian(x, 400, 10) + 200 * gaussian(x, 408, 10) + random.nextGaussian());
        assertThat(centres(result)).containsExactly(new double[] {400, 408}, within(0.2));
        FoundLine shoulder = result.peaks().get(1);
        assertThat(shoulder.power()).isCloseTo(200 * 10 * GAUSSIAN_AREA, within(4 * shoulder.powerSigma()));
        assertThat(shoulder.powerSigma()).isLessThan(0.05 * shoulder.power());
    }
}
