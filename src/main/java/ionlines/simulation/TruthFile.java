package ionlines.simulation;

import com.fasterxml.jackson.core.JsonGenerator;
import ionlines.model.InputException;
import ionlines.text.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Writes the simulator's true lines as JSON. */
public final class TruthFile {
    private TruthFile() {}

    public static void write(List<Map<String, Object>> lines, Path file) {
        try (JsonGenerator json = Json.generator(Files.newBufferedWriter(file))) {
            json.useDefaultPrettyPrinter().writeStartObject();
            json.writeNumberField("v", 1);
            json.writeArrayFieldStart("lines");
            for (Map<String, Object> line : lines) {
                write(line, json);
            }
            json.writeEndArray();
            json.writeEndObject();
        } catch (IOException e) {
            throw InputException.of(file, "write", e);
        }
    }

    private static void write(Map<String, Object> line, JsonGenerator json) throws IOException {
        json.writeStartObject();
        for (Map.Entry<String, Object> field : line.entrySet()) {
            json.writeFieldName(field.getKey());
            if (field.getValue() instanceof double[] values) {
                json.writeArray(values, 0, values.length);
            } else if (field.getValue() instanceof int[] values) {
                json.writeArray(values, 0, values.length);
            } else {
                json.writeObject(field.getValue());
            }
        }
        json.writeEndObject();
    }
}
