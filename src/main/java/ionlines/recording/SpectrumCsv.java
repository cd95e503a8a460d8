package ionlines.recording;

import ionlines.baseline.Polyline;
import ionlines.model.InputException;
import ionlines.text.TextFiles;
import ionlines.text.Words;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a spectrum from the first two columns of a table, as spreadsheets and instruments save it. */
public final class SpectrumCsv {
    private static final int MAX_BYTES = 128 << 20;
    private static final int MAX_TITLE_ROWS = 1000;
    private static final int MIN_POINTS = 3;
    private static final double MAX_VALUE = 1e100;
    private static final Pattern NUMBER = Pattern.compile("[+-]?(\\d++\\.?\\d*+|\\.\\d++)([eE][+-]?\\d++)?");
    /** In the order of precedence: after any of the others, a comma is a decimal comma. */
    private static final List<Pattern> SEPARATORS = Stream.of(";", "\t", "(?<=\")\\s*+,|,(?=\\s|\")", " ++", ",")
            .map(Pattern::compile)
            .toList();

    private final Path file;
    private final DoubleStream.Builder xs = DoubleStream.builder();
    private final DoubleStream.Builder ys = DoubleStream.builder();
    private @Nullable Pattern separator;
    private boolean twoColumns;
    private int points;
    private double lastX;
    private double direction;

    private SpectrumCsv(Path file) {
        this.file = file;
    }

    /** Returns the points by rising x. A lone column is y, against its index. */
    public static Polyline read(Path file) {
        SpectrumCsv csv = new SpectrumCsv(file);
        Iterator<String> rows =
                TextFiles.read(file, MAX_BYTES, "a spectrum").lines().iterator();
        for (int line = 1; rows.hasNext() && (csv.points > 0 || line <= MAX_TITLE_ROWS); line++) {
            csv.take(rows.next().strip().replace('\u2212', '-'), line);
        }
        if (csv.points < MIN_POINTS) {
            throw new InputException(file + ": " + csv.points + " rows of numbers found, and " + MIN_POINTS
                    + " are needed; save the spectrum as CSV with x and y in the first two columns");
        }
        return new Polyline(csv.rising(csv.xs), csv.rising(csv.ys));
    }

    private double[] rising(DoubleStream.Builder column) {
        double[] values = column.build().toArray();
        return direction > 0
                ? values
                : IntStream.range(0, points)
                        .mapToDouble(i -> values[points - 1 - i])
                        .toArray();
    }

    private void take(String row, int line) {
        if (row.startsWith("#") || row.chars().allMatch(c -> ",;\" \t".indexOf(c) >= 0)) {
            return;
        }
        Pattern between = separator != null
                ? separator
                : SEPARATORS.stream()
                        .filter(pattern -> pattern.matcher(row).find())
                        .findFirst()
                        .orElse(SEPARATORS.get(0));
        String[] cells = between.split(row, 3);
        if (separator == null) {
            twoColumns = cells.length > 1 && !cells[1].isBlank();
            if (Double.isNaN(number(cells[0]))) {
                return;
            }
            // A title may begin with a number, such as a date.
            if (twoColumns
                    && cells[1].chars().anyMatch(Character::isLetter)
                    && Double.isNaN(number(cells[1]))
                    && !cells[1].matches("(?i)\\W*(nan|inf).*")) {
                return;
            }
            separator = between;
        }
        if (twoColumns && cells.length < 2) {
            throw problem(line, "the second column is missing; complete or delete the row");
        }
        add(twoColumns ? value(cells[0], line) : points, value(cells[twoColumns ? 1 : 0], line), line);
    }

    private void add(double x, double y, int line) {
        direction = points == 1 ? Math.signum(x - lastX) : direction;
        if (points > 0 && (x - lastX) * direction <= 0) {
            throw problem(
                    line,
                    "x repeats or turns back; sort the rows, save more digits, or with decimal commas put ; between columns");
        }
        xs.add(x);
        ys.add(y);
        lastX = x;
        points++;
    }

    private static double number(String cell) {
        String text = cell.replace("\"", "").strip().replace(',', '.');
        return NUMBER.matcher(text).matches() ? Double.parseDouble(text) : Double.NaN;
    }

    private double value(String cell, int line) {
        double value = number(cell);
        if (!(Math.abs(value) <= MAX_VALUE)) {
            throw problem(line, Words.quoted(cell) + " is not a number within ±1e100; correct or delete the row");
        }
        return value;
    }

    private InputException problem(int line, String message) {
        return new InputException(file + ":" + line + ": " + message);
    }
}
