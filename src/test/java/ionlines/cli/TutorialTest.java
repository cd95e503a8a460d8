package ionlines.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the commands of docs/tutorial.md as they stand there, and holds the results to the truth that it states. */
class TutorialTest {
    @TempDir
    Path folder;

    private Invocation run(String command) throws IOException {
        return run(command, folder);
    }

    /** The files that a command of the manual writes go into a folder. */
    static Invocation run(String command, Path folder) throws IOException {
        String[] halves = command.split(" > ", -1);
        Invocation result = Invocation.of(Stream.of(halves[0].split(" ", -1))
                .skip(1)
                .map(word -> word.matches("[a-z]\\w*\\.[a-z-]+") ? folder.resolve(word) : word)
                .toArray());
        assertThat(result.status()).as(command + "\n" + result.err()).isZero();
        if (halves.length > 1) {
            Files.writeString(folder.resolve(halves[1]), result.out());
        }
        return result;
    }

    private static void assertTrue(String json, String field, String sigmaField, double truth, double maxSigma) {
        double[] sigmas = Invocation.numbers(json, sigmaField);
        assertThat(sigmas).hasSize(1);
        assertThat(sigmas[0]).isLessThan(maxSigma);
        assertThat(Invocation.numbers(json, field)).containsExactly(new double[] {truth}, within(3 * sigmas[0]));
    }

    @Test
    void leadsFromInjectionsToNamesMassesAndAHalfLife() throws IOException {
        List<String> commands = Files.readAllLines(Path.of("docs/tutorial.md")).stream()
                .filter(line -> line.startsWith("host/ionlines "))
                .toList();
        List<Invocation> results = new ArrayList<>();
        for (String command : commands) {
            results.add(run(command));
        }

        assertThat(results.get(1).out()).contains("7 lines", "72Ge32+ h=125", "81Kr36+ h=125");
        assertThat(results.get(2).out()).contains("8 lines", "300 injections", "72mGe32+ h=125");
        assertTrue(results.get(3).out(), "rest_half_life_s", "rest_half_life_sigma_s", 0.0239, 0.004);
        String masses = run(commands.get(4) + " --format jsonl").out();
        assertTrue(masses, "excitation_kev", "excitation_sigma_kev", 691.4, 4);
        String krypton =
                masses.lines().filter(row -> row.contains("81Kr")).findAny().orElseThrow();
        assertTrue(krypton, "mass_excess_kev", "mass_excess_sigma_kev", -77_696.2, 3);
        String rare = run(commands.get(7) + " --format jsonl")
                .out()
                .lines()
                .filter(row -> row.contains("81Kr"))
                .findAny()
                .orElseThrow();
        assertTrue(rare, "mass_excess_kev", "mass_excess_sigma_kev", -77_696.2, 25);
        assertThat(Invocation.numbers(rare, "ions")).containsExactly(5);
        assertThat(folder.resolve("stack.html")).content().contains("\"courses\":{\"count\":8,");
        assertThat(folder.resolve("first.html")).isNotEmptyFile();
    }
}
