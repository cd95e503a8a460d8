package ionlines.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.Seeds;
import ionlines.dsp.Periodogram;
import ionlines.dsp.Window;
import ionlines.injections.UnbrokenBeam;
import ionlines.recording.formats.numpy.NumpyArchive;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StackSpectrogramsTest {
    private static final int COUNT = 50;
    private static final int LENGTH = 256;
    private static final int ROWS = 36;
    private static final double BIN_HZ = (double) UnbrokenBeam.RATE / LENGTH;
    private static final UnbrokenBeam BEAM = new UnbrokenBeam(COUNT, 0.5, UnbrokenBeam.MIXED, 0, Seeds.random(1));

    @TempDir
    Path folder;

    /** Returns an injection's density by time and frequency. */
    private static double[][] spectrogram(int injection, Window window, int averages) {
        double[][] rows = new double[ROWS / averages][];
        Arrays.setAll(rows, row -> {
            Periodogram frame = new Periodogram(LENGTH, averages, window);
            frame.add(
                    BEAM.samples[0],
                    BEAM.samples[1],
                    BEAM.starts[injection] + row * averages * LENGTH,
                    averages * LENGTH);
            return Arrays.stream(frame.power()).map(power -> power / BIN_HZ).toArray();
        });
        return rows;
    }

    private static double[] steps(int count, double first, double step) {
        return IntStream.range(0, count).mapToDouble(i -> first + i * step).toArray();
    }

    /** The arrays as IMP, SciPy and iqtools save them. */
    private static Map<String, Object> arrays(String habit, int injection) {
        double firstHz = UnbrokenBeam.CENTER_HZ - UnbrokenBeam.RATE / 2.0;
        if (habit.equals("edges")) {
            return Map.of(
                    "frequencies", steps(LENGTH + 1, firstHz - BIN_HZ / 2, BIN_HZ),
                    "times", steps(ROWS / 2 + 1, 0, 2 / BIN_HZ),
                    "psd_arrays", spectrogram(injection, Window.HANN, 2));
        }
        double[] hertz = steps(LENGTH, firstHz, BIN_HZ);
        double[] timesS = steps(ROWS, 0.5 / BIN_HZ, 1 / BIN_HZ);
        if (habit.equals("mesh")) {
            return Map.of(
                    "arr_0", Collections.nCopies(ROWS, hertz).toArray(double[][]::new),
                    "arr_1",
                            Arrays.stream(timesS)
                                    .mapToObj(timeS -> steps(LENGTH, timeS, 0))
                                    .toArray(double[][]::new),
                    "arr_2", spectrogram(injection, Window.RECTANGULAR, 1));
        }
        double[][] rows = spectrogram(injection, Window.HANN, 1);
        int[] order =
                IntStream.range(0, LENGTH).map(k -> (k + LENGTH / 2) % LENGTH).toArray();
        return Map.of(
                "f", Arrays.stream(order).mapToDouble(k -> hertz[k]).toArray(),
                "t", timesS,
                "Sxx",
                        Arrays.stream(order)
                                .mapToObj(k -> Arrays.stream(rows)
                                        .mapToDouble(row -> row[k])
                                        .toArray())
                                .toArray(double[][]::new));
    }

    private Path save(String habit) throws IOException {
        Path run = Files.createDirectory(folder.resolve("run"));
        IntStream.range(0, COUNT)
                .forEach(i -> NumpyArchive.write(run.resolve("injection" + i + ".npz"), arrays(habit, i)));
        return run;
    }

    @ParameterizedTest
    @ValueSource(strings = {"edges", "mesh", "columns"})
    void theyGiveTheLinesOfTheirSamples(String habit) throws IOException {
        for (int i = 0; i < COUNT; i++) {
            BEAM.write(folder.resolve("cut/injection" + i + ".cf32"), BEAM.starts[i], BEAM.starts[i] + ROWS * LENGTH);
        }
        Invocation wanted = Invocation.of(
                "stack",
                folder.resolve("cut"),
                "--format=jsonl",
                "-ssource.sample-rate=25000",
                "-ssource.center-frequency=243MHz");
        Invocation found = Invocation.of("stack", save(habit), "--format=jsonl");
        assertThat(found.numbers("frequency_hz")).as(found.err()).hasSize(4);
        for (int line = 0; line < 4; line++) {
            for (String[] field : new String[][] {
                {"frequency_hz", "frequency_sigma_hz"}, {"power", "power_sigma"}, {"decay_per_s", "decay_sigma_per_s"}
            }) {
                assertThat(found.numbers(field[0])[line])
                        .as(field[0])
                        .isCloseTo(wanted.numbers(field[0])[line], within(2 * found.numbers(field[1])[line]));
            }
        }
    }

    @Test
    void partsOfThemMergeAndOddFilesArePassedOver() throws IOException {
        Path run = save("edges");
        NumpyArchive.write(run.resolve("injection60.npz"), arrays("mesh", 0));
        Files.write(
                run.resolve("injection61.npz"), Arrays.copyOf(Files.readAllBytes(run.resolve("injection1.npz")), 9000));
        Invocation whole = Invocation.of("stack", run, "--format=jsonl");
        assertThat(whole.err()).contains("injection60.npz", "injection61.npz");
        assertThat(whole.numbers("passed_over")).containsExactly(2);
        Path parts = Files.createDirectory(folder.resolve("parts"));
        IntStream.of(1, 2)
                .forEach(k -> Invocation.of("stack", run, "--part=" + k + "/2", "--save", parts.resolve(k + ".npz")));
        assertThat(Invocation.of("stack", parts, "--format=jsonl").numbers("frequency_hz"))
                .containsExactly(whole.numbers("frequency_hz"), within(0.1));
    }

    @Test
    void decibelsAndUnevenStepsAreRefusedWithTheirRemedy() {
        Map<String, Object> arrays = new HashMap<>(arrays("edges", 0));
        Path file = folder.resolve("one.npz");
        for (double[] row : (double[][]) arrays.get("psd_arrays")) {
            Arrays.setAll(row, k -> 10 * Math.log10(row[k]));
        }
        NumpyArchive.write(file, arrays);
        Invocation.of("stack", file).assertRefused("one.npz", "spectrum.decibels");
        assertThat(Invocation.of("stack", file, "-sspectrum.decibels=true", "--format=jsonl")
                        .numbers("frequency_hz"))
                .isNotEmpty();
        ((double[]) arrays.get("times"))[5] += 0.01;
        NumpyArchive.write(file, arrays);
        Invocation.of("stack", file).assertRefused("one.npz", "times", "even");
    }
}
