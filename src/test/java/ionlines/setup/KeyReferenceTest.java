package ionlines.setup;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Keeps the table of keys in the manual equal to the declarations. -Dionlines.rewrite=true rewrites it. */
class KeyReferenceTest {
    private static final Path PAGE = Path.of("docs/configuration.md");
    private static final String HEAD = "| Key | Value | Default | Meaning |\n|---|---|---|---|\n";

    @Test
    void theManualListsEveryKey() throws IOException {
        String rows = AllKeys.keys().stream()
                .map(key -> "| `" + key.name() + "` | " + key.type().description() + " | "
                        + (key.fallback().isEmpty() ? "" : "`" + key.fallback() + "`") + " | " + key.help() + " |\n")
                .collect(Collectors.joining());
        String page = Files.readString(PAGE);
        String expected = page.substring(0, page.indexOf(HEAD)) + HEAD + rows;
        if (Boolean.getBoolean("ionlines.rewrite")) {
            Files.writeString(PAGE, expected);
        }
        assertThat(Files.readString(PAGE)).isEqualTo(expected);
    }
}
