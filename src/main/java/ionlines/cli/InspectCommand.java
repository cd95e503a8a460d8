package ionlines.cli;

import ionlines.recording.formats.Recordings;
import ionlines.setup.source.Inputs;
import ionlines.text.JsonTree;
import ionlines.text.Words;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Prints what a recording's headers say. */
@Command(name = "inspect", description = "Describe a recording from its headers alone.")
final class InspectCommand implements Callable<Integer> {
    private final Console console;

    @Parameters(paramLabel = "FILE", description = "The recording.")
    Path file = Path.of("");

    @Option(names = "--json", description = "Print one JSON object.")
    boolean asJson;

    @Mixin
    SettingsOptions settings = new SettingsOptions();

    InspectCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() {
        Map<String, Object> facts = Recordings.facts(file, settings.setup().plan(Inputs::readSettings));
        console.print(asJson ? json(facts) : table(facts));
        return 0;
    }

    private static String text(Object value) {
        if (value instanceof List<?> names) {
            return names.stream().map(name -> Words.plain(name.toString())).collect(Collectors.joining(", "));
        }
        return value instanceof Double number ? Words.number(number, 15) : value.toString();
    }

    private static String table(Map<String, Object> facts) {
        return facts.entrySet().stream()
                .map(fact -> String.format(Locale.ROOT, "%-20s %s\n", fact.getKey(), text(fact.getValue())))
                .collect(Collectors.joining());
    }

    private static String json(Map<String, Object> facts) {
        Map<String, Object> fields = new LinkedHashMap<>(facts);
        fields.replaceAll((name, value) -> value instanceof Double ? new JsonTree.Digits(text(value)) : value);
        return JsonTree.text(fields) + "\n";
    }
}
