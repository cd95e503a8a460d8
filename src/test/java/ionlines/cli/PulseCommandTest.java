package ionlines.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.hipparchus.special.Erf;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PulseCommandTest {
    @TempDir
    Path folder;

    @Test
    void eachTraceGetsItsEdgeAndNoiseGetsNone() throws IOException {
        Random random = new Random(2);
        double[] heights = {-1, 0, 0.5};
        Path file = Files.writeString(
                folder.resolve("traces.csv"),
                IntStream.range(0, 1200)
                        .mapToObj(n -> {
                            int i = n % 400;
                            double pulse = Erf.erfc((150 - i) / 10.0 / Math.sqrt(2)) * Erf.erfc((i - 260) / 40.0) / 4;
                            return n + "e-9," + (heights[n / 400] * pulse + 0.01 * random.nextGaussian());
                        })
                        .collect(Collectors.joining("\n", "time,volts\n", "\n")));
        Invocation run = Invocation.of("pulse", file, "--format=jsonl", "-sshot.length=400");
        assertThat(run.numbers("trace")).as(run.err()).containsExactly(0, 1, 2);
        // An edge of error-function shape takes 2.563 σ from 10% to 90%.
        assertThat(run.numbers("fall_s")).containsExactly(new double[] {25.6e-9, 25.6e-9}, within(2.5e-9));
        assertThat(run.numbers("onset_s")).containsExactly(new double[] {134e-9, 134e-9}, within(1.5e-9));
        assertThat(run.numbers("height")).containsExactly(new double[] {-1, 0.5}, within(0.04));
    }

    @Test
    void complexSamplesAreRefused() {
        Invocation.withInput(new byte[800], "pulse", "-", "-ssource.format=cf32_le", "-ssource.sample-rate=1e6")
                .assertRefused("real samples");
    }
}
