package ionlines.text;

import ionlines.model.InputException;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Streams the rows of a text table that are not empty, without the stray characters that editors and instruments add. */
public final class TextRows implements AutoCloseable {
    /** Room for the longest rows that are met: a sweep of rtl_power with 100 000 bins. */
    private static final int MAX_ROW_CHARS = 1 << 20;

    private static final Pattern COMMENT_MARK = Pattern.compile(" *+\"?(#++|%++|//++|!++) *+");
    private static final Pattern NUMBER =
            Pattern.compile("[+-]? *+(\\d++(\\.\\d*+|,\\d++)?|[.,]\\d++)([eE][+-]?\\d++)?");

    /** A comment's text lacks its mark. {@code ended} is false for a last row without a line end, as in a cut file. */
    public record Row(long line, String text, boolean comment, boolean ended) {}

    private final Path file;
    private final Reader in;
    private final char[] buffer = new char[1 << 14];
    private int at;
    private int filled;
    private char previous;
    private long line;

    public TextRows(Path file) {
        this.file = file;
        try {
            in = TextFiles.reader(Files.newInputStream(file));
        } catch (IOException e) {
            throw InputException.of(file, "read", e);
        }
    }

    /** Takes a decimal point or comma. Returns NaN for a cell that is no number. */
    public static double number(String cell) {
        return NUMBER.matcher(cell).matches()
                ? Double.parseDouble(cell.replace(',', '.').replace(" ", ""))
                : Double.NaN;
    }

    /** Returns null at the end. */
    @Nullable
    Row next() {
        StringBuilder read = new StringBuilder();
        for (boolean ended = true; ended; read.setLength(0)) {
            ended = readLine(read);
            // This makes plain ones of no-break spaces, full-width digits and typeset minus signs.
            String text = Normalizer.normalize(read, Normalizer.Form.NFKC).replace('\u2212', '-');
            Matcher mark = COMMENT_MARK.matcher(text);
            boolean comment = mark.lookingAt();
            text = comment ? text.substring(mark.end()) : text;
            if (!text.chars().allMatch(c -> ",;\" \t".indexOf(c) >= 0)) {
                return new Row(line, text, comment, ended);
            }
        }
        return null;
    }

    /** Returns the next row that is no comment and not above {@code firstLine}, or null. */
    public @Nullable Row nextFrom(long firstLine) {
        Row row = next();
        while (row != null && (row.comment() || row.line() < firstLine)) {
            row = next();
        }
        return row;
    }

    private boolean readLine(StringBuilder text) {
        line++;
        while (at < filled || fill()) {
            char c = buffer[at++];
            if (c == '\r' || (c == '\n' && previous != '\r')) {
                previous = c;
                return true;
            } else if ("\n\0\u001A\uFEFF\u200B".indexOf(c) < 0) {
                text.append(c);
            }
            previous = c == 0 ? previous : c;
            if (text.length() > MAX_ROW_CHARS) {
                throw new InputException(file + ":" + line + ": the row is longer than " + MAX_ROW_CHARS
                        + " characters; save one point to a row");
            }
        }
        return false;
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

    @Override
    public void close() {
        try {
            in.close();
        } catch (IOException e) {
            throw InputException.of(file, "read", e);
        }
    }
}
