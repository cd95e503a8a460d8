package ionlines.web;

import ionlines.model.Spectrum;
import ionlines.text.Json;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** The latest spectra, each as a row of bytes. One thread adds to it, and readers never make that one wait. */
final class Waterfall {
    private static final int ROWS = 200;
    private static final int MAX_COLUMNS = 2048;
    private static final double STEPS_PER_DB = 4;

    private record Row(long seq, double lowHz, double highHz, byte[] levels) {}

    private volatile List<Row> rows = List.of();

    /** A column is its highest bin, over the row's median. A new tuning clears the rows. */
    void add(long seq, Spectrum spectrum) {
        double[] curve = spectrum.curve();
        double[] columns = new double[Math.min(MAX_COLUMNS, curve.length)];
        for (int k = 0; k < curve.length; k++) {
            int column = (int) ((long) k * columns.length / curve.length);
            columns[column] = Math.max(columns[column], curve[k]);
        }
        double[] lit =
                Arrays.stream(columns).filter(value -> value > 0).sorted().toArray();
        double median = lit.length == 0 ? 1 : lit[lit.length / 2];
        double steps = STEPS_PER_DB * (spectrum.kind() == Spectrum.Kind.PERIODOGRAM ? 10 : 20);
        byte[] levels = new byte[columns.length];
        for (int c = 0; c < levels.length; c++) {
            levels[c] = (byte) Math.max(0, Math.min(255, Math.round(steps * Math.log10(columns[c] / median))));
        }
        double lowHz = spectrum.firstHz() - spectrum.binHz() / 2;
        Row row = new Row(seq, lowHz, lowHz + curve.length * spectrum.binHz(), levels);
        rows = Stream.concat(
                        Stream.of(row),
                        rows.stream().takeWhile(old -> old.lowHz() < row.highHz() && old.highHz() > lowHz))
                .limit(ROWS)
                .toList();
    }

    /** Returns the rows after a list, newest first, and how many there are in all. */
    String json(double afterSeq) {
        List<Row> all = rows;
        return Json.object(out -> {
            out.writeNumberField("count", all.size());
            out.writeNumberField("latest", all.isEmpty() ? -1 : all.get(0).seq());
            out.writeNumberField("steps_per_db", STEPS_PER_DB);
            out.writeArrayFieldStart("rows");
            for (Row row :
                    all.stream().takeWhile(row -> (double) row.seq() > afterSeq).toList()) {
                out.writeStartObject();
                out.writeNumberField("seq", row.seq());
                out.writeNumberField("low_hz", row.lowHz());
                out.writeNumberField("high_hz", row.highHz());
                out.writeBinaryField("levels", row.levels());
                out.writeEndObject();
            }
            out.writeEndArray();
        });
    }
}
