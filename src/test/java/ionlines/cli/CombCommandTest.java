package ionlines.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CombCommandTest {
    @TempDir
    Path folder;

    private static double pulses(double turns) {
        return Math.exp(-2.7726 * Math.pow(Math.IEEEremainder(turns - 0.27, 0.5) / 0.02, 2));
    }

    /** Masses of 100 and 64 at one pickup, with a γ of 0.27. */
    private Invocation analyze(Object... options) throws IOException {
        Random random = new Random(1);
        Path file = Files.writeString(
                folder.resolve("shot.csv"),
                IntStream.range(0, 20_000)
                        .mapToObj(n -> n + "e-7,"
                                + (pulses(0.00513 * n) + 0.5 * pulses(0.0064125 * n) + 0.05 * random.nextGaussian()))
                        .collect(Collectors.joining("\n", "time,volts\n", "\n")));
        return Invocation.of(
                Stream.concat(Stream.of("analyze", file, "--format=jsonl", "-sanalysis.mode=comb"), Stream.of(options))
                        .toArray());
    }

    @Test
    void aGammaThatTheDataContradictFlagsTheList() throws IOException {
        Invocation wrong = analyze("-scomb.gamma=0.25");
        assertThat(wrong.out()).contains("\"flags\":[\"misfit\"]");
        assertThat(wrong.numbers("frequency_hz")).containsExactly(new double[] {51_300, 64_125}, within(0.5));
        assertThat(analyze("-scomb.gamma=0.27").out()).contains("chimera").doesNotContain("misfit");
    }

    @Test
    void theAreaOfAPulseCountsInPeriods() throws IOException {
        assertThat(analyze().numbers("pulse_area")).containsExactly(new double[] {0.0213, 0.01065}, within(0.0005));
    }

    @Test
    void withAReferenceTheSpectrumHasAMassAxis() throws IOException {
        Path curves = folder.resolve("curves.csv");
        Path plot = folder.resolve("plot.svg");
        analyze(
                "-smass.references=100 at 51.3 kHz",
                "-sanalysis.bands=58..70 kHz, 45..55 kHz",
                "--curves",
                curves,
                "--plot",
                plot);
        List<String> rows = Files.readAllLines(curves);
        assertThat(rows.get(0)).isEqualTo("x,y,mass_to_charge");
        double[] top = rows.stream()
                .skip(1)
                .map(row -> Arrays.stream(row.split(",", -1))
                        .mapToDouble(Double::parseDouble)
                        .toArray())
                .filter(row -> row[0] > 58e3)
                .max(Comparator.comparingDouble(row -> row[1]))
                .orElseThrow();
        assertThat(top[2]).isCloseTo(64, within(0.03));
        String svg = Files.readString(plot);
        assertThat(svg).contains("mass to charge", "lines: 2").doesNotContain("NaN");
        // The markers come by rising frequency, and so by falling mass.
        double[] places = Pattern.compile("class=.line. d=.M([\\d.]+)")
                .matcher(svg)
                .results()
                .mapToDouble(match -> Double.parseDouble(match.group(1)))
                .toArray();
        assertThat(places[0]).isGreaterThan(places[1] + 800);
    }
}
