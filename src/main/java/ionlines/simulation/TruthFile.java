package ionlines.simulation;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import ionlines.model.InputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Writes the simulator's true lines as JSON. */
public final class TruthFile {
    private TruthFile() {}

    public static void write(List<TrueLine> lines, Path file) {
        try (JsonGenerator json = new JsonFactory().createGenerator(Files.newBufferedWriter(file))) {
            json.useDefaultPrettyPrinter().writeStartObject();
            json.writeNumberField("v", 1);
            json.writeArrayFieldStart("lines");
            for (TrueLine line : lines) {
                write(line, json);
            }
            json.writeEndArray();
            json.writeEndObject();
        } catch (IOException e) {
            throw InputException.of(file, "write", e);
        }
    }

    private static void write(TrueLine line, JsonGenerator json) throws IOException {
        json.writeStartObject();
        json.writeStringField("ion", line.ion());
        json.writeNumberField("harmonic", line.harmonic());
        json.writeNumberField("revolution_hz", line.revolutionHz());
        json.writeNumberField("frequency_hz", line.frequencyHz());
        json.writeNumberField("fwhm_hz", line.fwhmHz());
        json.writeNumberField("power", line.power());
        if (Double.isFinite(line.halfLifeS())) {
            json.writeNumberField("half_life_s", line.halfLifeS());
        }
        if (!line.decayTimesS().isEmpty()) {
            double[] timesS =
                    line.decayTimesS().stream().mapToDouble(Double::doubleValue).toArray();
            json.writeFieldName("decay_times_s");
            json.writeArray(timesS, 0, timesS.length);
        }
        json.writeEndObject();
    }
}
