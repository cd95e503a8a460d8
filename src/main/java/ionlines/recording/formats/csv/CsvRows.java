package ionlines.recording.formats.csv;

import ionlines.model.InputException;
import ionlines.recording.FileBytes;
import ionlines.recording.HeaderFields;
import ionlines.text.TextFiles;
import ionlines.text.Words;
import java.io.IOException;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Streams the rows of a table of numbers, as spreadsheets and instruments save it. */
public final class CsvRows implements AutoCloseable {
    static final int MAX_TITLE_ROWS = 1000;
    public static final int SNIFF_BYTES = 4096;
    private static final int MAX_SHOWN_CHARS = 14;
    private static final Logger LOG = LoggerFactory.getLogger(CsvRows.class);
    private static final int MAX_ROW_CHARS = 1 << 16;
    private static final Pattern NUMBER = Pattern.compile("[+-]?(\\d++\\.?\\d*+|\\.\\d++)([eE][+-]?\\d++)?");

    /** In the order of precedence: after any of the others, a comma is a decimal comma. */
    private static final List<Pattern> SEPARATORS = Stream.of(
                    ";", "\t", "\\|", "(?<=\")\\s*+,|(?<=\\s),|,(?=\\s|\")", "(?<=[\\d.]) ++(?=[-+.\\d])", ",", " ++")
            .map(Pattern::compile)
            .toList();

    private final Path file;
    private final Reader in;
    private final char[] buffer = new char[1 << 14];
    private final StringBuilder text = new StringBuilder();
    private final Deque<String> lastTitles = new ArrayDeque<>();
    private int at;
    private int filled;
    private char previous;
    private long line;
    private String row = "";
    private boolean ended;
    private @Nullable Pattern separator;

    CsvRows(Path file) {
        this.file = file;
        try {
            in = TextFiles.reader(Files.newInputStream(file));
        } catch (IOException e) {
            throw InputException.of(file, "read", e);
        }
    }

    /** Tells whether the first bytes of a file are no text, whether of one or two bytes to a character. */
    public static boolean isBinary(ByteBuffer head) {
        String start = FileBytes.latin(head, 0, head.limit());
        boolean marked = start.matches("(?s)(\u00FF\u00FE|\u00FE\u00FF)[^\u00FE\u00FF].*");
        return start.contains("\0\0\0") || !(marked || start.matches("[^\\x01-\\x08\\x0E-\\x11\\x15-\\x19]*"));
    }

    /** Quotes a cell, unless it is so long that it could be a piece of a header, with a licence key in it. */
    static String shown(String cell) {
        return cell.length() <= MAX_SHOWN_CHARS ? Words.quoted(cell) : "a text of " + cell.length() + " characters";
    }

    /** Returns NaN for a cell that is no number. */
    public static double number(String cell) {
        String digits = cell.replace(',', '.');
        return NUMBER.matcher(digits).matches() ? Double.parseDouble(digits) : Double.NaN;
    }

    /** Moves to the next row that is neither empty nor a comment. */
    boolean next() {
        while (readLine()) {
            line++;
            row = text.toString()
                    .replace('\u2212', '-')
                    .replace('\u00A0', ' ')
                    .replace("\uFEFF", "")
                    .strip();
            if (!row.startsWith("#") && !row.chars().allMatch(c -> ",;\" \t\u001A".indexOf(c) >= 0)) {
                return true;
            }
        }
        return false;
    }

    private boolean readLine() {
        text.setLength(0);
        while (at < filled || fill()) {
            char c = buffer[at++];
            boolean secondHalf = c == '\n' && previous == '\r';
            previous = c;
            if (c != '\n' && c != '\r') {
                text.append(c);
            } else if (!secondHalf) {
                ended = true;
                return true;
            }
            if (text.length() > MAX_ROW_CHARS) {
                line++;
                throw problem("the row is longer than " + MAX_ROW_CHARS + " characters; save one point to a row");
            }
        }
        ended = false;
        return !text.isEmpty();
    }

    private boolean fill() {
        try {
            filled = in.read(buffer);
            at = 0;
            return filled > 0;
        } catch (IOException e) {
            throw InputException.of(file, "read", e);
        }
    }

    private Pattern separator() {
        return separator != null
                ? separator
                : SEPARATORS.stream()
                        .filter(pattern -> pattern.matcher(row).find())
                        .findFirst()
                        .orElse(SEPARATORS.get(0));
    }

    /** Makes the current row's separator that of all further rows. */
    void keepSeparator() {
        separator = separator();
        List<List<String>> above = headings();
        if (above.size() == 2
                && words(above.get(0)) == cells().size()
                && words(above.get(1)) == 1
                && cells().size() > 1) {
            LOG.warn(
                    "{}: the row before line {} is taken for a title, since it holds a word. If it is data, correct it.",
                    file,
                    line);
        }
    }

    private static long words(List<String> cells) {
        return cells.stream().filter(cell -> Double.isNaN(number(cell))).count();
    }

    /** Returns those of the last two title rows that are as wide as the current row. */
    List<List<String>> headings() {
        return lastTitles.stream()
                .map(this::cellsOf)
                .filter(cells -> cells.size() >= cells().size())
                .toList();
    }

    boolean isSeparatedBy(String sign) {
        return separator().matcher(sign).matches();
    }

    /** Returns the row's cells without quotes, and without empty ones at its end. */
    List<String> cells() {
        return cellsOf(row);
    }

    private List<String> cellsOf(String other) {
        List<String> cells = new ArrayList<>();
        for (String cell : separator().split(other, -1)) {
            cells.add(cell.replace("\"", "").strip());
        }
        while (cells.size() > 1 && cells.get(cells.size() - 1).isEmpty()) {
            cells.remove(cells.size() - 1);
        }
        return cells;
    }

    /** Takes the current row as a title, which may have the form name, value. */
    void noteTitle(HeaderFields titles) {
        lastTitles.add(row);
        if (lastTitles.size() > 2) {
            lastTitles.remove();
        }
        String[] parts = row.replace("\"", "").split("\\s*+[,;\t:]\\s*+", 2);
        if (parts.length == 2) {
            titles.put(parts[0], parts[1].replaceFirst("[;\t].*|,(?!\\d).*", "").replace(',', '.'));
        }
    }

    String row() {
        return row;
    }

    long line() {
        return line;
    }

    /** Tells whether the row has its line end, which the last row of a cut file has not. */
    boolean ended() {
        return ended;
    }

    InputException problem(String message) {
        return new InputException(file + ":" + line + ": " + message);
    }

    @Override
    public void close() {
        try {
            in.close();
        } catch (IOException e) {
            LOG.debug("closing {} failed", file, e);
        }
    }
}
