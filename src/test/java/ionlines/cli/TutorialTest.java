package ionlines.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the commands of docs/tutorial.md, and holds the results to the tables and the truth that it shows. */
class TutorialTest {
    private static final Pattern BLOCK = Pattern.compile("(?s)```(\\w*)\n(.*?)```");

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
        List<String> commands = new ArrayList<>();
        List<Invocation> results = new ArrayList<>();
        List<String> excerpts = new ArrayList<>();
        Matcher block = BLOCK.matcher(Files.readString(Path.of("docs/tutorial.md")));
        while (block.find()) {
            if (block.group(1).equals("sh")) {
                for (String command : block.group(2).lines().toList()) {
                    commands.add(command);
                    results.add(run(command));
                }
            } else {
                excerpts.add(block.group(2));
                String printed = results.get(results.size() - 1).out();
                assertThat(Excerpt.staleRows(block.group(2), printed))
                        .as("rows that are not in%n%s", printed)
                        .isEmpty();
            }
        }

        assertThat(excerpts).hasSize(4);
        assertThat(folder.resolve("beam.sigmf-data")).hasSize(30_000_000);
        assertThat(results.get(1).out()).contains("[partial]");
        assertThat(Invocation.numbers(Files.readString(folder.resolve("stack.jsonl")), "half_life_s"))
                .hasSize(1);
        assertThat(results.get(6).err()).contains("its ions are not named");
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

    @Test
    void anExcerptMayDifferInItsLastDigitAlone() {
        String printed = """
                demo #0  1 line
                     at rest/s      +-     power       +-  method
                        0.0223  0.0027  9.34e-07  1.49e-7  shape  72Ge32+
                """;
        String head = "at rest/s    power       +-  method\n";
        assertThat(Excerpt.staleRows(head + "0.0224  9.33e-7  1.49e-7  shape  72Ge32+", printed))
                .isEmpty();
        for (String row : List.of(
                "0.0226  9.34e-7  1.49e-7  shape  72Ge32+",
                "0.0223  9.34e-7  1.08e-7  shape  72Ge32+",
                "0.0223  9.34e-7   0.0027  shape  72Ge32+",
                "     -  9.34e-7  1.49e-7  shape  72Ge32+",
                "0.0223  9.34e-7  1.49e-7  shape  81Kr36+")) {
            assertThat(Excerpt.staleRows(head + row, printed)).containsExactly(row);
        }
    }
}
