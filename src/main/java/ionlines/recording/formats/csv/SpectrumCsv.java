package ionlines.recording.formats.csv;

import ionlines.model.InputException;
import ionlines.recording.FileBytes;
import ionlines.recording.SpectrumPoints;
import ionlines.recording.StoredSpectrum;
import ionlines.text.Row;
import ionlines.text.TableLayout;
import ionlines.text.TextRows;
import ionlines.text.Words;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads a spectrum from a table of x and y or of y alone, or from a trace that a spectrum analyser exported. */
public final class SpectrumCsv {
    private static final int MAX_BYTES = 128 << 20;

    /** In other letter cases than dB, only known units count, since words hold these letters too. */
    private static final Pattern DECIBELS =
            Pattern.compile("dB|(?iu)(?<!\\p{L})(db([cr]|fs|m|[muμ]?[vwa])?|de[cz]ibels?)(?!\\p{L})");

    /** Analysers give the reference level and the attenuation in decibels even for a trace in volts. */
    private static final Pattern UNIT_TITLE = Pattern.compile("(?i)(?!.*(\\bref|atten)).*unit.*|trace ?\\d*\\W+db.*");

    private SpectrumCsv() {}

    public static StoredSpectrum read(Path file, Optional<Boolean> decibels) {
        if (FileBytes.sizeOf(file) > MAX_BYTES) {
            throw new InputException(
                    file + ": larger than the 128 MiB that a spectrum may have; check that this is the right file");
        }
        TableLayout layout = NumberTable.layoutOf(file);
        return RtlPower.recognises(layout)
                ? RtlPower.read(file, layout, decibels.orElse(true))
                : read(new NumberTable(file, layout, true), decibels);
    }

    private static StoredSpectrum read(NumberTable table, Optional<Boolean> decibels) {
        // An RSA trace has its values first, and its titles give their frequencies.
        boolean spread = table.titles.text("XStart").isPresent()
                && table.titles.text("XStop").isPresent();
        List<Integer> columns = table.columns;
        int x = spread || columns.size() == 1
                ? -1
                : columns.stream()
                        .filter(c ->
                                table.headings.isFrequency(c) && table.trend(c).isAxis())
                        .findFirst()
                        .orElse(table.firstAfterIndex());
        int y = columns.stream().filter(c -> c > x).findFirst().orElseGet(() -> columns.get(columns.size() - 2));
        if (!spread && lacksY(table, x, y)) {
            throw new InputException(table.file + ":" + table.first.line() + ": the column of y, "
                    + table.label((x < 0 ? y : x) + 1) + ", is empty or holds text; save the trace again");
        }
        double first = spread ? table.titles.frequencyHz("XStart").orElseThrow() : 0;
        double unit = spread ? stepHz(table, first) : x < 0 ? 1 : unitHz(table, x);
        SpectrumPoints points = new SpectrumPoints(table.file, decibels.orElseGet(() -> namesDecibels(table, y)));
        try (TextRows in = table.layout.rows(table.first.line())) {
            for (Row row; points.count() < table.rows && (row = in.next()) != null; ) {
                points.add(first + (x < 0 ? points.count() : row.number(x)) * unit, row.number(y), ":" + row.line());
            }
        }
        table.report(Stream.of(
                x >= 0
                        ? "x from " + table.label(x) + " times " + Words.number(unit)
                        : spread ? "x from XStart and XStop" : "x from the row's number",
                "y from " + table.label(y)));
        return points.rising(table.shortfall);
    }

    private static boolean namesDecibels(NumberTable table, int y) {
        Stream<String> titles = table.layout.top().stream().map(Row::text).filter(UNIT_TITLE.asMatchPredicate());
        return Stream.concat(Stream.of(table.headings.text(y)), titles).anyMatch(DECIBELS.asPredicate());
    }

    /** Otherwise a lone x, or the column after the empty one, would pass for y. */
    private static boolean lacksY(NumberTable table, int x, int y) {
        if (x >= 0) {
            return y > x + 1
                    && table.first.cell(x + 1).isEmpty()
                    && !table.headings.text(x + 1).isEmpty();
        }
        boolean wider = Math.max(table.headings.width(), table.layout.width()) > y + 1
                || table.first.text().matches(".*[,;\t][ \"]*");
        return table.trend(y).isMonotonic() && (wider || table.headings.isFrequency(y));
    }

    /** An x that is no frequency keeps its own unit. */
    private static double unitHz(NumberTable table, int x) {
        return Stream.of(
                        table.headings.text(x),
                        table.titles.text("x-Unit").orElse(""),
                        table.titles.text("FREQ UNIT").orElse(""))
                .mapToDouble(Units.HERTZ::in)
                .filter(size -> size > 0)
                .findFirst()
                .orElse(1);
    }

    private static double stepHz(NumberTable table, double firstHz) {
        if (table.stated() > 0 && table.rows > table.stated()) {
            throw table.titles.invalid("NumberPoints", "the number of rows, " + table.rows);
        }
        double stepHz = (table.titles.frequencyHz("XStop").orElseThrow() - firstHz)
                / (double) (Math.max(table.stated(), table.rows) - 1);
        if (!(stepHz > 4 * Math.ulp(firstHz) && stepHz > 1e-30)) {
            throw table.titles.invalid("XStop", "above XStart");
        }
        return stepHz;
    }
}
