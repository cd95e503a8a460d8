package ionlines.recording.formats.csv;

import ionlines.baseline.Polyline;
import ionlines.model.InputException;
import ionlines.recording.FileBytes;
import ionlines.recording.HeaderFields;
import ionlines.recording.SpectrumPoints;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.DoubleStream;

/** Reads a spectrum from the first two columns of a table, or from a trace that a spectrum analyser exported. */
public final class SpectrumCsv {
    private static final int MAX_BYTES = 128 << 20;

    private SpectrumCsv() {}

    public static Polyline read(Path file) {
        if (FileBytes.sizeOf(file) > MAX_BYTES) {
            throw new InputException(
                    file + ": larger than the 128 MiB that a spectrum may have; check that this is the right file");
        }
        HeaderFields titles = new HeaderFields(file);
        SpectrumPoints points = new SpectrumPoints(file);
        try (CsvRows rows = new CsvRows(file)) {
            boolean more = rows.next();
            while (more && isTitle(rows.cells())) {
                rows.noteTitle(titles);
                more = rows.line() < CsvRows.MAX_TITLE_ROWS && rows.next();
            }
            rows.keepSeparator();
            boolean trace =
                    titles.text("XStart").isPresent() && titles.text("XStop").isPresent();
            boolean twoColumns = more
                    && !trace
                    && rows.cells().size() > 1
                    && !rows.cells().get(1).isEmpty();
            for (; more; more = rows.next()) {
                List<String> cells = rows.cells();
                if (twoColumns && cells.size() < 2) {
                    throw rows.problem("the second column is missing; complete or delete the row");
                }
                double x = twoColumns ? value(rows, cells.get(0)) : points.count();
                points.add(x, value(rows, cells.get(twoColumns ? 1 : 0)), ":" + rows.line());
            }
            return trace ? spread(points.rising(), titles) : points.rising();
        }
    }

    /** A title may begin with a number, such as a date. */
    private static boolean isTitle(List<String> cells) {
        return Double.isNaN(CsvRows.number(cells.get(0)))
                || (cells.size() > 1
                        && cells.get(1).chars().anyMatch(Character::isLetter)
                        && Double.isNaN(CsvRows.number(cells.get(1)))
                        && !cells.get(1).matches("(?i)\\W*(nan|inf).*"));
    }

    private static double value(CsvRows rows, String cell) {
        double value = CsvRows.number(cell);
        if (!(Math.abs(value) <= SpectrumPoints.MAX_VALUE)) {
            throw rows.problem(CsvRows.shown(cell) + " is not a number within ±1e100; correct or delete the row");
        }
        return value;
    }

    private static Polyline spread(Polyline trace, HeaderFields titles) {
        double firstHz = titles.frequencyHz("XStart").orElseThrow();
        double stepHz = (titles.frequencyHz("XStop").orElseThrow() - firstHz) / (trace.x().length - 1);
        if (!(stepHz > 4 * Math.ulp(firstHz) && stepHz > 1e-30)) {
            throw titles.invalid("XStop", "above XStart");
        }
        return new Polyline(
                DoubleStream.of(trace.x()).map(i -> firstHz + i * stepHz).toArray(), trace.y());
    }
}
