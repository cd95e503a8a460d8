package ionlines.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Holds the program to what every release has promised; see docs/development.md. */
class ReleaseTest {
    private static final Path RELEASES = Path.of("src/test/resources/releases");

    private static void assertKept(String file, Predicate<String> holds) throws IOException {
        List<String> promised = new ArrayList<>();
        try (Stream<Path> releases = Files.list(RELEASES)) {
            for (Path release : releases.filter(Files::isDirectory).toList()) {
                promised.addAll(Files.readAllLines(release.resolve(file)));
            }
        }
        assertThat(promised).isNotEmpty();
        promised.removeAll(Files.readAllLines(RELEASES.resolve("corrected.txt")));
        assertThat(promised.stream().filter(holds.negate()))
                .as("what a release has in %s, and the program no longer", file)
                .isEmpty();
    }

    @Test
    void theLibraryKeepsItsMembers() throws Exception {
        assertKept("library.txt", LibraryFacts.of(Path.of("docs/library.md"))::contains);
    }

    @Test
    void theKeysKeepTheirValuesAndDefaults() throws IOException {
        assertKept("keys.txt", KeyFacts::holds);
    }

    @Test
    void theCommandsKeepTheirOptions() throws IOException {
        assertKept("commands.txt", CommandFacts.all()::contains);
    }

    @Test
    @Timeout(120)
    void theOutputKeepsItsFieldsAndColumns(@TempDir Path folder) throws Exception {
        assertKept("output.txt", OutputFacts.all(folder)::contains);
    }
}
