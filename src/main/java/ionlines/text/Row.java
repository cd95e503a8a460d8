package ionlines.text;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A row of a text table. A comment's text lacks its mark. {@code ended} is false for a last row without a line end, as
 * in a cut file. The cells have no quotes, and there are no empty ones at the end.
 */
public record Row(long line, String text, boolean comment, boolean ended, List<String> cells) {
    private static final Pattern NUMBER =
            Pattern.compile("[+-]? *+(\\d++(\\.\\d*+|,\\d++)?|[.,]\\d++)([eE][+-]?\\d++)?");

    /** Stands for a heading that a table does not have. */
    public static final Row NONE = new Row(0, "", false, true, List.of());

    /** Takes a decimal point or comma. Returns NaN for a cell that is no number. */
    public static double number(String cell) {
        return NUMBER.matcher(cell).matches()
                ? Double.parseDouble(cell.replace(',', '.').replace(" ", ""))
                : Double.NaN;
    }

    public double number(int column) {
        return number(cell(column));
    }

    public String cell(int column) {
        return column < cells.size() ? cells.get(column) : "";
    }

    public int width() {
        return cells.size();
    }

    public Row split(Pattern separator) {
        return new Row(line, text, comment, ended, split(text, separator));
    }

    public static List<String> split(String row, Pattern separator) {
        // A spreadsheet that took the whole row for one cell has put quotes around it.
        boolean wrapped = row.startsWith("\"")
                && row.indexOf('"', 1) == row.length() - 1
                && Double.isNaN(number(row.replace("\"", "")));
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
}
