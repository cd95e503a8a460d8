package ionlines.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.Seeds;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PenningCommandTest {
    @TempDir
    Path folder;

    /** A tank of 70 Hz at 700 kHz with a dip of 2 Hz, in decibels. */
    private Invocation spectrum(String heading, String dips) throws IOException {
        SplittableRandom random = Seeds.random(1);
        Path file = Files.writeString(
                folder.resolve("trap.csv"),
                IntStream.range(-400, 400)
                        .mapToObj(k -> {
                            double susceptance = k / 4.0 / 35 - 1 / (k / 4.0 - 10.3);
                            double level = 10 * Math.log10(1 + 100 / (1 + susceptance * susceptance));
                            return (700e3 + k / 4.0) + "," + (level - 90 + 0.3 * random.nextGaussian());
                        })
                        .collect(Collectors.joining("\n", "Frequency (Hz)," + heading + "\n", "\n")));
        return Invocation.of(
                "spectrum", file, "--format=jsonl", "-sdetection.dips=" + dips, "-sdetection.false-alarms=1e-4");
    }

    @Test
    void aTraceInDecibelsGivesItsDipWithItsWidth() throws IOException {
        Invocation run = spectrum("Level (dBm)", "resonator");
        assertThat(run.out()).contains("\"flags\":[]", "\"method\":\"dip\"");
        assertThat(run.numbers("frequency_hz")).containsExactly(new double[] {700_010.3}, within(0.05));
        assertThat(run.numbers("fwhm_hz")).containsExactly(new double[] {2}, within(0.15));
        assertThat(run.numbers("fwhm_sigma_hz")).containsExactly(new double[] {0.03}, within(0.02));
    }

    @Test
    void withoutTheKeyItIsFlaggedAndTheOldValuesStand() throws IOException {
        assertThat(spectrum("Level (dBm)", "auto").out()).contains("\"flags\":[\"resonator\"]");
        assertThat(spectrum("Level (dBm)", "off").out()).contains("\"lines\"").doesNotContain("resonator", "\"dip\"");
    }

    @Test
    void valuesThatAreNoPowersAreRefused() throws IOException {
        assertThat(spectrum("Level", "resonator").err()).contains("trap.csv", "spectrum.decibels = true");
    }
}
