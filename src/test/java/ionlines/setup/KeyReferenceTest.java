package ionlines.setup;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.config.Effect;
import ionlines.config.Key;
import ionlines.config.KeyGroup;
import ionlines.release.KeyFacts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Keeps the tables of keys in the manual equal to the declarations. -Dionlines.rewrite=true rewrites it. */
class KeyReferenceTest {
    private static final Path PAGE = Path.of("docs/configuration.md");
    private static final String SECTION = "## Keys\n";
    private static final String HEAD = "| Key | Value | Default | Meaning | Takes effect |\n|---|---|---|---|---|\n";

    private static String row(Key<?> key) {
        return "| `" + key.name() + "` | " + key.type().description() + " | "
                + (key.fallback().isEmpty() ? "" : "`" + key.fallback() + "`") + " | " + key.help() + " | "
                + words(key.effect()) + " |\n";
    }

    private static String words(Effect effect) {
        return switch (effect) {
            case FRAME -> "next frame";
            case GAP -> "after a gap";
            case RESTART -> "at a restart";
        };
    }

    @Test
    void theManualListsEveryKey() throws IOException {
        Map<String, String> topics = new LinkedHashMap<>();
        for (KeyGroup group : AllKeys.groups()) {
            group.keys().forEach(key -> topics.merge(group.title(), row(key), String::concat));
        }
        String contents = topics.keySet().stream()
                .map(title ->
                        "[" + title + "](#" + title.toLowerCase(Locale.ROOT).replace(' ', '-') + ")")
                .collect(Collectors.joining(" ·\n", "\n", "\n"));
        String tables = topics.entrySet().stream()
                .map(topic -> "\n### " + topic.getKey() + "\n\n" + HEAD + topic.getValue())
                .collect(Collectors.joining());
        String page = Files.readString(PAGE);
        String expected = page.substring(0, page.indexOf(SECTION)) + SECTION + contents + tables;
        if (Boolean.getBoolean("ionlines.rewrite")) {
            Files.writeString(PAGE, expected);
        }
        assertThat(Files.readString(PAGE)).isEqualTo(expected);
    }

    @Test
    void everyValueThatTheManualGivesIsTaken() throws IOException {
        assertThat(KeyFacts.of(PAGE))
                .contains("ddc.frequency takes -1 THz", "source.buffer takes 1 ms")
                .allMatch(KeyFacts::holds);
    }

    @Test
    void noKeyIsDeclaredTwice() {
        assertThat(AllKeys.keys()).extracting(Key::name).doesNotHaveDuplicates();
    }
}
