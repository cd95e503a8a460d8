package ionlines;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.cli.Invocation;
import ionlines.device.Child;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the examples of docs/library.md as they stand there. */
class LibraryExampleTest {
    @TempDir
    Path dir;

    private String printed(String name) throws Exception {
        String page = Files.readString(Path.of("docs/library.md"));
        String code = page.replaceFirst("(?s).*```java([^`]*class " + name + "[^`]*)```.*", "$1");
        List<String> command = new ArrayList<>(Child.program());
        command.set(
                command.size() - 1,
                Files.writeString(dir.resolve(name + ".java"), code).toString());
        try (Child example = new Child(command)) {
            Invocation run = example.finish();
            assertThat(run.status()).as(run.err()).isZero();
            return run.out().replace(',', '.');
        }
    }

    private static double[] after(String word, String text) {
        return Pattern.compile(word + " (-?[0-9.]+)")
                .matcher(text)
                .results()
                .mapToDouble(match -> Double.parseDouble(match.group(1)))
                .toArray();
    }

    @Test
    void theFrameHasItsTwoTones() throws Exception {
        assertThat(after("bin", printed("TwoTones"))).containsExactly(new double[] {100.2, 101.3}, within(0.03));
    }

    @Test
    void theTransientHasItsCloudAndItsIon() throws Exception {
        String text = printed("TwoIons");
        assertThat(after("at", text)).containsExactly(new double[] {12_000, 15_000}, within(1.0));
        assertThat(after("amplitude", text)).containsExactly(new double[] {3, 1}, within(0.1));
        assertThat(after("decay", text)).containsExactly(new double[] {20, 0}, within(1.0));
        assertThat(after("jump", text)).containsExactly(new double[] {80}, within(2.0));
    }
}
