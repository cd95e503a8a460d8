package ionlines.output;

import ionlines.text.JsonTree;
import ionlines.text.JsonTree.Digits;
import ionlines.text.Words;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** Prints records that have fixed columns, some of which may be empty. */
public final class Rows {
    private static final int MIN_WIDTH = 13;

    private final ListFormat format;
    private final List<String> columns;

    public Rows(ListFormat format, List<String> columns) {
        this.format = format;
        this.columns = columns;
    }

    /** Returns a value with the digits that its error warrants. */
    public static Digits measured(double value, double sigma) {
        return new Digits(Figures.measured(value, sigma));
    }

    public static Digits number(double value, int digits) {
        return new Digits(Words.number(value, digits));
    }

    public String header() {
        return format == ListFormat.JSONL
                ? ""
                : text(columns.stream().collect(Collectors.toMap(name -> name, name -> name)));
    }

    public String text(Map<String, ?> row) {
        return switch (format) {
            case JSONL -> JsonTree.text(row) + "\n";
            case CSV ->
                columns.stream()
                        .map(name -> row.get(name) instanceof String words ? CsvLines.cell(words) : cell(row, name, ""))
                        .collect(Collectors.joining(",", "", "\n"));
            case TABLE ->
                columns.stream()
                        .map(name -> String.format(
                                Locale.ROOT, "%" + Math.max(MIN_WIDTH, name.length()) + "s", cell(row, name, "-")))
                        .collect(Collectors.joining(" ", "", "\n"));
            case NONE -> "";
        };
    }

    private static String cell(Map<String, ?> row, String name, String absent) {
        Object value = row.get(name);
        return value == null ? absent : Labels.plain(value);
    }
}
