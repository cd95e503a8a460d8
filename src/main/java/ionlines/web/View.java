package ionlines.web;

import com.fasterxml.jackson.core.JsonGenerator;
import ionlines.model.Expectation;
import ionlines.model.LineList;
import ionlines.model.Spectrum;
import ionlines.output.ExpectationJson;
import ionlines.text.Json;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.stream.IntStream;

/** A list with the spectrum that it came from. */
record View(LineList list, byte[] json, Spectrum spectrum) {
    long seq() {
        return list.seq();
    }

    int bins() {
        return spectrum.curve().length;
    }

    /**
     * Returns a window of the curves, as the lowest and highest bin of each column, so that no peak is lost. The
     * candidates are left out if the page has those of this id.
     */
    String json(Window window, OptionalLong candidatesId) {
        int[] shown = extremes(window.of(spectrum.firstHz(), spectrum.binHz(), bins()));
        return Json.object(out -> {
            out.writeFieldName("list");
            out.writeRawValue(new String(json, StandardCharsets.UTF_8));
            out.writeStringField("kind", spectrum.kind().name().toLowerCase(Locale.ROOT));
            out.writeNumberField("first_hz", spectrum.firstHz());
            out.writeNumberField("bin_hz", spectrum.binHz());
            out.writeNumberField("bins", bins());
            out.writeFieldName("shown");
            out.writeArray(shown, 0, shown.length);
            write(out, "curve", spectrum.curve(), shown);
            write(out, "model", spectrum.model(), shown);
            if (list.expectation().isPresent()) {
                Expectation expectation = list.expectation().get();
                ExpectationJson.writeCurve(out, expectation);
                long id = Integer.toUnsignedLong(expectation.candidates().hashCode());
                out.writeNumberField("candidates_id", id);
                if (!candidatesId.equals(OptionalLong.of(id))) {
                    ExpectationJson.writeCandidates(out, expectation.candidates());
                }
            }
        });
    }

    private int[] extremes(Window.Bins bins) {
        IntStream.Builder shown = IntStream.builder();
        double[] curve = spectrum.curve();
        for (int c = 0; c < bins.columns(); c++) {
            int start = bins.start(c);
            int lowest = start;
            int highest = start;
            for (int k = start; k < bins.start(c + 1); k++) {
                lowest = curve[k] < curve[lowest] ? k : lowest;
                highest = curve[k] > curve[highest] ? k : highest;
            }
            shown.add(Math.min(lowest, highest));
            if (lowest != highest) {
                shown.add(Math.max(lowest, highest));
            }
        }
        return shown.build().toArray();
    }

    private static void write(JsonGenerator out, String name, double[] values, int[] shown) throws IOException {
        out.writeArrayFieldStart(name);
        for (int i = 0; i < shown.length && values.length > 0; i++) {
            float value = (float) values[shown[i]];
            out.writeNumber(Float.isFinite(value) ? value : 0);
        }
        out.writeEndArray();
    }
}
