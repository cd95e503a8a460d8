package ionlines.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import ionlines.PublicData;
import ionlines.recording.Recorded;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class CommandsTest {
    private static final String DEMO = "device-config/demo.properties";
    private static final double[] TABLE_II_HZ = DoubleStream.of(
                    -889.936, -671.156, -484.043, -298.668, -294.784, 134.779, 392.689, 615.069, 835.203)
            .map(kilohertz -> 243.2e6 + 1e3 * kilohertz)
            .toArray();

    @TempDir
    Path dir;

    @Test
    void theDemoShowsTheLinesOfChensTable() {
        Invocation run = Invocation.of("run", DEMO, "--format=jsonl", "-srun.frames=1");
        assertThat(run.numbers("frequency_hz")).containsExactly(TABLE_II_HZ, within(150.0));
        assertThat(run.numbers("duration_s")[0]).isLessThan(0.5);
        assertThat(run.out()).contains("\"flags\":[\"simulated\"]");
        assertThat(run.err()).contains("Kernels: vector");
    }

    @Test
    void aSimulatedRecordingGivesItsTrueLinesWithinTheirErrors() throws IOException {
        Path meta = dir.resolve("ring.sigmf-meta");
        assertThat(Invocation.of("simulate", DEMO, meta, "-srun.frames=12").status())
                .isZero();
        String truth = Files.readString(dir.resolve("ring.truth.json"));
        Invocation run = Invocation.of("analyze", meta, "-c", DEMO, "--format=jsonl");
        for (String[] fields : new String[][] {{"frequency_hz", "frequency_sigma_hz"}, {"power", "power_sigma"}}) {
            double[] expected = Invocation.numbers(truth, fields[0]);
            double[] found = run.numbers(fields[0]);
            double[] sigma = run.numbers(fields[1]);
            assertThat(found).hasSize(12 * 9);
            double squares = IntStream.range(0, found.length)
                    .mapToDouble(i -> Math.pow((found[i] - expected[i % 9]) / sigma[i], 2))
                    .sum();
            assertThat(Math.sqrt(squares / found.length)).as(fields[0]).isBetween(0.8, 1.25);
        }
    }

    @ParameterizedTest
    @CsvSource({"protons.tiq, ''", "protons-truncated.tiq, '\"truncated\"'"})
    void theProtonsAreOneLine(String name, String flags) {
        Path plot = dir.resolve("protons.svg");
        Invocation run =
                Invocation.of("analyze", PublicData.file("schottky/" + name), "--format=jsonl", "--plot", plot);
        assertThat(run.numbers("frequency_hz")).containsExactly(new double[] {244_778_900 + 218}, within(150.0));
        assertThat(run.numbers("power")[0]).isCloseTo(7.97e-6, withinPercentage(10));
        assertThat(run.numbers("fwhm_hz")[0]).isCloseTo(2.355 * 2964, withinPercentage(10));
        assertThat(run.numbers("snr_db")[0]).isCloseTo(38.5, within(1.5));
        assertThat(run.out()).contains("\"flags\":[" + flags + "]").hasLineCount(1);
        assertThat(run.err().contains("is truncated")).isEqualTo(!flags.isEmpty());
        assertThat(plot).content().contains("class=\"line\"");
    }

    @ParameterizedTest
    @ValueSource(ints = {128, 256, 1024, 4096, 102_400})
    void withoutAHeaderTheSkirtsGiveNoLines(int length) {
        Invocation run = Invocation.of(
                "analyze",
                PublicData.file("schottky/protons.cf32"),
                "-ssource.sample-rate=390625",
                "-sspectrum.length=" + length,
                "--format=jsonl");
        assertThat(run.numbers("frequency_hz")).containsExactly(new double[] {218}, within(150.0));
    }

    @Test
    void inspectTellsWhatIsReallyThere() {
        Invocation run = Invocation.of("inspect", PublicData.file("schottky/protons-truncated.tiq"), "--json");
        assertThat(run.out())
                .contains(
                        "\"format\":\"tiq\"",
                        "\"sample_rate_hz\":390625,",
                        "\"center_frequency_hz\":244778900,",
                        "\"samples\":102400,",
                        "\"channels\":1,",
                        "\"start\":\"2014-08-01T08:33:15.978272700Z\"");
    }

    @ParameterizedTest
    @CsvSource({"1, ''", "5, 10.2 MHz", "16, 10.21 MHz"})
    void aRealToneOnStandardInputIsOneLineOfItsPower(int decimation, String centre) {
        SplittableRandom random = new SplittableRandom(1);
        double[] samples = IntStream.range(0, 200_000)
                .mapToDouble(i -> 0.2 * Math.cos(2 * Math.PI * 0.212345 * i) + 0.01 * random.nextGaussian())
                .toArray();
        Invocation run = Invocation.withInput(
                Recorded.encode("ri16_le", samples),
                "analyze",
                "-",
                "--format=jsonl",
                "-ssource.format=ri16_le",
                "-ssource.sample-rate=1 MS/s",
                "-ssource.center-frequency=10 MHz",
                "-sddc.decimation=" + decimation,
                "-sddc.frequency=" + centre);
        assertThat(run.numbers("frequency_hz")).containsExactly(new double[] {10_212_345}, within(0.2));
        assertThat(run.numbers("power")[0]).isCloseTo(0.02, withinPercentage(0.3));
    }

    @Test
    void whatCheckPrintsIsTheSameConfiguration() throws IOException {
        Invocation first = Invocation.of("check", DEMO, "-sanalysis.bands=242.8..243 MHz", "-sddc.decimation=2");
        assertThat(first.out())
                .contains(
                        "spectrum.window = hann",
                        "# resolution: 305.176 Hz per bin",
                        "# usable span: 242700000..243700000 Hz");
        assertThat(Invocation.of("check", Files.writeString(dir.resolve("again.properties"), first.out()))
                        .out())
                .isEqualTo(first.out());
    }

    @Test
    void aProgressBarShowsOnATerminalOnlyAndLeavesNoTrace() {
        for (boolean terminal : new boolean[] {true, false}) {
            ByteArrayOutputStream err = new ByteArrayOutputStream();
            AtomicLong clockNs = new AtomicLong();
            Console console = new Console(
                    InputStream.nullInputStream(),
                    OutputStream.nullOutputStream(),
                    new PrintStream(err, true, StandardCharsets.UTF_8),
                    terminal);
            try (ProgressBar bar = new ProgressBar(console, clockNs::get)) {
                bar.show(0.1);
                clockNs.set(3_000_000_000L);
                bar.show(0.5);
            }
            assertThat(err.toString(StandardCharsets.UTF_8))
                    .isEqualTo(
                            terminal ? "\r[" + "#".repeat(15) + "-".repeat(15) + "]  50%  3 s left\033[K\r\033[K" : "");
        }
    }

    @Test
    void theSpeedTrialNeedsNoDeviceAndFindsItsStandInsTones() {
        Invocation check = Invocation.of("check", "device-config/hackrf.properties", "--speed");
        assertThat(check.status()).as(check.err()).isZero();
        assertThat(check.out())
                .containsPattern("stand-in for the HackRF, with 20(\\.\\d)? lines")
                .contains("times real time", "# headroom: ");
    }

    @Test
    void helpersDoNotChangeTheLists() {
        List<String> outputs = Stream.of(0, 3)
                .map(helpers -> Invocation.of(
                        "run",
                        DEMO,
                        "--format=jsonl",
                        "-ssimulation.paced=false",
                        "-srun.frames=8",
                        "-sanalysis.helpers=" + helpers))
                .map(run -> run.out().replaceAll("\"(time|run)\":\"[^\"]*\"", ""))
                .toList();
        assertThat(outputs.get(0).lines()).hasSize(8);
        assertThat(outputs.get(1)).isEqualTo(outputs.get(0));
    }
}
