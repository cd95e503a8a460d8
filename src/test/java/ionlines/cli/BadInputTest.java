package ionlines.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.recording.Recorded;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(120)
class BadInputTest {
    @TempDir
    Path dir;

    private Invocation analyze(String datatype, double[] values, String... more) throws IOException {
        Path file = Files.write(dir.resolve("samples.bin"), Recorded.encode(datatype, values));
        Stream<Object> args = Stream.of(
                "analyze", file, "--format=jsonl", "-ssource.format=" + datatype, "-ssource.sample-rate=1000");
        return Invocation.of(Stream.concat(args, Stream.of(more)).toArray());
    }

    /** Interleaved tones at 123.4 Hz and 141 Hz, in a little noise. */
    private static double[] tones(double first, double second, int samples) {
        SplittableRandom random = new SplittableRandom(1);
        return IntStream.range(0, 2 * samples)
                .mapToDouble(i -> {
                    int n = i / 2;
                    double quarter = i % 2 * Math.PI / 2;
                    return first * Math.cos(2 * Math.PI * 0.1234 * n - quarter)
                            + second * Math.cos(2 * Math.PI * 0.141 * n - quarter)
                            + 1e-3 * random.nextGaussian();
                })
                .toArray();
    }

    @Test
    void emptyInput() throws IOException {
        analyze("cf32_le", new double[0]).assertRefused("samples.bin: the file is empty");
        Invocation.of("analyze", "-", "-ssource.format=ci8", "-ssource.sample-rate=1")
                .assertRefused("standard input: empty");
    }

    @Test
    void tooShortInput() throws IOException {
        analyze("cf32_le", tones(1, 0, 20)).assertRefused("samples.bin: too short");
        analyze("cf32_le", tones(1, 0, 5000), "-sspectrum.length=8192")
                .assertRefused("5000 samples for a segment of 8192");
        Invocation.withInput(new byte[200], "analyze", "-", "-ssource.format=ci8", "-ssource.sample-rate=1")
                .assertRefused("too short");
    }

    @Test
    void allZeroInput() throws IOException {
        Invocation run = analyze("ci16_le", new double[20_000]);
        assertThat(run.numbers("frequency_hz")).isEmpty();
        assertThat(run.out()).contains("[\"silent\"]");
        assertThat(run.err()).contains("all samples are zero");
    }

    @Test
    void notANumber() throws IOException {
        double[] values = tones(0.5, 0, 32_768);
        values[10_001] = Double.NaN;
        values[30_000] = 1e38;
        Invocation some = analyze("cf32_le", values);
        assertThat(some.numbers("frequency_hz")).containsExactly(new double[] {123.4}, within(1e-3));
        assertThat(some.out()).contains("[\"gap\"]", "\"lost_samples\":2,");

        Arrays.fill(values, Double.NaN);
        Invocation all = analyze("cf32_le", values);
        assertThat(all.numbers("lost_samples")).containsExactly(32_768);
        assertThat(all.out()).contains("\"gap\"", "\"lines\":[]");
    }

    @ParameterizedTest
    @CsvSource({"1.01, 0", "1.5, 0", "30, 0", "0.55, 0.55", "2, 2"})
    void clippingIsFlaggedAndItsProductsAreNotLines(double first, double second) throws IOException {
        Invocation run = analyze("ci16_le", tones(first, second, 65_536));
        assertThat(run.out()).contains("[\"clipped\"]");
        assertThat(run.numbers("frequency_hz"))
                .containsExactly(second == 0 ? new double[] {123.4} : new double[] {123.4, 141}, within(0.05));
    }

    @Test
    void aFrameTooLargeForMemory() throws IOException {
        analyze("cf32_le", tones(1, 0, 100), "-sspectrum.length=16777216", "-sspectrum.averages=100000")
                .assertRefused("MiB of memory", "lower spectrum.length");
    }

    @Test
    void problemsOfValuesAndOfTheSourceComeTogether() throws IOException {
        Path file = Files.writeString(
                dir.resolve("a.properties"),
                "source.type = simulator\nspectrum.lenght = 5\nanalysis.bands = 9..10 MHz\nddc.frequency = 1 GHz\n");
        Invocation.of("check", file)
                .assertRefused(
                        "a.properties:2: unknown key",
                        "spectrum.length",
                        "a.properties:3: analysis.bands",
                        "a.properties:4: ddc.frequency");
    }

    @Test
    void missingThingsAreNamed() throws IOException {
        Invocation.of("analyze", dir.resolve("absent.tiq")).assertRefused("absent.tiq: cannot read: no such file");
        Invocation.of("analyze", Files.writeString(dir.resolve("notes.txt"), "hello"))
                .assertRefused("set source.format");
        Invocation.of("analyze", Files.write(dir.resolve("a.cf32"), new byte[800]))
                .assertRefused("set source.sample-rate");
        Invocation.of("run", Files.writeString(dir.resolve("a.properties"), ""))
                .assertRefused("source.type is not set");
        Invocation.of("analyze", dir.resolve("a.cf32"), "--plot", dir.resolve("a.cf32"))
                .assertRefused("ends in .svg");
        Invocation.of().assertRefused("Usage");
    }
}
