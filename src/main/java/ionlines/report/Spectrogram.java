package ionlines.report;

import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Rows of power, by rising time. Whenever they outgrow their room, neighbouring rows or columns are merged, so a
 * recording of any length fits.
 */
final class Spectrogram {
    /** A byte each, and a third more as text. */
    private static final int MAX_CELLS = 7_000_000;
    /** More than a screen has pixels. Columns are merged first, until there are no more than the next. */
    private static final int MAX_ROWS = 2048;

    private static final int ENOUGH_COLUMNS = 8192;
    /** A byte spans this many decibels at most, and fewer if the rows do. */
    private static final double MAX_RANGE_DB = 120;

    /** The power is that of columns whose middles lie at {@code firstHz} and every {@code stepHz} from there. */
    private record Row(double startS, double endS, double firstHz, double stepHz, float[] power, int merged) {
        /** Rows of another tuning cannot be averaged, and the earlier stands for both. */
        Row plus(Row next) {
            if (next.firstHz != firstHz || next.stepHz != stepHz || next.power.length != power.length) {
                return new Row(startS, endS, firstHz, stepHz, power, merged + next.merged);
            }
            float share = (float) next.merged / (float) (merged + next.merged);
            for (int k = 0; k < power.length; k++) {
                power[k] = mean(power[k], next.power[k], share);
            }
            return new Row(startS, next.endS, firstHz, stepHz, power, merged + next.merged);
        }

        Row halved() {
            float[] half = new float[power.length / 2];
            for (int k = 0; k < half.length; k++) {
                half[k] = mean(power[2 * k], power[2 * k + 1], 0.5f);
            }
            return new Row(startS, endS, firstHz + stepHz / 2, 2 * stepHz, half, merged);
        }

        Row within(int columns) {
            return power.length > columns ? halved().within(columns) : this;
        }
    }

    private List<Row> rows = new ArrayList<>();
    private int maxColumns = 1 << 18;
    private int rowsPerRow = 1;
    private long cells;

    private static float mean(float one, float other, float othersShare) {
        return Float.isNaN(one) ? other : Float.isNaN(other) ? one : one + othersShare * (other - one);
    }

    /** Takes values in proportion to power, and NaN where there are no data. */
    void add(double startS, double endS, double firstHz, double stepHz, double[] values) {
        float[] power = new float[values.length];
        for (int k = 0; k < power.length; k++) {
            power[k] = (float) values[k];
        }
        Row row = new Row(startS, endS, firstHz, stepHz, power, 1).within(maxColumns);
        int last = rows.size() - 1;
        if (last >= 0 && rows.get(last).merged() < rowsPerRow) {
            rows.set(last, rows.get(last).plus(row));
            return;
        }
        rows.add(row);
        cells += row.power().length;
        while (cells > MAX_CELLS || rows.size() > MAX_ROWS) {
            shrink();
        }
    }

    private void shrink() {
        if (cells > MAX_CELLS && maxColumns > ENOUGH_COLUMNS) {
            maxColumns /= 2;
            rows.replaceAll(row -> row.within(maxColumns));
        } else {
            List<Row> pairs = new ArrayList<>();
            for (int i = 0; i < rows.size(); i += 2) {
                pairs.add(i + 1 < rows.size() ? rows.get(i).plus(rows.get(i + 1)) : rows.get(i));
            }
            rows = pairs;
            rowsPerRow *= 2;
        }
        cells = rows.stream().mapToLong(row -> row.power().length).sum();
    }

    /** Writes each power as a byte, in even steps of decibels. Zero means that there are no data. */
    void write(JsonGenerator json) throws IOException {
        float most = Float.MIN_VALUE;
        float least = Float.MAX_VALUE;
        for (Row row : rows) {
            for (float power : row.power()) {
                most = power > most && Float.isFinite(power) ? power : most;
                least = power > 0 && power < least ? power : least;
            }
        }
        double topDb = 10 * Math.log10(most);
        double stepDb = Math.max(1, Math.min(MAX_RANGE_DB, topDb - 10 * Math.log10(least))) / 254;
        json.writeNumberField("top_db", topDb);
        json.writeNumberField("step_db", stepDb);
        json.writeArrayFieldStart("rows");
        for (Row row : rows) {
            byte[] levels = new byte[row.power().length];
            for (int k = 0; k < levels.length; k++) {
                double level = 255 + (10 * Math.log10(row.power()[k]) - topDb) / stepDb;
                levels[k] = (byte) (Double.isNaN(level) ? 0 : Math.round(Math.max(1, Math.min(255, level))));
            }
            json.writeStartObject();
            json.writeNumberField("start_s", row.startS());
            json.writeNumberField("end_s", row.endS());
            json.writeNumberField("first_hz", row.firstHz());
            json.writeNumberField("step_hz", row.stepHz());
            json.writeBinaryField("levels", levels);
            json.writeEndObject();
        }
        json.writeEndArray();
    }
}
