package ionlines.text;

import ionlines.text.TextRows.Row;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds the separator, the columns and the first row of a text table. Each separator is tried on all rows, and that one
 * wins under which the most digits lie in the same columns of values. No single row, and no title, decides anything.
 */
public final class TableLayout {
    public static final int MAX_TITLE_ROWS = 1000;

    /** Enough for the values to outweigh the longest title. Later rows must keep to what these show. */
    private static final int SAMPLED_ROWS = 3 * MAX_TITLE_ROWS;

    private static final int SAMPLED_CHARS = 1 << 20;

    /** Most rows that begin with a word are an instrument's settings, so they win only where there is little else. */
    private static final double WEIGHT_AFTER_WORD = 0.125;

    /** 1,5 is two columns, unless many rows have no comma; a stray row must not tip that. */
    private static final double WEIGHT_OF_ONE_COLUMN = 0.9;

    private static final Pattern WORD_FIRST = Pattern.compile("[ \"]*+\\p{L}");

    private final Predicate<String> isValue;
    private final List<Row> sample = new ArrayList<>();
    private Pattern separator;
    private List<Integer> columns = List.of();
    private int width;

    /** Of separators that do equally well, the first is taken. */
    public TableLayout(Path file, List<Pattern> separators, Predicate<String> isValue) {
        this.isValue = isValue;
        try (TextRows rows = new TextRows(file)) {
            int chars = 0;
            for (Row row; sample.size() < SAMPLED_ROWS && chars < SAMPLED_CHARS && (row = rows.next()) != null; ) {
                sample.add(row);
                chars += row.text().length();
            }
        }
        List<Row> rows = sample.stream().filter(row -> !row.comment()).toList();
        separator = separators.get(0);
        double best = 0;
        for (Pattern tried : separators) {
            Map<List<Integer>, Double> scores = new HashMap<>();
            for (Row row : rows) {
                List<String> cells = split(row.text(), tried);
                List<Integer> held = valueColumns(cells);
                double weight = (WORD_FIRST.matcher(row.text()).lookingAt() ? WEIGHT_AFTER_WORD : 1)
                        * (held.size() == 1 ? WEIGHT_OF_ONE_COLUMN : 1);
                long digits = held.stream()
                        .flatMapToInt(c -> cells.get(c).chars())
                        .filter(Character::isDigit)
                        .count();
                double score = scores.merge(held, weight * (double) digits, Double::sum);
                if (score > best) {
                    best = score;
                    separator = tried;
                    columns = held;
                }
            }
        }
        width = rows.stream()
                .map(this::cells)
                .filter(cells -> valueColumns(cells).equals(columns))
                .mapToInt(List::size)
                .max()
                .orElse(0);
    }

    /** Returns a row's cells without quotes, and without empty ones at its end. */
    public static List<String> split(String row, Pattern separator) {
        // A spreadsheet that took the whole row for one cell has put quotes around it.
        boolean wrapped = row.startsWith("\"")
                && row.indexOf('"', 1) == row.length() - 1
                && Double.isNaN(TextRows.number(row.replace("\"", "")));
        String text = wrapped ? row.replace("\"", "") : row;
        List<String> cells = new ArrayList<>();
        int from = 0;
        boolean quoted = false;
        Matcher next = separator.matcher(text);
        for (int quote = text.indexOf('"'); next.find(); ) {
            for (; quote >= 0 && quote < next.start(); quote = text.indexOf('"', quote + 1)) {
                quoted = !quoted;
            }
            if (!quoted) {
                cells.add(text.substring(from, next.start()));
                from = next.end();
            }
        }
        cells.add(text.substring(from));
        cells.replaceAll(cell -> cell.replace("\"", "").strip());
        while (cells.size() > 1 && cells.get(cells.size() - 1).isEmpty()) {
            cells.remove(cells.size() - 1);
        }
        return cells;
    }

    public List<String> cells(Row row) {
        return split(row.text(), separator);
    }

    private List<Integer> valueColumns(List<String> cells) {
        return IntStream.range(0, cells.size())
                .filter(c -> isValue.test(cells.get(c)))
                .boxed()
                .toList();
    }

    /** Returns a column's cells in the rows from which the layout was found. */
    public Stream<String> sampled(int column) {
        return sample.stream().flatMap(row -> cells(row).stream().skip(column).limit(1));
    }

    public Pattern separator() {
        return separator;
    }

    /** Returns the columns that hold values, counted from 0; none if the file has no values. */
    public List<Integer> columns() {
        return columns;
    }

    /** Counts the columns of text too. */
    public int width() {
        return width;
    }

    /** Counts the columns of values in which a row has one. */
    public long values(List<String> cells) {
        return columns.stream()
                .filter(c -> c < cells.size() && isValue.test(cells.get(c)))
                .count();
    }

    /** Tells whether a row has all its values, and none beyond the table's width. */
    public boolean fits(List<String> cells) {
        return values(cells) == columns.size() && cells.stream().skip(width).noneMatch(isValue);
    }

    /** Returns the rows up to the first of the table, which is the last of them; none if there is no table. */
    public List<Row> top() {
        for (int i = 0; i < Math.min(sample.size(), MAX_TITLE_ROWS) && !columns.isEmpty(); i++) {
            // A lone row of values with only words below it is part of the title.
            boolean lone =
                    i + 2 < sample.size() && !sample.get(i + 1).comment() && values(cells(sample.get(i + 1))) == 0;
            if (!sample.get(i).comment() && fits(cells(sample.get(i))) && !lone) {
                return sample.subList(0, i + 1);
            }
        }
        return List.of();
    }
}
