package ionlines.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Compares some rows and columns that the manual shows with the first table that a command has printed. */
final class Excerpt {
    /** Another JDK or vector width rounds differently, which may move the last digit by this much. */
    private static final BigDecimal LAST_DIGIT = BigDecimal.ONE;

    private Excerpt() {}

    /** Returns the rows of the excerpt that the table does not have. */
    static List<String> staleRows(String excerpt, String printed) {
        List<String> titles = words(excerpt.lines().findFirst().orElseThrow());
        List<List<String>> table = printed.lines()
                .map(Excerpt::words)
                .dropWhile(row -> !row.contains(titles.get(0)))
                .takeWhile(row -> !row.get(0).isEmpty())
                .toList();
        assertThat(table).as(printed).isNotEmpty();
        List<Integer> columns = columns(titles, table.get(0));
        return excerpt.lines()
                .skip(1)
                .filter(shown -> table.stream()
                        .skip(1)
                        .noneMatch(row -> agree(
                                words(shown), cells(row, columns, table.get(0).size()))))
                .toList();
    }

    /** Only one title has a space in it. */
    private static List<String> words(String line) {
        return List.of(line.strip().split("(?<!\\bat) +", -1));
    }

    /** Many columns have the title +-, so each title stands for the next column that has it. */
    private static List<Integer> columns(List<String> shown, List<String> printed) {
        assertThat(printed).containsSubsequence(shown);
        List<Integer> columns = new ArrayList<>();
        int next = 0;
        for (String title : shown) {
            next += printed.subList(next, printed.size()).indexOf(title);
            columns.add(next++);
        }
        return columns;
    }

    /** The words that follow the last column, such as an ion's name, are always shown. */
    private static List<String> cells(List<String> row, List<Integer> columns, int width) {
        return IntStream.range(0, row.size())
                .filter(column -> column >= width || columns.contains(column))
                .mapToObj(row::get)
                .toList();
    }

    private static boolean agree(List<String> shown, List<String> printed) {
        return shown.size() == printed.size()
                && IntStream.range(0, shown.size()).allMatch(i -> agree(shown.get(i), printed.get(i)));
    }

    /** Trailing zeros are not printed, so the longer of two numbers says which digit is the last. Counts must be equal. */
    private static boolean agree(String shown, String printed) {
        if (!isNumber(shown) || !isNumber(printed)) {
            return shown.equals(printed);
        }
        BigDecimal a = new BigDecimal(shown);
        BigDecimal b = new BigDecimal(printed);
        int digits = Math.max(a.scale(), b.scale());
        BigDecimal allowed = digits > 0 ? LAST_DIGIT.movePointLeft(digits) : BigDecimal.ZERO;
        return a.subtract(b).abs().compareTo(allowed) <= 0;
    }

    private static boolean isNumber(String word) {
        return word.matches("-?\\d+(\\.\\d+)?(e-?\\d+)?");
    }
}
