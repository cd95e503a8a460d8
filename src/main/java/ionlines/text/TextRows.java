package ionlines.text;

import ionlines.model.InputException;
import java.io.IOException;
import java.io.Reader;
import java.nio.CharBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Streams the rows of a text table that are not empty, without the stray characters that editors and instruments add. */
public final class TextRows implements AutoCloseable {
    /** Room for the longest rows that are met: a sweep of rtl_power with 100 000 bins. */
    private static final int MAX_ROW_CHARS = 1 << 20;

    private static final Pattern COMMENT_MARK = Pattern.compile(" *+\"?(#++|%++|//++|!++) *+");

    private final Path file;
    private final Pattern separator;
    private final long firstLine;
    private final Reader in;
    private final CharBuffer buffer = CharBuffer.allocate(1 << 14).flip();
    private char previous;
    private long line;

    public TextRows(Path file, Pattern separator, long firstLine) {
        this.file = file;
        this.separator = separator;
        this.firstLine = firstLine;
        try {
            in = TextFiles.reader(Files.newInputStream(file));
        } catch (IOException e) {
            throw InputException.of(file, "read", e);
        }
    }

    /** Returns the next row that is no comment and not above the first line, or null. */
    public @Nullable Row next() {
        Row row = nextUnsplit();
        while (row != null && (row.comment() || row.line() < firstLine)) {
            row = nextUnsplit();
        }
        return row == null ? null : row.split(separator);
    }

    @Nullable
    Row nextUnsplit() {
        StringBuilder read = new StringBuilder();
        for (boolean ended = true; ended; read.setLength(0)) {
            ended = readLine(read);
            // This makes plain ones of no-break spaces, full-width digits and typeset minus signs.
            String text = Normalizer.normalize(read, Normalizer.Form.NFKC).replace('\u2212', '-');
            Matcher mark = COMMENT_MARK.matcher(text);
            boolean comment = mark.lookingAt();
            text = comment ? text.substring(mark.end()) : text;
            if (!text.chars().allMatch(c -> ",;\" \t".indexOf(c) >= 0)) {
                return new Row(line, text, comment, ended, List.of());
            }
        }
        return null;
    }

    private boolean readLine(StringBuilder text) {
        line++;
        while (buffer.hasRemaining() || fill()) {
            char c = buffer.get();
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
            in.read(buffer.clear());
            return buffer.flip().hasRemaining();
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
