package ionlines.web;

import com.fasterxml.jackson.core.JsonGenerator;
import ionlines.model.Flag;
import ionlines.model.LineList;
import ionlines.model.Spectrum;
import ionlines.text.Json;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** The latest spectra, with a byte for each bin. The lock is held only to put in a finished row. */
final class Waterfall {
    private static final int MAX_ROWS = 200;
    /** Room for all rows of a crowded ring's 65 536 bins. Longer spectra get fewer rows. */
    private static final int MAX_BYTES = 1 << 24;
    /** Leaves sixteen rows. A longer spectrum's bins share their cells. */
    private static final int MAX_CELLS = 1 << 20;
    /** A byte then reaches to 64 dB. */
    private static final double STEPS_PER_DB = 4;
    /** So many bins give the median to a fraction of a step. */
    private static final int MEDIAN_BINS = 2048;

    /** Each row has an axis of its own, since a reload or a new recording may change it. */
    private record Row(
            long seq,
            Optional<Instant> time,
            double startS,
            Set<Flag> flags,
            double lowHz,
            double cellHz,
            byte[] levels) {
        double highHz() {
            return lowHz + levels.length * cellHz;
        }
    }

    private volatile List<Row> rows = List.of();
    private Set<Flag> flags = EnumSet.noneOf(Flag.class);

    /** Takes a list that gets no row. The next row carries its flags, so that no gap goes unseen. */
    synchronized void passOver(LineList list) {
        flags.addAll(list.flags());
    }

    /** Adds a row, unless it has this list or a later one. A tuning that shares no frequency with the older rows clears them. */
    void add(LineList list, Spectrum spectrum) {
        if (isNew(list)) {
            int binsPerCell = (spectrum.curve().length - 1) / MAX_CELLS + 1;
            add(list, spectrum, binsPerCell, levels(spectrum, binsPerCell));
        }
    }

    private boolean isNew(LineList list) {
        List<Row> all = rows;
        return all.isEmpty() || all.get(0).seq() < list.seq();
    }

    private synchronized void add(LineList list, Spectrum spectrum, int binsPerCell, byte[] levels) {
        if (!isNew(list)) {
            return;
        }
        flags.addAll(list.flags());
        Row row = new Row(
                list.seq(),
                list.time(),
                list.startS(),
                flags,
                spectrum.firstHz() - spectrum.binHz() / 2,
                binsPerCell * spectrum.binHz(),
                levels);
        flags = EnumSet.noneOf(Flag.class);
        List<Row> kept = new ArrayList<>(List.of(row));
        int bytes = row.levels().length;
        for (Row old : rows) {
            bytes += old.levels().length;
            if (kept.size() == MAX_ROWS
                    || bytes > MAX_BYTES
                    || old.lowHz() >= row.highHz()
                    || old.highHz() <= row.lowHz()) {
                break;
            }
            kept.add(old);
        }
        rows = List.copyOf(kept);
    }

    /** A level counts from the baseline, so that a resonator hides no weak line; without one, from the median. */
    private static byte[] levels(Spectrum spectrum, int binsPerCell) {
        double[] curve = spectrum.curve();
        boolean power = spectrum.kind() == Spectrum.Kind.PERIODOGRAM;
        double[] baseline = power ? spectrum.model() : new double[0];
        double median = median(curve);
        double steps = STEPS_PER_DB * (power ? 10 : 20);
        byte[] levels = new byte[(curve.length + binsPerCell - 1) / binsPerCell];
        for (int k = 0; k < curve.length; k++) {
            double ratio = curve[k] / (k < baseline.length && baseline[k] > 0 ? baseline[k] : median);
            if (ratio > 1) {
                long level = Math.min(255, Math.round(steps * Math.log10(ratio)));
                levels[k / binsPerCell] = (byte) Math.max(level, Byte.toUnsignedInt(levels[k / binsPerCell]));
            }
        }
        return levels;
    }

    /** Bins outside the analysed bands are zero, and do not count. */
    private static double median(double[] curve) {
        int[] lit = IntStream.range(0, curve.length).filter(k -> curve[k] > 0).toArray();
        int stride = lit.length / MEDIAN_BINS + 1;
        double[] some = IntStream.iterate(0, i -> i < lit.length, i -> i + stride)
                .mapToDouble(i -> curve[lit[i]])
                .sorted()
                .toArray();
        return some.length == 0 ? 1 : some[some.length / 2];
    }

    /** Returns a window of the rows after a list, newest first, and the number of the oldest row that is left. */
    String json(Window window, long afterSeq) {
        List<Row> all = rows;
        return Json.object(out -> {
            out.writeNumberField(
                    "oldest", all.isEmpty() ? 0 : all.get(all.size() - 1).seq());
            out.writeNumberField("steps_per_db", STEPS_PER_DB);
            out.writeArrayFieldStart("rows");
            for (Row row : all.stream().takeWhile(row -> row.seq() > afterSeq).toList()) {
                write(out, row, window);
            }
            out.writeEndArray();
        });
    }

    /** A column is its highest cell, so that no narrow line is lost. */
    private static void write(JsonGenerator out, Row row, Window window) throws IOException {
        Window.Bins cells = window.of(row.lowHz() + row.cellHz() / 2, row.cellHz(), row.levels().length);
        byte[] columns = new byte[cells.columns()];
        for (int c = 0; c < columns.length; c++) {
            int level = 0;
            for (int k = cells.start(c); k < cells.start(c + 1); k++) {
                level = Math.max(level, Byte.toUnsignedInt(row.levels()[k]));
            }
            columns[c] = (byte) level;
        }
        out.writeStartObject();
        out.writeNumberField("seq", row.seq());
        if (row.time().isPresent()) {
            out.writeNumberField("time_s", (double) row.time().get().toEpochMilli() / 1000);
        }
        out.writeNumberField("start_s", row.startS());
        out.writeFieldName("flags");
        out.writeArray(
                row.flags().stream().map(Flag::label).toArray(String[]::new),
                0,
                row.flags().size());
        out.writeNumberField("low_hz", row.lowHz() + cells.from() * row.cellHz());
        out.writeNumberField("column_hz", cells.perColumn() * row.cellHz());
        out.writeBinaryField("levels", columns);
        out.writeEndObject();
    }
}
