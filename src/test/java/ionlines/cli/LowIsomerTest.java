package ionlines.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** From samples to the energy of an isomer whose line is a shoulder on its ground state's; see docs/verification.md. */
class LowIsomerTest {
    private static final String RING = "src/test/rigs/low-isomer.properties";

    @ParameterizedTest
    @CsvSource({"1, 512, 4", "2, 512, 4", "1, auto, 6", "2, auto, 6"})
    void anIsomer100KevAboveItsGroundStateIsRecovered(
            int seed, String length, double mostSigmaKev, @TempDir Path folder) {
        Path recording = folder.resolve("injections.sigmf-meta");
        Invocation.of("simulate", RING, recording, "--set=simulation.seed=" + seed);
        Invocation stack =
                Invocation.of("stack", recording, "-c", RING, "--set=stack.length=" + length, "--format=jsonl");
        assertThat(stack.numbers("injections")).containsExactly(100);
        Invocation masses = Invocation.withInput(
                stack.out().getBytes(StandardCharsets.UTF_8), "masses", "-", "-c", RING, "--format=jsonl");
        assertThat(masses.out()).contains("{\"ion\":\"72mGe32+\",\"role\":\"unknown\"");
        double sigmaKev = masses.numbers("excitation_sigma_kev")[0];
        assertThat(sigmaKev).isLessThan(mostSigmaKev);
        assertThat(masses.numbers("excitation_kev")[0]).isCloseTo(100, within(3 * sigmaKev));
    }
}
