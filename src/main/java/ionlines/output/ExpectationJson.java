package ionlines.output;

import com.fasterxml.jackson.core.JsonGenerator;
import ionlines.model.Expectation;
import java.io.IOException;
import java.util.List;

/** The candidates and their curve, as the status page and the report read them. */
public final class ExpectationJson {
    private ExpectationJson() {}

    /** Writes the field {@code candidates}, with a name and a mass to charge for each. */
    public static void writeCandidates(JsonGenerator json, List<Expectation.Candidate> candidates) throws IOException {
        json.writeArrayFieldStart("candidates");
        for (Expectation.Candidate candidate : candidates) {
            json.writeStartArray();
            json.writeString(candidate.name());
            json.writeNumber(candidate.massToCharge());
            json.writeEndArray();
        }
        json.writeEndArray();
    }

    /** Writes the field {@code expected}. */
    public static void writeCurve(JsonGenerator json, Expectation expectation) throws IOException {
        json.writeObjectFieldStart("expected");
        json.writeBooleanField("calibrated", expectation.calibrated());
        json.writeArrayFieldStart("curve");
        for (Expectation.Point point : expectation.curve()) {
            json.writeStartArray();
            json.writeNumber(point.massToCharge());
            json.writeNumber(point.revolutionHz());
            json.writeNumber((float) point.reachHz());
            json.writeEndArray();
        }
        json.writeEndArray();
        json.writeEndObject();
    }
}
