package ionlines.ions;

import ionlines.text.Row;
import ionlines.text.TableLayout;
import ionlines.text.TextRows;
import ionlines.text.Words;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.slf4j.LoggerFactory;

/** Finds the names and ranges in a list or table of candidates. Faults are IllegalArgumentExceptions. */
final class CandidateTable {
    /** A comma after an equals sign is a decimal comma, unless an ion follows it. A space parts no name or range. */
    private static final Pattern SEPARATOR = Pattern.compile(
            "[;\t|]|(?<!=\\s{0,9}\\d{1,3}),|,(?!\\d++(?![A-Za-z]{1,3} ?\\d))|(?<=\\+) ++(?![=,;\t|])|(?<=[^\\s,;|]) ++(?=\\d{1,3}[A-Za-z]{1,3} ?\\d{1,3}\\+)");

    /** A cell that was meant to name ions, however badly, is no title or remark. */
    private static final Pattern LIKE_IONS =
            Pattern.compile("(?i)\\d{1,3}[a-z]{1,3} ?\\d*\\+?\\s*(=.*)?|[ZAq] *=.*|.*\\d\\+.*");

    private CandidateTable() {}

    private static boolean isLikeIons(String cell) {
        return LIKE_IONS.matcher(cell.split("#", 2)[0].strip()).matches();
    }

    /** Hands on each entry, and returns how many there were. Other columns, titles and footers are passed over. */
    static int read(Path file, Consumer<String> entries) {
        TableLayout layout = new TableLayout(file, List.of(SEPARATOR), CandidateTable::isLikeIons);
        int count = 0;
        String passed = "";
        try (TextRows rows = layout.rows(0)) {
            for (Row row; (row = rows.next()) != null; ) {
                List<String> cells = Row.split(row.text().split("#", 2)[0], SEPARATOR);
                boolean title = count == 0 && cells.stream().noneMatch(CandidateTable::isLikeIons);
                for (int c = 0; c < cells.size() && !title; c++) {
                    String cell = cells.get(c).replace(',', '.');
                    // In a column of ions, only whole words can be a footer. Anything with a digit is a slip.
                    if (isLikeIons(cell) || (layout.columns().contains(c) && cell.matches("\\S*\\d\\S*"))) {
                        add(file, row, cell, entries);
                        count++;
                    } else if (passed.isEmpty() && !cell.isEmpty()) {
                        passed = row.line() + ": " + Words.quoted(cell);
                    }
                }
            }
        }
        if (!passed.isEmpty()) {
            LoggerFactory.getLogger(CandidateTable.class)
                    .warn(
                            "{}:{} names no ion. Such cells are passed over; write an ion's own mass as 54Fe26+=53.9254.",
                            file,
                            passed);
        }
        return count;
    }

    private static void add(Path file, Row row, String entry, Consumer<String> entries) {
        try {
            entries.accept(entry);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(file + ":" + row.line() + ": " + e.getMessage(), e);
        }
    }
}
