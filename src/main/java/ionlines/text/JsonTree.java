package ionlines.text;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** JSON as maps, lists, strings, booleans and numbers, which keep their digits. Nulls are left out. */
public final class JsonTree {

    /** A number as it was written. */
    public record Digits(String text) {}

    private JsonTree() {}

    /** Reads text that holds one object and nothing else. */
    public static Map<String, Object> object(String text) throws IOException {
        try (JsonParser parser = Json.parser(text)) {
            Map<String, Object> object = parser.nextToken() == JsonToken.START_OBJECT ? fields(parser) : null;
            if (object == null || parser.nextToken() != null) {
                throw new IOException("not one JSON object");
            }
            return object;
        }
    }

    private static Map<String, Object> fields(JsonParser parser) throws IOException {
        Map<String, Object> fields = new LinkedHashMap<>();
        while (parser.nextToken() == JsonToken.FIELD_NAME) {
            String name = parser.currentName();
            if (parser.nextToken() != JsonToken.VALUE_NULL) {
                fields.put(name, value(parser));
            }
        }
        return fields;
    }

    private static Object value(JsonParser parser) throws IOException {
        JsonToken token = parser.currentToken();
        if (token == JsonToken.START_ARRAY) {
            List<Object> items = new ArrayList<>();
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                if (parser.currentToken() != JsonToken.VALUE_NULL) {
                    items.add(value(parser));
                }
            }
            return items;
        }
        if (token == JsonToken.START_OBJECT) {
            return fields(parser);
        }
        return token.isNumeric()
                ? new Digits(parser.getText())
                : token.isBoolean() ? parser.getBooleanValue() : parser.getText();
    }

    public static String text(Map<String, ?> object) {
        return Json.object(json -> writeFields(json, object));
    }

    public static void writeFields(JsonGenerator json, Map<?, ?> object) throws IOException {
        for (Map.Entry<?, ?> field : object.entrySet()) {
            json.writeFieldName(String.valueOf(field.getKey()));
            write(json, field.getValue());
        }
    }

    private static void write(JsonGenerator json, Object value) throws IOException {
        if (value instanceof Map<?, ?> object) {
            json.writeStartObject();
            writeFields(json, object);
            json.writeEndObject();
        } else if (value instanceof List<?> items) {
            json.writeStartArray();
            for (Object item : items) {
                write(json, item);
            }
            json.writeEndArray();
        } else if (value instanceof Digits digits) {
            json.writeNumber(digits.text());
        } else {
            json.writeObject(value);
        }
    }
}
