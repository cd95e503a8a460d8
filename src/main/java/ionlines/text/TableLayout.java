package ionlines.text;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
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

    private final Path file;
    private final Predicate<String> isValue;
    private final List<Row> sample = new ArrayList<>();
    private Pattern separator;
    private List<Integer> columns = List.of();
    private final int width;

    /** Of separators that do equally well, that with the fewest columns is taken, and then the first. */
    public TableLayout(Path file, List<Pattern> separators, Predicate<String> isValue) {
        this.file = file;
        this.isValue = isValue;
        separator = separators.get(0);
        try (TextRows rows = rows(0)) {
            int chars = 0;
            for (Row row;
                    sample.size() < SAMPLED_ROWS && chars < SAMPLED_CHARS && (row = rows.nextUnsplit()) != null; ) {
                sample.add(row);
                chars += row.text().length();
            }
        }
        double best = 0;
        for (Pattern tried : separators) {
            Map<List<Integer>, Double> scores = new HashMap<>();
            for (Row row : sample().toList()) {
                List<String> cells = row.split(tried).cells();
                List<Integer> held = valueColumns(cells);
                double weight = (WORD_FIRST.matcher(row.text()).lookingAt() ? WEIGHT_AFTER_WORD : 1)
                        * (held.size() == 1 ? WEIGHT_OF_ONE_COLUMN : 1);
                long digits = held.stream()
                        .flatMapToInt(c -> cells.get(c).chars())
                        .filter(Character::isDigit)
                        .count();
                double score = scores.merge(held, weight * (double) digits, Double::sum);
                if (score > best || (score == best && held.size() < columns.size())) {
                    best = score;
                    separator = tried;
                    columns = held;
                }
            }
        }
        sample.replaceAll(row -> row.split(separator));
        width = sample().filter(row -> valueColumns(row.cells()).equals(columns))
                .mapToInt(Row::width)
                .max()
                .orElse(0);
    }

    public TextRows rows(long firstLine) {
        return new TextRows(file, separator, firstLine);
    }

    private List<Integer> valueColumns(List<String> cells) {
        return IntStream.range(0, cells.size())
                .filter(c -> isValue.test(cells.get(c)))
                .boxed()
                .toList();
    }

    /** Returns the rows from which the layout was found. */
    public Stream<Row> sample() {
        return sample.stream().filter(row -> !row.comment());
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
    public long values(Row row) {
        return columns.stream().map(row::cell).filter(isValue).count();
    }

    /** Tells whether a row has all its values, and none beyond the table's width. */
    public boolean fits(Row row) {
        return values(row) == columns.size() && row.cells().stream().skip(width).noneMatch(isValue);
    }

    /** Returns the rows up to the first of the table, which is the last of them; none if there is no table. */
    public List<Row> top() {
        for (int i = 0; i < Math.min(sample.size(), MAX_TITLE_ROWS) && !columns.isEmpty(); i++) {
            // A lone row of values with only words below it is part of the title.
            boolean lone = i + 2 < sample.size() && !sample.get(i + 1).comment() && values(sample.get(i + 1)) == 0;
            if (!sample.get(i).comment() && fits(sample.get(i)) && !lone) {
                return sample.subList(0, i + 1);
            }
        }
        return List.of();
    }
}
