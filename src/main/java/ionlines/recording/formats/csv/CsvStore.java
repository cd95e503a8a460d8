package ionlines.recording.formats.csv;

import ionlines.model.SampleBlock;
import ionlines.recording.Component;
import ionlines.recording.Store;
import java.nio.file.Path;
import java.util.List;

/**
 * The samples of a table.
 *
 * @param firstLine where the numbers begin
 */
record CsvStore(Path file, long firstLine) implements Store {
    /** Returns a cell's value. One that says that the instrument has none gives NaN, which counts as a lost sample. */
    static double value(CsvRows rows, List<String> cells, int column) {
        String cell = column < cells.size() ? cells.get(column) : "";
        double value = CsvRows.number(cell);
        if (Double.isNaN(value) && !cell.matches("(?i)[+-]?(nan|inf|infinity|∞)")) {
            throw rows.problem("column " + (column + 1) + " holds " + CsvRows.shown(cell)
                    + ", which is not a number; correct or delete the row");
        }
        return value;
    }

    @Override
    public Cursor open(List<Component> components, int[] planes, float clipLevel) {
        CsvRows rows = new CsvRows(file);
        return new Cursor() {
            /** The index of the current row. */
            private long current = -1;

            private boolean suspect;

            @Override
            public long seek(long index) {
                while (current < index) {
                    if (!rows.next()) {
                        return -1;
                    }
                    if (rows.line() == firstLine) {
                        rows.keepSeparator();
                    }
                    current += rows.line() >= firstLine ? 1 : 0;
                }
                return index;
            }

            @Override
            public int read(long index, int most, SampleBlock block) {
                suspect = false;
                int done = 0;
                for (; done < most && seek(index + done) >= 0; done++) {
                    List<String> cells = rows.cells();
                    for (int c = 0; c < planes.length; c++) {
                        Component column = components.get(c);
                        float volts = (float) (value(rows, cells, column.position()) * column.gain());
                        block.plane(planes[c])[done] = volts;
                        suspect |= Math.abs(volts) >= clipLevel || !SampleBlock.isValid(volts);
                    }
                }
                return done;
            }

            @Override
            public boolean suspect() {
                return suspect;
            }

            @Override
            public void close() {
                rows.close();
            }
        };
    }
}
