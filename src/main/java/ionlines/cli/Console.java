package ionlines.cli;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;

/**
 * The process's streams.
 *
 * @param terminal whether {@code err} is a terminal, where a progress bar may be drawn
 */
record Console(InputStream in, OutputStream out, PrintStream err, boolean terminal) {
    /** Writes UTF-8 in one piece. A failure is thrown: a full disk or a closed pipe must not pass for success. */
    void print(String text) {
        try {
            out.write(text.getBytes(StandardCharsets.UTF_8));
            out.flush();
        } catch (IOException e) {
            throw new UncheckedIOException("cannot write to standard output: " + e.getMessage(), e);
        }
    }
}
