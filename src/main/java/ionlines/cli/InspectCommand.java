package ionlines.cli;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import ionlines.text.Words;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Path;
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
    public Integer call() throws IOException {
        Map<String, Object> facts = settings.setup().inspect(file);
        console.print(asJson ? json(facts) : table(facts));
        return 0;
    }

    private static String text(Object value) {
        return value instanceof Double number ? Words.number(number, 15) : value.toString();
    }

    private static String table(Map<String, Object> facts) {
        return facts.entrySet().stream()
                .map(fact -> String.format(Locale.ROOT, "%-20s %s\n", fact.getKey(), text(fact.getValue())))
                .collect(Collectors.joining());
    }

    private static String json(Map<String, Object> facts) throws IOException {
        StringWriter text = new StringWriter();
        try (JsonGenerator json = new JsonFactory().createGenerator(text)) {
            json.writeStartObject();
            for (Map.Entry<String, Object> fact : facts.entrySet()) {
                json.writeFieldName(fact.getKey());
                if (fact.getValue() instanceof String string) {
                    json.writeString(string);
                } else {
                    json.writeRawValue(text(fact.getValue()));
                }
            }
            json.writeEndObject();
        }
        return text + "\n";
    }
}
