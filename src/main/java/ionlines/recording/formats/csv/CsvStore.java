package ionlines.recording.formats.csv;

import ionlines.model.SampleBlock;
import ionlines.recording.Component;
import ionlines.recording.Store;
import ionlines.text.Row;
import ionlines.text.TextRows;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/**
 * The samples of a table. A cell without a number gives NaN, which counts as a lost sample.
 *
 * @param rowsPerSample 2 if I and Q take turns in one column. A component's position is its column times this, plus its row
 */
record CsvStore(Path file, Pattern separator, long firstLine, int rowsPerSample) implements Store {
    @Override
    public Cursor open(List<Component> components, int[] planes, float clipLevel) {
        TextRows rows = new TextRows(file, separator, firstLine);
        return new Cursor() {
            private long current = -1;
            private Row row = Row.NONE;
            private boolean suspect;

            private boolean moveTo(long wanted) {
                for (Row next; current < wanted && (next = rows.next()) != null; current++) {
                    row = next;
                }
                return current >= wanted;
            }

            @Override
            public long seek(long index) {
                return moveTo(index * rowsPerSample) ? index : -1;
            }

            @Override
            public int read(long index, int most, SampleBlock block) {
                suspect = false;
                int done = 0;
                for (; done < most * rowsPerSample && moveTo(index * rowsPerSample + done); done++) {
                    for (int c = 0; c < planes.length; c++) {
                        Component part = components.get(c);
                        if (part.position() % rowsPerSample == done % rowsPerSample) {
                            float volts = (float) (row.number(part.position() / rowsPerSample) * part.gain());
                            block.plane(planes[c])[done / rowsPerSample] = volts;
                            suspect |= Math.abs(volts) >= clipLevel || !SampleBlock.isValid(volts);
                        }
                    }
                }
                return done / rowsPerSample;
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
