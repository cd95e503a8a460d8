package ionlines.cli;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.Rate;
import ionlines.Seeds;
import ionlines.text.JsonTree;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The example of single ions in a trap, from the simulator to their masses. */
class ChargeDetectionTest {
    private static final String EXAMPLE = "device-config/charge-detection.properties";

    @TempDir
    Path dir;

    private static List<Map<?, ?>> lines(String json) throws IOException {
        return ((List<?>) JsonTree.object(json).get("lines"))
                .stream().<Map<?, ?>>map(line -> (Map<?, ?>) line).toList();
    }

    private static double number(Map<?, ?> line, String field) {
        return Double.parseDouble(((JsonTree.Digits) line.get(field)).text());
    }

    private Invocation analysed(int shots, String... more) {
        Path recording = dir.resolve("ions.sigmf-meta");
        if (!Files.exists(recording)) {
            Invocation.of(
                    "simulate",
                    EXAMPLE,
                    recording,
                    "-srun.frames=" + shots,
                    "-ssimulation.seed=" + Math.abs(Seeds.of(1)));
        }
        return Invocation.of(
                Stream.concat(Stream.of("analyze", recording, "-c", EXAMPLE, "--format=jsonl"), Stream.of(more))
                        .toArray());
    }

    @Test
    void eachSimulatedIonGetsItsChargeItsMassAndItsEvents() throws IOException {
        List<String> lists = analysed(40).out().lines().toList();
        List<Map<?, ?>> truth = lines(Files.readString(dir.resolve("ions.truth.json")));
        assertThat(truth)
                .hasSizeGreaterThan(60)
                .anyMatch(ion -> ion.containsKey("jump_hz"))
                .anyMatch(ion -> ion.containsKey("ends_s"));
        List<Boolean> right = new ArrayList<>();
        for (Map<?, ?> ion : truth) {
            List<Map<?, ?>> lines = lines(lists.get((int) number(ion, "shot")));
            right.add(lines.stream().anyMatch(line -> matches(line, ion) && hasOvertone(line, lines)));
        }
        Rate.share(right, one -> one).assertAtLeast("right", 0.9);
    }

    private static boolean matches(Map<?, ?> line, Map<?, ?> ion) {
        double massU = ion.get("ion").equals("empty") ? 3e6 : 4e6;
        return !line.containsKey("flags")
                && Math.abs(number(line, "frequency_hz") - number(ion, "frequency_hz"))
                        < 5 * number(line, "frequency_sigma_hz")
                && Math.abs(number(line, "charge") - number(ion, "amplitude") / 1e-4) < 4 * number(line, "charge_sigma")
                && Math.abs(number(line, "mass_u") - massU) < 4 * number(line, "mass_u_sigma")
                && isNear(line, ion, "jump_hz", 10)
                && isNear(line, ion, "jump_s", 0.005)
                && isNear(line, ion, "ends_s", 0.001);
    }

    private static boolean isNear(Map<?, ?> line, Map<?, ?> ion, String field, double tolerance) {
        return (line.containsKey(field) && ion.containsKey(field))
                ? Math.abs(number(line, field) - number(ion, field)) < tolerance
                : line.containsKey(field) == ion.containsKey(field);
    }

    private static boolean hasOvertone(Map<?, ?> ion, List<Map<?, ?>> lines) {
        return lines.stream()
                .anyMatch(line -> List.of("overtone").equals(line.get("flags"))
                        && !line.containsKey("charge")
                        && !line.containsKey("mass_to_charge")
                        && Math.abs(number(line, "parent_hz") - number(ion, "frequency_hz")) < 0.1);
    }

    @Test
    void theKeysSwitchOvertonesAndSingleIonsOff() {
        assertThat(analysed(6).out()).contains("overtone");
        assertThat(analysed(6, "-sshot.find-overtones=false").out())
                .contains("\"charge\"")
                .doesNotContain("overtone");
        assertThat(analysed(6, "-sshot.find-single-ions=false").out())
                .contains("\"charge\"")
                .doesNotContain("overtone", "jump_hz", "ends_s");
    }

    @Test
    void aListWithoutMassesSaysWhy() {
        Invocation result = Invocation.of(
                "run",
                "device-config/transient.properties",
                "--format=jsonl",
                "-srun.frames=1",
                "-sshot.length=32768",
                "-smass.references=490 at 219.5 kHz");
        assertThat(result.out()).contains("uncalibrated").doesNotContain("mass_to_charge");
        assertThat(result.err()).contains("the reference at 219500 Hz", "The nearest is at 2192", "mass.tolerance");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "mass.references=25000 at 15 kHz | remove one of the two",
                "mass.constants=5,6e12 | takes A alone",
                "mass.law=icr-two-terms | takes A and B",
                "mass.constants=-1 | A must be above zero",
                "analysis.mode=comb | set analysis.mode = transient"
            })
    void contradictionsAreRefused(String setting, String remedy) {
        Invocation.of("check", EXAMPLE, "-s" + setting).assertRefused(remedy);
    }
}
