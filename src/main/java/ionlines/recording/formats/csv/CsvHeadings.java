package ionlines.recording.formats.csv;

import ionlines.text.Row;
import ionlines.text.TableLayout;
import java.util.Collections;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The names and units that the rows above a table's numbers give to its columns. */
final class CsvHeadings {
    /** Remarks and rules may stand between a heading and its numbers, but not many. */
    private static final int REACH_ROWS = 6;

    private static final Pattern TIME = Pattern.compile("(?i)(time|zeit|second|x-axis|t\\b|t_|x$|in s$).*");
    private static final Pattern FREQUENCY = Pattern.compile("(?i)(fr[eé]q|f\\b|f_).*");
    private static final Pattern CHANNEL = Pattern.compile("(?i)(ch(an(nel)?)?[ _]?\\d|i|q|re|im|real|imag)\\b.*");

    /**
     * For a heading that is separated differently from its rows. Of spaces: wide gaps; single ones, but not in "t (s)",
     * "t / s" or "t in s"; only those after a bracket; and single ones, but not in "t ms" or "channel 1" either.
     */
    private static final List<Pattern> SEPARATORS = Stream.of(
                    "[;|]",
                    "\t",
                    ",",
                    "(?<=\\S)\\s{2,}+(?![(\\[])",
                    "(?i)(?<=[^\\s/])(?<! in)\\s++(?![(\\[/]|in )",
                    "(?<=[)\\]])\\s++",
                    "(?i)(?<=[^\\s/])(?<! in)\\s++(?![(\\[/]|in |([pnuμmkg]?(s|v|hz)|\\d\\d?)\\b)")
            .map(Pattern::compile)
            .toList();

    private final TableLayout layout;
    private final List<Row> near;
    private Row names = Row.NONE;
    private Row units = Row.NONE;

    /** Takes the nearest row that names something known, or else the last row if it is as wide as the table. */
    CsvHeadings(TableLayout layout, List<Row> titles) {
        this.layout = layout;
        near = titles.subList(Math.max(0, titles.size() - REACH_ROWS), titles.size());
        for (int i = near.size() - 1; i >= 0; i--) {
            Row row = placed(near.get(i));
            boolean last = i == near.size() - (units.width() == 0 ? 1 : 2);
            // Channels may be called 1 and 2; any other number shows a setting.
            if (layout.columns().stream().anyMatch(c -> row.cell(c).matches("(?!\\d\\d?$)[-+.]?\\d[-+.,:\\deE]*"))) {
                continue;
            }
            if (units.width() == 0 && last && beginsWithUnit(row)) {
                units = row;
            } else if (row.cells().stream().anyMatch(CsvHeadings::isKnown)) {
                names = row;
                return;
            } else if (last && (layout.values(row) == 0 || units.width() > 0)) {
                names = row;
            }
        }
    }

    private static boolean beginsWithUnit(Row row) {
        String cell =
                row.cells().stream().filter(any -> !any.isEmpty()).findFirst().orElse("");
        return cell.matches("(?i)[(\\[].*|sequence|-")
                || Stream.of(Units.values()).anyMatch(unit -> unit.isAllOf(cell));
    }

    private static boolean isKnown(String cell) {
        return Stream.of(TIME, FREQUENCY, CHANNEL)
                .anyMatch(name -> name.matcher(cell).matches());
    }

    /** Returns a row's cells, each above its column; none if no way of splitting gives the right number. */
    private Row placed(Row own) {
        if (own.width() >= layout.width() && !layout.separator().equals(NumberTable.SPACES)) {
            return own;
        }
        // A remark at the end of the rows may have no name, or be several words.
        boolean lacksRemark = own.width() > Collections.max(layout.columns()) && own.width() < layout.width();
        return SEPARATORS.stream()
                .map(own::split)
                .filter(row -> row.width() == layout.width())
                .findFirst()
                .orElse(lacksRemark ? own : Row.NONE);
    }

    /** Counts the columns that have a heading. */
    int width() {
        return Math.max(names.width(), units.width());
    }

    /** Returns all that stands above a column. */
    String text(int column) {
        return (names.cell(column) + " " + units.cell(column)).strip();
    }

    String name(int column) {
        String name = (names.width() == 0 ? units : names).cell(column).replaceFirst("\\s*[(\\[].*", "");
        return name.isEmpty() ? "column " + (column + 1) : name;
    }

    boolean isTime(int column) {
        return TIME.matcher(names.cell(column)).matches() || !Double.isNaN(Units.SECONDS.in(text(column)));
    }

    boolean isFrequency(int column) {
        return FREQUENCY.matcher(text(column)).matches();
    }

    /**
     * Returns the size of a column's unit, or 1 if none is named. It is NaN if the brackets hold something unknown, or
     * if a title nearby names another unit that cannot be placed.
     */
    double unit(int column, Units kind) {
        double size = kind.in(text(column));
        boolean doubt = text(column).matches("(?i).*([(\\[]|[ _/](min(ute)?s?|h|hours?)$).*")
                || near.stream().map(row -> kind.in(row.text())).anyMatch(other -> other < 1 || other > 1);
        return !Double.isNaN(size) || doubt ? size : 1;
    }

    /** Returns the cell under a name, as Rigol's oscilloscopes give the sample interval. */
    String under(String name) {
        return units.cell((int) names.cells().stream()
                .takeWhile(other -> !other.equalsIgnoreCase(name))
                .count());
    }
}
