package ionlines.recording.formats.csv;

import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What the rows above a table's numbers say about its columns. */
final class CsvHeadings {
    /** The replacement character is what is left of a micro sign in a one-byte code page. */
    private static final Pattern UNIT =
            Pattern.compile("(?<![\\p{L}\\d\uFFFD])([pnuμ\uFFFDm]?) ?(s|sec|v)(?![\\p{L}\\d])");

    private static final Pattern TIME = Pattern.compile("(?i)(time|zeit|second|x-axis|t\\b|t_|x$|in s$).*");

    /** The last two rows: some instruments put the units in a row of their own. */
    private final List<List<String>> rows;

    CsvHeadings(List<List<String>> rows) {
        this.rows = rows;
    }

    private Stream<String> above(int column) {
        return rows.stream().filter(row -> column < row.size()).map(row -> row.get(column));
    }

    boolean isEmpty() {
        return rows.isEmpty();
    }

    String name(int column) {
        return above(column)
                .map(cell -> cell.replaceFirst("\\s*[(\\[].*", ""))
                .filter(cell -> !cell.isEmpty())
                .findFirst()
                .orElse("column " + (column + 1));
    }

    boolean isTime(int column) {
        return above(column).anyMatch(cell -> TIME.matcher(cell).matches());
    }

    /** Returns the seconds or volts of one of the column's units. */
    double unit(int column) {
        String prefix = above(column)
                .map(cell -> UNIT.matcher(
                        Normalizer.normalize(cell, Normalizer.Form.NFKC).toLowerCase(Locale.ROOT)))
                .filter(Matcher::find)
                .map(found -> found.group(1))
                .reduce("", (earlier, later) -> later);
        return switch (prefix) {
            case "" -> 1;
            // No oscilloscope shows megaseconds or megavolts, so a capital is a slip of case.
            case "m" -> 1e-3;
            case "n" -> 1e-9;
            case "p" -> 1e-12;
            default -> 1e-6;
        };
    }

    /** Returns the number under a heading, as Rigol's oscilloscopes give the sample interval; or NaN. */
    double under(String heading) {
        int column = rows.size() < 2 ? -1 : rows.get(0).indexOf(heading);
        return column < 0 || column >= rows.get(1).size()
                ? Double.NaN
                : CsvRows.number(rows.get(1).get(column));
    }
}
