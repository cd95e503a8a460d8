package ionlines.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Compares some rows and columns that the manual shows with the first table that a command has printed. */
final class Excerpt {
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

    /** The excerpt is rounded, and another JDK or vector width may move its last digit by one. */
    private static boolean agree(String shown, String printed) {
        if (!isNumber(shown) || !isNumber(printed)) {
            return shown.equals(printed);
        }
        BigDecimal rounded = new BigDecimal(shown);
        return rounded.subtract(new BigDecimal(printed)).abs().compareTo(rounded.ulp()) <= 0;
    }

    private static boolean isNumber(String word) {
        return word.matches("-?\\d+(\\.\\d+)?(e-?\\d+)?");
    }
}
