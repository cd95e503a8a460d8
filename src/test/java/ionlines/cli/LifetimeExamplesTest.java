package ionlines.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the examples of docs/tracks.md as they stand there, and holds the results to the truth of their settings. */
class LifetimeExamplesTest {
    @TempDir
    Path folder;

    /** Returns the commands that name an example's files. */
    private static List<String> commands(String example) throws IOException {
        return Files.readAllLines(Path.of("docs/tracks.md")).stream()
                .filter(line -> line.startsWith("host/ionlines ") && line.contains(" " + example + "."))
                .toList();
    }

    private Invocation run(String command) throws IOException {
        return TutorialTest.run(command, folder);
    }

    @Test
    void cooledIonsAreCounted() throws IOException {
        List<String> commands = commands("counting");
        for (String command : commands) {
            run(command);
        }
        double[] trueS = Arrays.stream(Files.readString(folder.resolve("counting.truth.json"))
                        .replaceAll("(?s).*\"ion_decay_times_s\" : \\[([^\\]]*)].*", "$1")
                        .split(","))
                .mapToDouble(Double::parseDouble)
                .filter(endS -> endS > 2)
                .toArray();
        Invocation rows = run(commands.get(2) + " --format jsonl --gamma 2");
        assertThat(rows.numbers("ions")[0]).isCloseTo(trueS.length, withinPercentage(8));
        assertThat(rows.numbers("decays")[0])
                .isCloseTo(
                        (double) Arrays.stream(trueS).filter(endS -> endS < 64).count(), withinPercentage(8));
        assertThat(28.0).isBetween(rows.numbers("half_life_low_s")[0], rows.numbers("half_life_high_s")[0]);
        assertThat(rows.numbers("rest_half_life_low_s")[0])
                .isCloseTo(rows.numbers("half_life_low_s")[0] / 2, withinPercentage(0.1));
        assertThat(rows.numbers("half_life_low_s")[1]).isGreaterThan(300);
        assertThat(folder.resolve("staircase.svg")).content().contains("class=\"staircase\"");
        Invocation each = run(commands.get(3) + " --format jsonl");
        assertThat((double) each.numbers("since_injection_s").length)
                .isCloseTo(rows.numbers("decays")[0], withinPercentage(8));
        assertThat(Arrays.stream(each.numbers("since_injection_s"))).allMatch(sinceS -> sinceS > 1 && sinceS < 64);

        Path lists = folder.resolve("counting.jsonl");
        Invocation.of("lifetime", lists, "--single-ions", "--plot", folder.resolve("a.svg"), "--injection=99")
                .assertRefused("injection 99");
        Invocation.of("lifetime", lists, "--decays").assertRefused("--single-ions");
    }

    @Test
    void aDaughterGivesTheRateOfItsBranch() throws IOException {
        List<String> commands = commands("daughter");
        for (String command : commands) {
            run(command);
        }
        Invocation row = run(commands.get(2) + " --format jsonl");
        assertThat(row.numbers("decay_per_s"))
                .containsExactly(new double[] {0.02773}, within(3 * row.numbers("decay_sigma_per_s")[0]));
        assertThat(row.numbers("partial_decay_per_s"))
                .containsExactly(new double[] {0.00866}, within(3 * row.numbers("partial_decay_sigma_per_s")[0]));
        assertThat(row.numbers("partial_decay_sigma_per_s")[0]).isLessThan(3e-4);

        Path lists = folder.resolve("daughter.jsonl");
        Invocation plain = Invocation.of("lifetime", lists, "--reference=244.9988MHz", "--format=jsonl");
        int last = plain.numbers("mean_injections").length - 2;
        assertThat(plain.numbers("mean_injections")).startsWith(1, 1).endsWith(8, 8);
        assertThat(plain.numbers("mean_decay_per_s")[last])
                .isCloseTo(0.02773, within(3 * plain.numbers("mean_decay_sigma_per_s")[last]));
        assertThat(Invocation.of("lifetime", lists).out()).containsOnlyOnce("mean_half_life_s ");
        Invocation counted = Invocation.of("lifetime", lists, "--single-ions");
        assertThat(counted.out()).contains("area");
        assertThat(counted.err()).contains("cannot be told apart");

        Invocation.of("lifetime", lists, "--parent=245.0003MHz").assertRefused("--daughter");
        Invocation.of("lifetime", lists, "--parent=245.0003MHz", "--daughter=245.0006MHz")
                .assertRefused("--daughter", "no lasting line");
        Invocation.of("lifetime", lists, "--parent=207Tl81+", "--daughter=245.001MHz")
                .assertRefused("--parent", "207Tl81+");
    }
}
