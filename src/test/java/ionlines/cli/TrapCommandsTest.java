package ionlines.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import ionlines.PublicData;
import ionlines.recording.Recorded;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class TrapCommandsTest {
    private static final String TRANSIENT = "-sanalysis.mode=transient";

    @TempDir
    Path dir;

    private static Invocation histone(String... more) {
        Stream<Object> args = Stream.of(
                "analyze",
                PublicData.file("fticr/histone.fid"),
                "--format=jsonl",
                TRANSIENT,
                "-ssource.format=ri32_le",
                "-ssource.sample-rate=1071428.571");
        return Invocation.of(Stream.concat(args, Stream.of(more)).toArray());
    }

    private static long near(double[] values, double wanted, double tolerance) {
        return Arrays.stream(values)
                .filter(value -> Math.abs(value - wanted) <= tolerance)
                .count();
    }

    @Test
    void histoneHasOneLinePerPeak() {
        Invocation result = histone();
        double[] lines = result.numbers("frequency_hz");
        for (double peak : new double[] {221_303.51, 219_210.87, 220_252.22, 222_364.88, 219_136.75, 221_227.99}) {
            assertThat(near(lines, peak, 1)).as("at %s", peak).isEqualTo(1);
            assertThat(near(lines, peak, 4)).as("around %s", peak).isEqualTo(1);
        }
        assertThat(IntStream.range(1, lines.length).filter(i -> lines[i] - lines[i - 1] < 0.2))
                .as("doubles")
                .isEmpty();

        List<String> each = List.of(result.out().split("\\{\"frequency_hz", -1));
        List<String> strong = each.stream()
                .skip(1)
                .filter(line -> Invocation.numbers(line, "snr_db")[0] > 45)
                .toList();
        assertThat(strong).hasSizeGreaterThan(50);
        assertThat(strong.stream().filter(line -> line.contains("\"flags\"")).count())
                .as("strong lines that are flagged")
                .isLessThan(strong.size() / 5);
        assertThat(result.numbers("peak_hz")).hasSameSizeAs(lines);
    }

    @Test
    void aQuarterOfHistoneStillGivesTheIsotopes() {
        String first = histone("-sshot.length=131072", "-sanalysis.bands=218..220 kHz")
                .out()
                .lines()
                .findFirst()
                .orElseThrow();
        for (double peak : new double[] {218_989, 219_063, 219_137, 219_211, 219_285}) {
            assertThat(near(Invocation.numbers(first, "frequency_hz"), peak, 2))
                    .as("at %s", peak)
                    .isEqualTo(1);
        }
    }

    @Test
    void aspirinHasTheVendorsPeaks() {
        Path plot = dir.resolve("aspirin.svg");
        double[] lines = Invocation.of(
                        "analyze",
                        PublicData.file("nmr/aspirin.fid"),
                        "--format=jsonl",
                        "--plot",
                        plot,
                        TRANSIENT,
                        "-ssource.format=ci32_be",
                        "-ssource.sample-rate=4789.272",
                        "-ssource.skip=80",
                        "-ssource.center-frequency=2250.975")
                .numbers("frequency_hz");
        for (double ppm : new double[] {
            8.0532, 8.0475, 8.0271, 8.0214, 7.5548, 7.5490, 7.5032, 7.4974, 7.0817, 7.0783, 7.0548, 7.0513, 2.2937
        }) {
            assertThat(near(lines, ppm * 300.13, 0.002 * 300.13))
                    .as("at %s", ppm)
                    .isPositive();
        }
        assertThat(plot).content().contains("class=\"absorption\"", "FFT magnitude");
    }

    @Test
    void aRealLineComesOnceAtItsFullAmplitudeFromShotsInFiles() throws IOException {
        SplittableRandom random = new SplittableRandom(1);
        List<Object> args = new ArrayList<>(
                List.of("analyze", "--format=jsonl", TRANSIENT, "-ssource.sample-rate=1000", "-sshot.averages=4"));
        for (int file = 0; file < 4; file++) {
            double[] samples = IntStream.range(0, 2000)
                    .mapToDouble(n -> 0.1
                            + 0.5 * Math.exp(-1.5e-3 * n) * Math.cos(2 * Math.PI * 0.12345 * n + 1)
                            + 0.01 * random.nextGaussian())
                    .toArray();
            args.add(Files.write(dir.resolve(file + ".rf64"), Recorded.encode("rf64_le", samples)));
        }
        Invocation run = Invocation.of(args.toArray());
        assertThat(run.numbers("averages")).containsExactly(4);
        assertThat(run.numbers("frequency_hz")).containsExactly(new double[] {123.45}, within(1e-3));
        assertThat(run.numbers("amplitude")[0]).isCloseTo(0.5, within(0.003));
        assertThat(run.numbers("phase_rad")[0]).isCloseTo(1, within(0.005));
        assertThat(run.numbers("decay_per_s")[0]).isCloseTo(1.5, within(0.01));
        assertThat(run.numbers("power")[0]).isCloseTo(0.125 * (1 - Math.exp(-6)) / 6, withinPercentage(0.5));

        args.add(Files.write(dir.resolve("short.rf64"), new byte[800]));
        Invocation.of(args.toArray()).assertRefused("short.rf64: differs from");
    }

    @ParameterizedTest
    @CsvSource({"transient, 490.0558, 1", "comb, 131.9036, 2"})
    void theShippedTrapsGiveTheirLinesLiveAndRecorded(String mode, double referenceMass, int power) throws IOException {
        String config = "device-config/" + mode + ".properties";
        Path meta = dir.resolve("trap.sigmf-meta");
        assertThat(Invocation.of("simulate", config, meta, "-srun.frames=1").status())
                .isZero();
        double[] truth = Invocation.numbers(Files.readString(dir.resolve("trap.truth.json")), "frequency_hz");
        double referenceHz = mode.equals("comb") ? 100e3 : 219_211;
        for (Invocation run : List.of(
                Invocation.of("run", config, "--format=jsonl", "-srun.frames=1"),
                Invocation.of("analyze", meta, "-c", config, "--format=jsonl", "--plot", dir.resolve("trap.svg")))) {
            assertThat(run.numbers("frequency_hz")).containsExactly(truth, within(1.0));
            assertThat(run.numbers("mass_to_charge"))
                    .containsExactly(
                            Arrays.stream(truth)
                                    .map(hertz -> referenceMass * Math.pow(referenceHz / hertz, power))
                                    .toArray(),
                            within(0.003));
            assertThat(run.out()).contains("\"mode\":\"" + mode + "\"").doesNotContain("gap");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"transient", "comb"})
    void badShotsGetAFlagOrAnError(String mode) {
        Function<double[], Invocation> run = samples -> Invocation.withInput(
                Recorded.encode("rf32_le", samples),
                "analyze",
                "-",
                "--format=jsonl",
                "-sanalysis.mode=" + mode,
                "-ssource.format=rf32_le",
                "-ssource.sample-rate=1e6");
        double[] samples = new double[5000];
        assertThat(run.apply(samples).out()).contains("[\"silent\"]", "\"lines\":[]");
        Arrays.fill(samples, 0.25);
        assertThat(run.apply(samples).numbers("frequency_hz")).isEmpty();
        samples[9] = Double.NaN;
        assertThat(run.apply(samples).out()).contains("\"gap\"", "\"lines\":[]");
        run.apply(new double[20]).assertRefused("too short");
    }

    @Test
    void aClippedTransientHasNoHarmonics() {
        SplittableRandom random = new SplittableRandom(1);
        double[] samples = IntStream.range(0, 8000)
                .mapToDouble(n -> 1.5 * Math.exp(-5e-4 * n) * Math.cos(0.3 * n) + 1e-3 * random.nextGaussian())
                .toArray();
        Invocation run = Invocation.withInput(
                Recorded.encode("ri16_le", samples),
                "analyze",
                "-",
                "--format=jsonl",
                TRANSIENT,
                "-ssource.format=ri16_le",
                "-ssource.sample-rate=1000");
        assertThat(run.out()).contains("[\"clipped\"]");
        assertThat(run.numbers("frequency_hz")).containsExactly(new double[] {300 / (2 * Math.PI)}, within(0.05));
    }

    @Test
    void settingsThatDoNotFitTheModeAreRefused() {
        Invocation.of(
                        "check",
                        "device-config/comb.properties",
                        "-sddc.decimation=2",
                        "-sanalysis.bands=20..30 MHz",
                        "-smass.law=icr-two-terms")
                .assertRefused("ddc.decimation", "outside the usable", "two references");
        Invocation.of("check", "device-config/hackrf.properties", "-sanalysis.mode=comb")
                .assertRefused("needs real samples", "shot.length is not set");
    }
}
