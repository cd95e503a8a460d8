package ionlines.recording.formats.csv;

import ionlines.model.InputException;
import ionlines.recording.HeaderFields;
import ionlines.text.Row;
import ionlines.text.TableLayout;
import ionlines.text.TextRows;
import ionlines.text.Words;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** The first block of numbers in a text file, with its titles. It is read through once, to check it and find its end. */
final class NumberTable {
    private static final Logger LOG = LoggerFactory.getLogger(NumberTable.class);

    /** A longer cell could be a piece of a header, with a licence key in it. */
    private static final int MAX_SHOWN_CHARS = 14;

    /** Tektronix's oscilloscopes put their settings to the left of the first rows. */
    private static final int ROWS_WITH_SETTINGS = 20;

    /** Any two rows make an axis. */
    private static final int MIN_TRACE_ROWS = 3;

    /** Names, and units below them. */
    private static final int MAX_HEADING_ROWS = 2;

    static final Pattern SPACES = Pattern.compile("(?<=\\S)\\s++");
    private static final Pattern COMMA = Pattern.compile(",");

    /** With any but the plain comma, a comma between digits is a decimal comma. */
    private static final List<Pattern> SEPARATORS = List.of(
            Pattern.compile(";"),
            Pattern.compile("\t"),
            Pattern.compile("\\|"),
            COMMA,
            Pattern.compile(",(?=\\s)|(?<=\\s),"),
            SPACES);

    /** A colon ends a setting's name, but not the hours of a time. */
    private static final Pattern ANY_MARK = Pattern.compile("[,=]|(?<!\\d):");

    private static final Pattern OTHER_THAN_COMMA = Pattern.compile("[;\t=]|(?<!\\d):");
    private static final Pattern POINT_OR_SPACED_COMMA = Pattern.compile("\\.|,\\s++\\S|\\s,");
    private static final Pattern GROUPED = Pattern.compile("-?(0|[1-9]\\d{0,2}([.,]\\d{3})?)");

    /** What programs print for a value that is not finite. Microsoft's C library rounds 1.#INF to 1.#J or 1.$. */
    private static final Pattern MISSING =
            Pattern.compile("(?i)[+-]?([qs]?nan(\\(\\w*\\))?|inf|infinity|∞|1[.,](#[a-z]+0*|\\$)(e\\+0+)?)");

    /** These are also remarks and settings, so they stand for a value only within a column of numbers. */
    private static final Pattern BLANK = Pattern.compile("(?i)|n/?a|null|none|--+|#[\\w/]+[!?]?");

    /** What is meant as a number: a lone sign, one with a unit or with thousands marked, or two that were not parted. */
    private static final Pattern SPOILT = Pattern.compile(
            "[+-]|[+-]?[\\d.,' ]{0,40}\\d ?[\\p{L}%/]{1,6}|[+-]?\\d{1,3}([.,'’ ]\\d{3}){1,9}([.,]\\d*)?|([-+\\d.,eE]{1,40}|\\p{L}{1,3})[,;|\t][-+]?\\d\\S*");

    private static final List<String> COUNT_NAMES = List.of(
            "NumberSamples", "NumberPoints", "Record Length", "Values", "Ch1_Samples", "Number of Points", "Points");

    final Path file;
    final TableLayout layout;
    final HeaderFields titles;
    final CsvHeadings headings;
    final List<Integer> columns;
    final Row first;
    long rows;
    String shortfall = "";
    private final List<ColumnTrend> trends;
    private final boolean withGaps;
    private boolean commasPart;

    static TableLayout layoutOf(Path file) {
        return new TableLayout(file, SEPARATORS, NumberTable::isValue);
    }

    /** With {@code withGaps}, a row with blank cells does not end the block. */
    NumberTable(Path file, TableLayout layout, boolean withGaps) {
        this.withGaps = withGaps;
        this.file = file;
        this.layout = layout;
        List<Row> top = layout.top();
        if (top.isEmpty()) {
            throw noTable();
        }
        first = top.get(top.size() - 1);
        columns = layout.columns();
        trends = columns.stream().map(column -> new ColumnTrend()).toList();
        for (int c = 0; c < first.width(); c++) {
            if (!isValue(first.cell(c)) && SPOILT.matcher(first.cell(c)).matches()) {
                throw fault(first, c);
            }
        }
        columns.forEach(this::refuseThousands);
        int above = top.size() - 1;
        while (above > 0 && !top.get(above - 1).comment() && isLeftOut(top.get(above - 1))) {
            above--;
        }
        titles = new HeaderFields(file);
        top.subList(0, above).forEach(this::noteSetting);
        headings = new CsvHeadings(layout, top.subList(0, above));
        if (above > 0 && isUnexplained(top.get(above - 1))) {
            LOG.warn(
                    "{}: the row before line {} is taken for a title, since it names no columns that fit. If it is a heading or data, correct it.",
                    file,
                    first.line());
        }
        readThrough();
        if (rows < MIN_TRACE_ROWS && columns.get(0) > 0) {
            throw noTable();
        }
    }

    /** A spectrum can only be a table, but samples may be bytes that look like text. */
    private InputException noTable() {
        long lines = layout.sample().count();
        if (layout.columns().isEmpty()
                && lines <= MAX_HEADING_ROWS
                && (withGaps || layout.sample().allMatch(Row::ended))) {
            return new InputException(file + ": " + (withGaps ? "the spectrum" : "the table") + " is empty"
                    + (lines == 0 ? "" : ", with a heading but no row of numbers")
                    + "; check that the export or the copy finished");
        }
        return new InputException(file + ": " + (withGaps ? "holds no spectrum" : "its format is not known")
                + ": it is text, but no row of numbers begins within " + TableLayout.MAX_TITLE_ROWS
                + " lines; save it as CSV, without units or thousands separators in its rows"
                + (withGaps ? "" : ", or set source.format for bare samples"));
    }

    private static boolean isValue(String cell) {
        return !Double.isNaN(Row.number(cell)) || MISSING.matcher(cell).matches();
    }

    /** Tells whether a cell stands for a value that is missing. */
    static boolean isGap(String cell) {
        return BLANK.matcher(cell).matches() || MISSING.matcher(cell).matches();
    }

    /** Beside 999, and with no other fractions, 1,000 or 1.000 is a thousand. */
    private void refuseThousands(int column) {
        List<String> cells = layout.sample()
                .map(row -> row.cell(column))
                .filter(NumberTable::isValue)
                .toList();
        if (cells.stream().allMatch(GROUPED.asMatchPredicate())
                && cells.stream().anyMatch(cell -> cell.matches("-?\\d{3}"))
                && cells.stream().anyMatch(cell -> cell.length() > 4)) {
            throw new InputException(
                    file + ": column " + (column + 1) + " seems to have thousands separators; save it without");
        }
    }

    /** Oscilloscopes leave the cells of a channel empty before its first sample. */
    private boolean isLeftOut(Row row) {
        refuseIfDamaged(row);
        boolean leftOut = isValue(row.cell(columns.get(0)))
                && columns.stream().map(row::cell).allMatch(cell -> cell.isEmpty() || isValue(cell));
        if (leftOut) {
            LOG.warn("{}:{}: the row has empty cells, and is left out.", file, row.line());
        }
        return leftOut;
    }

    /** Takes a row of the form name, value. A comma in the value is a decimal comma, unless commas part the row. */
    private void noteSetting(Row row) {
        Row setting = row.split(row.text().matches(".*[;\t].*") ? OTHER_THAN_COMMA : ANY_MARK);
        if (setting.width() > 1) {
            titles.replace(setting.cell(0), setting.cell(1).replace(',', '.'));
        }
    }

    /** The last title should be a heading, or else a setting. With numbers and below a heading, it may be data. */
    private boolean isUnexplained(Row title) {
        return headings.width() > 0
                ? layout.values(title) > 0
                : !title.text().matches("[^,;\t:=]*+[,;\t:=][\\s\"]*+[-+.]?\\d.*");
    }

    private void readThrough() {
        try (TextRows in = layout.rows(first.line())) {
            Row row = in.next();
            for (long line = 0; row != null; line = row.line(), row = in.next()) {
                boolean fits = layout.fits(row) || (withGaps && goesOnWithGaps(row));
                if (!row.ended() && (fits ? rows + 1 < stated() : row.text().matches("[\\P{L}eE]*"))) {
                    shortfall = "its last row is cut";
                    break;
                } else if (!fits || (row.line() > line + 1 && progress(row) == 0)) {
                    passRest(row, in);
                    break;
                }
                for (int i = 0; i < columns.size(); i++) {
                    trends.get(i).add(row.number(columns.get(i)), row.line());
                }
                commasPart =
                        commasPart || POINT_OR_SPACED_COMMA.matcher(row.text()).find();
                if (rows++ < ROWS_WITH_SETTINGS && columns.get(0) > 1) {
                    noteSetting(row);
                }
            }
        }
        if (rows < stated()) {
            shortfall = "its header promises " + stated() + " points, but it holds " + rows;
        }
    }

    /** A number in a footer does not carry the axis on, and a last row without its end may be cut. */
    private boolean goesOnWithGaps(Row row) {
        return row.ended()
                && layout.values(row) > 0
                && row.width() <= layout.width()
                && columns.stream().map(row::cell).allMatch(cell -> isValue(cell) || isGap(cell))
                && !(progress(row) <= 1);
    }

    /** Returns where a row lies on the table's axis: 0 at its first row, and 1 at its last so far. NaN without an axis. */
    private double progress(Row row) {
        return columns.stream()
                .filter(c -> rows >= MIN_TRACE_ROWS && trend(c).isMonotonic())
                .mapToDouble(c -> (row.number(c) - trend(c).first) / (trend(c).last - trend(c).first))
                .findFirst()
                .orElse(Double.NaN);
    }

    /** What ends the block is a footer or the title of another trace, unless the same numbers go on below it. */
    private void passRest(Row stop, TextRows in) {
        refuseIfDamaged(stop);
        int between = 0;
        for (Row row = stop; row != null; row = in.next(), between++) {
            if (layout.fits(row)) {
                if (rows < MIN_TRACE_ROWS || progress(row) > 1 || (between == 1 && progress(row) != 0)) {
                    throw fault(stop);
                }
                LOG.warn("{}: more numbers begin at line {}. Only the first trace is read.", file, row.line());
                return;
            }
        }
        LOG.atLevel(layout.values(stop) > 0 ? Level.WARN : Level.INFO)
                .log("{}: the rows from line {} on are taken for a footer.", file, stop.line());
    }

    private void refuseIfDamaged(Row row) {
        Predicate<String> spoilt = SPOILT.asMatchPredicate().and(cell -> cell.matches("[-+]?[\\d.].*"));
        if (!layout.fits(row) && columns.stream().map(row::cell).allMatch(spoilt.or(NumberTable::isValue))) {
            throw fault(row);
        }
    }

    private InputException fault(Row row) {
        return columns.stream()
                .filter(c -> !isValue(row.cell(c)))
                .findFirst()
                .map(c -> fault(row, c))
                .orElseGet(() -> fault(row, "has " + row.width() + " columns, and the other rows " + layout.width()));
    }

    private InputException fault(Row row, int column) {
        String cell = row.cell(column);
        String shown = cell.length() > MAX_SHOWN_CHARS ? "a long text" : Words.quoted(cell);
        String what = cell.isEmpty() ? " is empty" : " holds " + shown + ", which is not a number";
        return fault(row, "column " + (column + 1) + what);
    }

    private InputException fault(Row row, String what) {
        return new InputException(file + ":" + row.line() + ": " + what + "; correct or delete the row. Numbers have no"
                + " units or thousands separators, and decimal commas need ; between columns");
    }

    /** Returns the number of rows that the titles state, or 0. A gated export is a part of its record. */
    long stated() {
        return !titles.text("Gating").orElse("0% to 100").matches("0[.0]*% to 100.*")
                ? 0
                : COUNT_NAMES.stream()
                        .mapToLong(name -> (long) setting(name))
                        .filter(count -> count > 0)
                        .findFirst()
                        .orElse(0);
    }

    /** Returns a number from the titles, or NaN. */
    double setting(String name) {
        return Row.number(titles.text(name).orElse(""));
    }

    ColumnTrend trend(int column) {
        return trends.get(columns.indexOf(column));
    }

    /** Tells whether 1,5 may as well be one number as two. */
    boolean commasInDoubt() {
        return !commasPart && layout.separator().equals(COMMA) && columns.size() > 1 && headings.width() == 0;
    }

    /** Returns the first column that is not the rows' numbers, if it is an axis with values after it; or else the first. */
    int firstAfterIndex() {
        return columns.get(
                columns.size() > 2 && trends.get(0).counts() && trends.get(1).isAxis() ? 1 : 0);
    }

    /** Logs how the columns were taken, and warns of those that have a name but no numbers. */
    void report(Stream<String> taken) {
        LOG.info("{}: {} rows from line {}; {}.", file, rows, first.line(), String.join(", ", taken.toList()));
        IntStream.range(0, headings.width())
                .filter(c -> !headings.text(c).isEmpty()
                        && first.cell(c).isEmpty()
                        && !headings.name(c).matches("(?i)start|increment"))
                .forEach(c -> LOG.warn("{}: {} is empty.", file, label(c)));
    }

    String label(int column) {
        return "column " + (column + 1)
                + (headings.text(column).isEmpty() ? "" : " " + Words.quoted(headings.text(column)));
    }
}
