package ionlines.recording;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import ionlines.model.InputException;
import ionlines.text.Json;
import java.io.IOException;
import java.nio.file.Path;

/** Reads the JSON that describes samples in another file. */
public final class JsonSidecar {
    public static final int MAX_BYTES = 16 << 20;

    /** Reads an object whose opening brace has been taken. */
    public interface Reader {
        void read(JsonParser json) throws IOException;
    }

    private JsonSidecar() {}

    public static void parse(Path file, String text, Reader reader) {
        try (JsonParser json = Json.parser(text)) {
            if (json.nextToken() != JsonToken.START_OBJECT) {
                throw new InputException(
                        file + ":1: the metadata must be a JSON object; check that this is the right file");
            }
            reader.read(json);
        } catch (StreamConstraintsException e) {
            throw new InputException(file + ": nested more than " + Json.MAX_DEPTH
                    + " deep, or a value is too long; check that this is the right file");
        } catch (JsonProcessingException e) {
            String line = e.getLocation() == null ? "" : ":" + e.getLocation().getLineNr();
            throw new InputException(file + line + ": not valid JSON; look for a stray comma, a comment or an"
                    + " unquoted word, or copy the file again");
        } catch (IOException e) {
            throw InputException.of(file, "read", e);
        }
    }

    /** Takes the numbers and strings of an object, up to its end. */
    public static HeaderFields scalars(JsonParser json, HeaderFields fields) throws IOException {
        while (json.nextToken() == JsonToken.FIELD_NAME) {
            String name = json.currentName();
            JsonToken value = json.nextToken();
            if (value.isScalarValue() && value != JsonToken.VALUE_NULL) {
                fields.put(name, json.getText());
            }
            json.skipChildren();
        }
        return fields;
    }
}
