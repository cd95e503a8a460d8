package ionlines.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import ionlines.recording.Recorded;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Ions in a linear trap, in a shot of 100 ms. */
class TransientCommandsTest {
    private static final double RATE_HZ = 50_000;

    @TempDir
    Path dir;

    private static Invocation analyze(DoubleUnaryOperator volts, Object... more) {
        SplittableRandom random = new SplittableRandom(1);
        double[] samples = IntStream.range(0, 5000)
                .mapToDouble(n -> volts.applyAsDouble(n / RATE_HZ) + 0.1 * random.nextGaussian())
                .toArray();
        Stream<Object> args = Stream.of(
                "analyze",
                "-",
                "--format=jsonl",
                "-sanalysis.mode=transient",
                "-ssource.format=rf32_le",
                "-ssource.sample-rate=" + RATE_HZ);
        return Invocation.withInput(
                Recorded.encode("rf32_le", samples),
                Stream.concat(args, Stream.of(more)).toArray());
    }

    private static double ion(double t, double startHz, double hzPerS) {
        return Math.cos(2 * Math.PI * (startHz + hzPerS * t / 2) * t + 1);
    }

    @Test
    void anIonThatDriftsByTwentyHertzHasItsAmplitude() {
        assertThat(analyze(t -> ion(t, 13_000, 200)).numbers("amplitude"))
                .containsExactly(new double[] {1}, within(0.03));
    }

    @Test
    void anIonThatDriftsAndIsLostIsOneLine() {
        Invocation run = analyze(t -> t < 0.07 ? ion(t, 13_000, 200) : 0);
        assertThat(run.numbers("frequency_hz")).containsExactly(new double[] {13_000}, within(0.2));
        assertThat(run.numbers("amplitude")[0]).isCloseTo(1, withinPercentage(3));
        assertThat(run.numbers("phase_rad")[0]).isCloseTo(1, within(0.03));
        assertThat(run.numbers("drift_hz_per_s")[0]).isCloseTo(200, within(5.0));
        assertThat(run.numbers("peak_hz")[0]).isCloseTo(13_007, within(0.1));
        assertThat(run.numbers("ends_s")[0]).isCloseTo(0.07, within(2e-4));
        assertThat(run.numbers("power")[0]).isCloseTo(0.35, withinPercentage(3));
        assertThat(run.out()).doesNotContain("misfit");
    }

    @Test
    void massesHoldWhenOnlyTheStrongLineShowsTheCommonDrift() {
        Invocation run =
                analyze(t -> ion(t, 13_000, 26) + 0.03 * ion(t, 10_000, 20), "-smass.references=100 at 13 kHz");
        assertThat(run.numbers("drift_hz_per_s")).hasSize(1);
        // The weak line is measured 1 Hz above its start, which is 0.013 in mass.
        assertThat(run.numbers("mass_to_charge")).containsExactly(new double[] {130, 100}, within(0.006));
    }

    @Test
    void theCurvesHoldTheModelAndTheAbsorptionSpectrum() throws IOException {
        Path file = dir.resolve("curves.csv");
        analyze(t -> 2 * Math.exp(-50 * t) * ion(t, 13_000, 0), "-sanalysis.bands=12.9..13.1 kHz", "--curves", file);
        List<String> text = Files.readAllLines(file);
        assertThat(text.get(0)).isEqualTo("x,y,model,absorption");
        List<double[]> rows = text.stream()
                .skip(1)
                .map(row -> Arrays.stream(row.split(",", -1))
                        .mapToDouble(Double::parseDouble)
                        .toArray())
                .toList();
        assertThat(rows.stream().max(Comparator.comparingDouble(row -> row[2])).orElseThrow()[2])
                .isCloseTo(2 * (1 - Math.exp(-5)) / 5, withinPercentage(2));
        assertThat(rows).allSatisfy(row -> {
            double detuning = 2 * Math.PI * (row[0] - 13_000) * 0.1;
            assertThat(row[2]).isCloseTo(row[1], within(0.01));
            assertThat(row[3]).isCloseTo(2 * 5 / (25 + detuning * detuning), within(0.01));
        });
    }
}
