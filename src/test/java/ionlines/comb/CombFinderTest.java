package ionlines.comb;

import static ionlines.comb.Bunches.RATE_HZ;
import static ionlines.comb.Bunches.THREE_PICKUPS;
import static ionlines.comb.Bunches.XENON;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import ionlines.Rate;
import ionlines.Seeds;
import ionlines.dsp.Fft;
import ionlines.linalg.Matrices;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CombFinderTest {
    private static final double[][] ONE = {{131.904, 1}};
    private static final List<Double> CENTRE = List.of(0.0);

    private static double resolvingPower(CombLine line) {
        return line.frequency() / 2 / line.fwhm();
    }

    private static void assertFrequencies(List<CombLine> lines, double[][] species) {
        assertThat(lines.stream()
                        .mapToDouble(line -> line.frequency() * RATE_HZ)
                        .toArray())
                .containsExactly(
                        Stream.of(species)
                                .mapToDouble(ion -> Bunches.hertz(ion[0]))
                                .toArray(),
                        within(2.0));
    }

    @ParameterizedTest
    @CsvSource({"0, 6250", "0.1, 6875", "0.5, 9375", "0.9, 11875"})
    void theResolvingPowerIsThatOfEquation25(double start, double expected) {
        List<CombLine> lines = Bunches.lines(Bunches.signals(ONE, CENTRE, 5e-3, 0, 0, 0), Bunches.comb(CENTRE, start));
        assertFrequencies(lines, ONE);
        assertThat(resolvingPower(lines.get(0))).isCloseTo(expected, withinPercentage(10));
    }

    @Test
    void risingWeightsGiveAThirdMore() {
        List<CombLine> lines =
                Bunches.lines(Bunches.signals(ONE, CENTRE, 5e-3, 0, 0, 0), new Comb(0.25, CENTRE, 0, 0.004, true));
        assertThat(resolvingPower(lines.get(0))).isCloseTo(6250 * 4 / 3.0, withinPercentage(10));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 1, 15})
    void xenonGivesItsIsotopesAndNothingElse(double noise) {
        List<CombLine> lines = Bunches.lines(
                Bunches.signals(XENON, THREE_PICKUPS, 8e-3, 3e-5, noise, 1), Bunches.comb(THREE_PICKUPS, 0.1));
        assertFrequencies(lines, XENON);
        for (int i = 0; i < XENON.length; i++) {
            assertThat(resolvingPower(lines.get(i))).isGreaterThanOrEqualTo(5000);
            assertThat(lines.get(i).amplitude() / lines.get(2).amplitude())
                    .isCloseTo(XENON[i][1] / XENON[2][1], within(0.05));
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 3})
    void aMixtureWithFrequenciesInWholeRatiosGivesItsFundamentalsOnly(int pickups) {
        double[][] mixture = {{200, 10}, {144, 6}, {128, 8}, {80, 4}, {50, 10}, {32, 5}, {20, 7}};
        List<Double> offsets = THREE_PICKUPS.subList(0, pickups);
        assertFrequencies(
                Bunches.lines(Bunches.signals(mixture, offsets, 3e-3, 0, 2, 1), Bunches.comb(offsets, 0.1)), mixture);
    }

    /** At the higher noise, a plain transform shows the rare isotopes at a few times its noise. */
    @ParameterizedTest
    @CsvSource({"3, 0", "3, 0.3", "1, 0"})
    void theRareIsotopesOfXenonAreFoundAndNoGhosts(int pickups, double noise) {
        double[][] all = Stream.concat(Stream.of(XENON), Stream.of(new double[][] {{125.904, 0.089}, {123.906, 0.095}}))
                .toArray(double[][]::new);
        List<Double> offsets = THREE_PICKUPS.subList(0, pickups);
        List<CombLine> lines = Bunches.lines(
                Bunches.signals(all, offsets, 8e-3, 3e-5, noise, Seeds.of(1)),
                new Comb(0.25, offsets, 0.1, 0.004, false, Comb.Known.OFFSETS));
        assertFrequencies(lines, all);
        for (int i = 0; i < all.length; i++) {
            double area = 0.02 * all[i][1];
            assertThat(lines.get(i).area())
                    .isCloseTo(area, within(0.005 * area + 4 * lines.get(i).areaSigma()));
        }
    }

    @Test
    void aBunchThatSpreadsKeepsItsAreaWhateverItsSpeed() {
        double[][] signals = Bunches.signals(new double[][] {{200, 1}}, THREE_PICKUPS, 2e-3, 0, 0.01, Seeds.of(1));
        double[][] spreading = Bunches.signals(new double[][] {{61, 1}}, THREE_PICKUPS, 2e-3, 3e-4, 0, 0);
        IntStream.range(0, signals.length).forEach(c -> Matrices.addScaled(signals[c], 1, spreading[c]));
        List<CombLine> lines = Bunches.lines(signals, Bunches.comb(THREE_PICKUPS, 0.1));
        assertThat(lines).hasSize(2).allSatisfy(line -> assertThat(line.area()).isCloseTo(0.02, withinPercentage(2)));
        assertThat(lines.get(1).amplitude()).isLessThan(0.55 * lines.get(0).amplitude());
    }

    @Test
    void pulsesMayPointDown() {
        double[][] signals = Bunches.signals(new double[][] {{131.904, -1}}, THREE_PICKUPS, 1e-3, 0, 0.1, 1);
        assertFrequencies(Bunches.lines(signals, Bunches.comb(THREE_PICKUPS, 0.1)), ONE);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.1, 1})
    void errorsAreHonestAndNoiseGivesNoLines(double noise) {
        double[][] ion = {{131, 1}};
        Comb comb = Bunches.comb(THREE_PICKUPS, 0.1);
        double height = Bunches.lines(Bunches.signals(ion, THREE_PICKUPS, 1e-3, 0, 0, 0), comb)
                .get(0)
                .amplitude();
        List<CombLine> lines = IntStream.range(0, 100)
                .parallel()
                .mapToObj(seed -> Bunches.lines(Bunches.signals(ion, THREE_PICKUPS, 1e-3, 0, noise, seed), comb))
                .flatMap(List::stream)
                .toList();
        List<CombLine> right = lines.stream()
                .filter(line -> Math.abs(line.frequency() * RATE_HZ - Bunches.hertz(131)) < 20)
                .toList();
        assertThat(right).hasSize(100);
        assertThat(lines).hasSizeLessThanOrEqualTo(103);
        double frequencyPull = Math.sqrt(right.stream()
                        .mapToDouble(line ->
                                Math.pow((line.frequency() - Bunches.hertz(131) / RATE_HZ) / line.frequencySigma(), 2))
                        .sum()
                / 100);
        double heightPull = Math.sqrt(right.stream()
                        .mapToDouble(line -> Math.pow((line.amplitude() - height) / line.amplitudeSigma(), 2))
                        .sum()
                / 100);
        Rate.mean(right, line -> Math.pow((line.area() - 0.02) / line.areaSigma(), 2), line -> 1)
                .root()
                .assertNear("pull of the area", 1.05, 0.25);
        assertThat(new double[] {frequencyPull, heightPull})
                .containsExactly(new double[] {1.025, 1.025}, within(0.225));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theHarmonicSumEqualsTheDirectSum(boolean rising) {
        Comb comb = new Comb(0.25, THREE_PICKUPS, 0.1, 0.01, rising);
        double[] signal = Bunches.signals(XENON, THREE_PICKUPS, 2e-3, 0, 0, 0)[1];
        double mean = Arrays.stream(signal).average().orElseThrow();
        HarmonicSum sum =
                new HarmonicSum(signal, mean, comb, 1, 100, new Fft(HarmonicSum.transformLength(signal.length, comb)));
        for (double hertz = 98e3; hertz < 102e3; hertz += 7) {
            assertThat(sum.at(hertz / RATE_HZ))
                    .isCloseTo(
                            DirectSum.at(signal, mean, comb, 1, hertz / RATE_HZ).mean(), within(0.02 * XENON[2][1]));
        }
    }
}
