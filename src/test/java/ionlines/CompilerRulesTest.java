package ionlines;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The JVM passes over a rule that matches nothing, so a renamed method would lose its rule unnoticed. */
class CompilerRulesTest {
    private static final Pattern TARGET = Pattern.compile("^\\w+ +(ionlines\\.\\S+)::(\\S+)");

    private static String regex(String pattern) {
        return Stream.of(pattern.split("\\*", -1)).map(Pattern::quote).collect(Collectors.joining(".*"));
    }

    @Test
    void everyRuleNamesAMethodThatExists() throws IOException {
        List<String> methods = LayerTest.PRODUCT.stream()
                .flatMap(type -> type.getCodeUnits().stream())
                .map(method -> method.getOwner().getName() + "::" + method.getName())
                .toList();
        List<String> rules = Files.readAllLines(Path.of("host/compiler-rules")).stream()
                .filter(line -> !line.startsWith("#") && line.contains("ionlines"))
                .toList();
        assertThat(rules).isNotEmpty().allSatisfy(rule -> {
            Matcher target = TARGET.matcher(rule);
            assertThat(target.find()).as("has the form COMMAND CLASS::METHOD").isTrue();
            Pattern wanted = Pattern.compile(regex(target.group(1)) + "::" + regex(target.group(2)));
            assertThat(methods.stream().anyMatch(wanted.asMatchPredicate()))
                    .as("matches a method")
                    .isTrue();
        });
    }
}
