package ionlines.decay;

import static ionlines.decay.Transients.LENGTH;
import static ionlines.decay.Transients.RATE_HZ;
import static ionlines.decay.Transients.TABLE_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import ionlines.dsp.BandLimitedDecimator;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TransientFinderTest {
    /** The Cramér-Rao bounds of Table 1's frequencies with the paper's noise, by rising frequency. */
    private static final double[] BOUNDS_HZ = {0.52e-3, 0.45e-3, 0.35e-3, 0.39e-3, 0.13e-3, 2.0e-3};

    private static double rms(List<List<DampedLine>> shots, ToDoubleFunction<List<DampedLine>> error) {
        return Math.sqrt(shots.stream()
                .mapToDouble(shot -> Math.pow(error.applyAsDouble(shot), 2))
                .average()
                .orElseThrow());
    }

    @Test
    void tableOneComesBackWithoutNoiseAmongOtherLines() {
        SplittableRandom random = new SplittableRandom(1);
        double[][] all = Stream.concat(
                        Stream.of(TABLE_1), IntStream.range(0, 48).mapToObj(i ->
                                new double[] {-150 + 6.25 * i + random.nextDouble(), 0.05, 0.3, 7 * i}))
                .sorted(Comparator.comparingDouble(line -> line[0]))
                .toArray(double[][]::new);
        List<DampedLine> lines = Transients.lines(Transients.record(all, LENGTH, RATE_HZ, 0, 0), 0.01, true);
        assertThat(Transients.hertz(lines, LENGTH, RATE_HZ)).containsExactly(Transients.column(all, 0), within(1e-6));
        assertThat(lines.stream().mapToDouble(DampedLine::amplitude).toArray())
                .containsExactly(Transients.column(all, 2), within(1e-4));
    }

    @Test
    void withThePapersNoiseTheErrorsAreAtTheBoundAndHonest() {
        List<List<DampedLine>> shots = IntStream.range(0, 200)
                .parallel()
                .mapToObj(seed -> Transients.lines(Transients.record(TABLE_1, LENGTH, RATE_HZ, 0.5, seed), 0.01, true))
                .filter(lines -> lines.size() == 6)
                .toList();
        double hzPerBin = RATE_HZ / LENGTH;
        assertThat(shots.stream()
                        .filter(shot -> IntStream.range(0, 6)
                                .allMatch(j -> Math.abs(shot.get(j).bin() * hzPerBin - TABLE_1[j][0]) < 5e-3)))
                .hasSizeGreaterThanOrEqualTo(180);
        for (int index = 0; index < 6; index++) {
            int j = index;
            double[] truth = TABLE_1[j];
            assertThat(rms(shots, shot -> shot.get(j).bin() * hzPerBin - truth[0]))
                    .isLessThan(1.3 * BOUNDS_HZ[j]);
            assertThat(List.of(
                            rms(
                                    shots,
                                    shot -> (shot.get(j).bin() - truth[0] / hzPerBin)
                                            / shot.get(j).binSigma()),
                            rms(
                                    shots,
                                    shot -> (shot.get(j).decay() - truth[1] / hzPerBin)
                                            / shot.get(j).decaySigma()),
                            rms(
                                    shots,
                                    shot -> (shot.get(j).amplitude() - truth[2])
                                            / shot.get(j).amplitudeSigma()),
                            rms(
                                    shots,
                                    shot -> (shot.get(j).phaseRad() - Math.toRadians(truth[3]))
                                            / shot.get(j).phaseSigmaRad())))
                    .allSatisfy(pull -> assertThat(pull).isBetween(0.8, 1.25));
        }
    }

    @Test
    void errorsStayHonestFarAboveTheNoise() {
        List<List<DampedLine>> shots = IntStream.range(0, 100)
                .parallel()
                .mapToObj(seed -> Transients.lines(Transients.record(TABLE_1, LENGTH, RATE_HZ, 2e-3, seed), 0.01, true))
                .filter(lines -> lines.size() == 6)
                .toList();
        assertThat(shots).hasSizeGreaterThanOrEqualTo(95);
        assertThat(rms(
                        shots,
                        shot -> (shot.get(3).bin() - TABLE_1[3][0] * LENGTH / RATE_HZ)
                                / shot.get(3).binSigma()))
                .isBetween(0.8, 1.25);
    }

    @ParameterizedTest
    @CsvSource({"64, 0.1", "524, 0.1", "8192, 0.1", "2048, 0.01"})
    void noiseKeepsToTheFalseAlarmRate(int length, double rate) {
        int lines = IntStream.range(0, 600)
                .parallel()
                .map(seed -> Transients.lines(Transients.record(new double[0][], length, 1, 1, seed), rate, true)
                        .size())
                .sum();
        assertThat((double) lines).isLessThanOrEqualTo(600 * rate + 2 * Math.sqrt(600 * rate));
    }

    @ParameterizedTest
    @CsvSource({"0, 0, 1e-6", "0, 100, 1e-6", "0.1, 0, 0.02", "0.1, 200, 0.02"})
    void twoUndampedTonesHalfABinApartAreResolved(double sigma, double degrees, double toleranceHz) {
        double[][] record =
                Transients.record(new double[][] {{12, 0, 1, 0}, {12.1, 0, 1, degrees}}, 524, 100, sigma, 1);
        assertThat(Transients.hertz(Transients.lines(record, 0.01, true), 524, 100))
                .containsExactly(new double[] {12, 12.1}, within(toleranceHz));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.2, 0.35, 0.5, 2, 20})
    void aLineOfAnyWidthIsFoundOnce(double decayPerS) {
        double[][] record = Transients.record(
                new double[][] {{20, decayPerS, 3, 0}, {21.3, 0.02, 0.2, 0}}, LENGTH, RATE_HZ, 0.5, 2);
        List<DampedLine> lines = Transients.lines(record, 0.01, true);
        assertThat(lines).hasSize(2);
        assertThat(lines.get(0).decay())
                .isCloseTo(decayPerS * LENGTH / RATE_HZ, within(4 * lines.get(0).decaySigma()));
    }

    @ParameterizedTest
    @CsvSource({"128, 15, 0.02", "128, 15, 0.2", "128, 28, 0.02", "64, 8, 0.1"})
    void aNoiseFreeSumOfExponentialsComesBackWhole(int length, int count, double mostDecayPerSample) {
        SplittableRandom random = new SplittableRandom(count);
        for (int trial = 0; trial < 3; trial++) {
            double[][] modes = IntStream.range(0, count)
                    .mapToObj(j -> new double[] {
                        (j + random.nextDouble(0.2, 0.8)) / count - 0.5,
                        random.nextDouble(mostDecayPerSample),
                        random.nextDouble(0.2, 1),
                        random.nextDouble(360)
                    })
                    .toArray(double[][]::new);
            List<DampedLine> lines = Transients.lines(Transients.record(modes, length, 1, 0, 0), 0.01, true);
            assertThat(Transients.hertz(lines, length, 1)).containsExactly(Transients.column(modes, 0), within(1e-8));
            assertThat(lines.stream().mapToDouble(DampedLine::amplitude).toArray())
                    .containsExactly(Transients.column(modes, 2), within(1e-6));
        }
    }

    @Test
    void senselessArgumentsAreRefused() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> new TransientFinder.Range(0.2, 0.1))
                .withMessageContaining("range");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Transients.lines(new double[2][64], 0, true))
                .withMessageContaining("falseAlarms");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Transients.lines(new double[][] {new double[64], new double[63]}, 0.01, true))
                .withMessageContaining("as long as re");
    }

    @Test
    void aLineIsFoundOnceWhereverTheSeamsFall() {
        double[][] lines = IntStream.range(0, 300)
                .mapToObj(i -> new double[] {-2000 + 13.01 * i, 2, 1, 11 * i})
                .toArray(double[][]::new);
        List<DampedLine> found = Transients.lines(Transients.record(lines, 4096, 4096, 0.3, 3), 0.01, true);
        assertThat(Transients.hertz(found, 4096, 4096)).containsExactly(Transients.column(lines, 0), within(0.05));
    }

    @Test
    void diagonalizationAloneFindsTheLines() {
        double[][] record = Transients.record(TABLE_1, LENGTH, RATE_HZ, 1e-3, 4);
        assertThat(Transients.hertz(Transients.lines(record, 0.01, false), LENGTH, RATE_HZ))
                .containsExactly(Transients.column(TABLE_1, 0), within(1e-4));
    }

    @Test
    void bandLimitedDecimationKeepsABandAndNothingElse() {
        double[][] record = Transients.record(new double[][] {{103, 0, 2, 90}, {300, 0, 5, 0}}, 1000, 1000, 0, 0);
        double[] signal = new BandLimitedDecimator(record[0], record[1]).signal(90, 20);
        for (int m = 0; m < 20; m++) {
            assertThat(signal[2 * m]).isCloseTo(-2 * Math.sin(2 * Math.PI * 3 * m / 20), within(1e-10));
            assertThat(signal[2 * m + 1]).isCloseTo(2 * Math.cos(2 * Math.PI * 3 * m / 20), within(1e-10));
        }
    }

    @Property(seed = "7", tries = 100)
    void anyRecordGivesFiniteFigures(@ForAll @IntRange(min = 32, max = 700) int length, @ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        double[][] lines = Stream.generate(() -> new double[] {
                    random.nextInt(-20, 20) / 40.0,
                    random.nextBoolean() ? 0 : Math.exp(random.nextDouble(-8, 3)),
                    Math.exp(random.nextDouble(-9, 0)),
                    0
                })
                .limit(random.nextInt(1, 12))
                .toArray(double[][]::new);
        double[][] record = Transients.record(lines, length, 1, random.nextBoolean() ? 0 : 1e-3, seed);
        assertThat(Transients.lines(record, 0.01, random.nextBoolean())).allSatisfy(line -> {
            assertThat(line.bin()
                            + line.decay()
                            + line.phaseRad()
                            + line.powerSigma()
                            + line.decaySigma()
                            + line.amplitudeSigma()
                            + line.phaseSigmaRad())
                    .isFinite();
            assertThat(List.of(line.binSigma(), line.snr())).allMatch(value -> value > 0 && Double.isFinite(value));
        });
    }
}
