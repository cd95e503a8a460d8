package ionlines;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.cli.Invocation;
import ionlines.device.Child;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the example of docs/library.md as it stands there. */
class LibraryExampleTest {
    @Test
    void theExampleFindsItsTwoTones(@TempDir Path dir) throws Exception {
        String page = Files.readString(Path.of("docs/library.md"));
        Path source =
                Files.writeString(dir.resolve("TwoTones.java"), page.replaceFirst("(?s).*?```java(.*?)```.*", "$1"));
        List<String> command = new ArrayList<>(Child.program());
        command.set(command.size() - 1, source.toString());
        try (Child example = new Child(command)) {
            Invocation run = example.finish();
            assertThat(run.status()).as(run.err()).isZero();
            assertThat(run.out()
                            .lines()
                            .mapToDouble(line ->
                                    Double.parseDouble(line.substring(4, 11).replace(',', '.')))
                            .toArray())
                    .containsExactly(new double[] {100.2, 101.3}, within(0.03));
        }
    }
}
