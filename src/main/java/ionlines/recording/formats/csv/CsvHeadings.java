package ionlines.recording.formats.csv;

import ionlines.text.TableLayout;
import ionlines.text.TextRows.Row;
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
    private List<String> names = List.of();
    private List<String> units = List.of();

    /** Takes the nearest row that names something known, or else the last row if it is as wide as the table. */
    CsvHeadings(TableLayout layout, List<Row> titles) {
        this.layout = layout;
        near = titles.subList(Math.max(0, titles.size() - REACH_ROWS), titles.size());
        for (int i = near.size() - 1; i >= 0; i--) {
            List<String> cells = placed(near.get(i).text());
            boolean last = i == near.size() - (units.isEmpty() ? 1 : 2);
            // Channels may be called 1 and 2; any other number shows a setting.
            boolean words = layout.columns().stream()
                    .noneMatch(c -> cell(cells, c).matches("(?!\\d\\d?$)[-+.]?\\d[-+.,:\\deE]*"));
            if (words
                    && units.isEmpty()
                    && last
                    && cells.stream().filter(cell -> !cell.isEmpty()).limit(1).anyMatch(CsvHeadings::isUnit)) {
                units = cells;
            } else if (words && cells.stream().anyMatch(CsvHeadings::isKnown)) {
                names = cells;
                return;
            } else if (words && last && (layout.values(cells) == 0 || !units.isEmpty())) {
                names = cells;
            }
        }
    }

    private static boolean isUnit(String cell) {
        return cell.matches("(?i)[(\\[].*|sequence|-")
                || Stream.of(Units.values()).anyMatch(unit -> unit.isAllOf(cell));
    }

    private static boolean isKnown(String cell) {
        return Stream.of(TIME, FREQUENCY, CHANNEL)
                .anyMatch(name -> name.matcher(cell).matches());
    }

    /** Returns a row's cells, each above its column; none if no way of splitting gives the right number. */
    private List<String> placed(String row) {
        List<String> own = TableLayout.split(row, layout.separator());
        boolean spaced = layout.separator().equals(NumberTable.SPACES);
        for (Pattern separator : Stream.concat(
                        Stream.of(layout.separator()).filter(any -> !spaced), SEPARATORS.stream())
                .toList()) {
            List<String> cells = TableLayout.split(row, separator);
            if (cells.size() == layout.width() || (cells.size() > layout.width() && !spaced && cells.equals(own))) {
                return cells;
            }
        }
        // A remark at the end of the rows may have no name, or be several words.
        return own.size() > layout.columns().get(layout.columns().size() - 1) && own.size() < layout.width()
                ? own
                : List.of();
    }

    static String cell(List<String> cells, int column) {
        return column < cells.size() ? cells.get(column) : "";
    }

    /** Counts the columns that have a heading. */
    int width() {
        return Math.max(names.size(), units.size());
    }

    /** Returns all that stands above a column. */
    String text(int column) {
        return (cell(names, column) + " " + cell(units, column)).strip();
    }

    String name(int column) {
        String name = cell(names.isEmpty() ? units : names, column).replaceFirst("\\s*[(\\[].*", "");
        return name.isEmpty() ? "column " + (column + 1) : name;
    }

    boolean isTime(int column) {
        return TIME.matcher(cell(names, column)).matches() || !Double.isNaN(Units.SECONDS.in(text(column)));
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
        return cell(
                units,
                names.stream()
                        .takeWhile(other -> !other.equalsIgnoreCase(name))
                        .toList()
                        .size());
    }
}
