package ionlines.web;

import com.fasterxml.jackson.core.JsonGenerator;
import ionlines.model.Spectrum;
import ionlines.text.Json;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.stream.IntStream;

/** A list with the spectrum that it came from. */
record View(byte[] json, Spectrum spectrum) {
    private static final int MAX_COLUMNS = 2000;

    /** Returns a range of the curves, as the lowest and highest bin of each column, so that no peak is lost. */
    String json(double fromHz, double toHz, double columns) {
        int bins = spectrum.curve().length;
        int from = (int) Math.max(0, Math.min(bins, Math.floor((fromHz - spectrum.firstHz()) / spectrum.binHz())));
        int to = (int) Math.max(from, Math.min(bins, Math.ceil((toHz - spectrum.firstHz()) / spectrum.binHz()) + 1));
        int[] shown = extremes(from, to, (int) Math.ceil((to - from) / Math.max(1, Math.min(MAX_COLUMNS, columns))));
        return Json.object(out -> {
            out.writeFieldName("list");
            out.writeRawValue(new String(json, StandardCharsets.UTF_8));
            out.writeStringField("kind", spectrum.kind().name().toLowerCase(Locale.ROOT));
            out.writeNumberField("first_hz", spectrum.firstHz());
            out.writeNumberField("bin_hz", spectrum.binHz());
            out.writeNumberField("bins", bins);
            out.writeFieldName("shown");
            out.writeArray(shown, 0, shown.length);
            write(out, "curve", spectrum.curve(), shown);
            write(out, "model", spectrum.model(), shown);
        });
    }

    private int[] extremes(int from, int to, int perColumn) {
        IntStream.Builder shown = IntStream.builder();
        double[] curve = spectrum.curve();
        for (int start = from; start < to; start += perColumn) {
            int lowest = start;
            int highest = start;
            for (int k = start; k < Math.min(to, start + perColumn); k++) {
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
