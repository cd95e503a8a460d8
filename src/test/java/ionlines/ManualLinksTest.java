package ionlines;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Follows the manual's links, and those that lead to it from messages, keys, comments and examples. */
class ManualLinksTest {
    private static final Path README = Path.of("README.md");
    private static final Path DOCS = Path.of("docs");
    private static final Pattern LINK = Pattern.compile("]\\((?!https?:)([^)\\s]+)\\)");
    private static final Pattern HEADING = Pattern.compile("(?m)^#+ (.+)");

    /** A page by its path, perhaps after a quoted heading, or a link in the text of a key. */
    private static final Pattern MENTION =
            Pattern.compile("(?:'([^'\n]+)' in )?\\bdocs/([\\w-]+\\.md)|]\\(([\\w-]+\\.md[^)\\s]*)\\)");

    private static List<Path> files(String... roots) throws IOException {
        List<Path> files = new ArrayList<>();
        for (String root : roots) {
            try (Stream<Path> all = Files.walk(Path.of(root))) {
                all.filter(Files::isRegularFile)
                        .filter(file -> !file.toString().matches(".*/(build|__pycache__)/.*"))
                        .forEach(files::add);
            }
        }
        return files;
    }

    private static List<MatchResult> inProse(Pattern pattern, Path page) throws IOException {
        return pattern.matcher(Files.readString(page).replaceAll("(?s)```.*?```", ""))
                .results()
                .toList();
    }

    private static String anchor(String heading) {
        return heading.toLowerCase(Locale.ROOT)
                .replaceAll("[^\\p{L}\\d _-]", "")
                .replace(' ', '-');
    }

    private static boolean resolves(Path from, String link) throws IOException {
        String[] halves = link.split("#", 2);
        Path target = halves[0].isEmpty() ? from : from.resolveSibling(halves[0]);
        if (!Files.exists(target)) {
            return false;
        }
        return halves.length == 1
                || inProse(HEADING, target).stream()
                        .anyMatch(heading -> anchor(heading.group(1)).equals(halves[1]));
    }

    @Test
    void everyLinkOfTheManualResolves() throws IOException {
        List<String> sound = new ArrayList<>();
        List<String> broken = new ArrayList<>();
        for (Path page : files("README.md", "docs")) {
            if (page.toString().endsWith(".md")) {
                for (MatchResult link : inProse(LINK, page)) {
                    (resolves(page, link.group(1)) ? sound : broken).add(page + ": " + link.group(1));
                }
            }
        }
        assertThat(broken).isEmpty();
        assertThat(sound).contains("docs/tutorial.md: #glossary");
    }

    @Test
    void everyPageThatIsNamedElsewhereExists() throws IOException {
        List<String> sound = new ArrayList<>();
        List<String> broken = new ArrayList<>();
        for (Path file : files("src", "host", "device-config", "hdl-interface", ".ci", "pom.xml")) {
            String text = new String(Files.readAllBytes(file), StandardCharsets.ISO_8859_1);
            if (!text.contains(".md")) {
                continue;
            }
            for (MatchResult mention : MENTION.matcher(text).results().toList()) {
                String section = mention.group(1) == null ? "" : "#" + anchor(mention.group(1));
                String link = mention.group(3) == null ? mention.group(2) + section : mention.group(3);
                (resolves(DOCS.resolve("configuration.md"), link) ? sound : broken)
                        .add(file.getFileName() + ": " + link);
            }
        }
        assertThat(broken).isEmpty();
        assertThat(sound)
                .contains(
                        "ForeignFormats.java: recordings.md#other-formats",
                        "SourceKeys.java: stacking.md#unbroken-streams");
    }

    @Test
    void theReadmeLeadsToEveryPage() throws IOException {
        assertThat(inProse(LINK, README).stream().map(link -> Path.of(link.group(1))))
                .containsAll(files("docs").stream()
                        .filter(file -> file.toString().endsWith(".md"))
                        .toList());
    }
}
