package ionlines.text;

import ionlines.model.InputException;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads text as editors save it. */
public final class TextFiles {
    private static final Logger LOG = LoggerFactory.getLogger(TextFiles.class);

    private TextFiles() {}

    /**
     * Returns a file's text without its byte-order mark. It may be UTF-8, UTF-16 or, failing those, Windows-1252.
     *
     * @param kind what the file should be, for the message if it is too large
     */
    public static String read(Path file, int maxBytes, String kind) {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(maxBytes + 1);
            if (bytes.length > maxBytes) {
                throw new InputException(file + ": larger than the " + (maxBytes >> 20) + " MiB that " + kind
                        + " may have; check that this is the right file");
            }
            return decode(file, bytes);
        } catch (IOException e) {
            throw InputException.of(file, "read", e);
        }
    }

    /** Returns a stream's text, which may be UTF-8 or UTF-16. A byte-order mark is left in. */
    public static Reader reader(InputStream in) throws IOException {
        InputStream marked = new BufferedInputStream(in);
        marked.mark(2);
        byte[] head = marked.readNBytes(2);
        marked.reset();
        return new InputStreamReader(marked, utf16(head).orElse(StandardCharsets.UTF_8));
    }

    private static Optional<Charset> utf16(byte[] bytes) {
        if (bytes.length < 2) {
            return Optional.empty();
        }
        if ((bytes[0] == (byte) 0xFF && bytes[1] == (byte) 0xFE) || (bytes[0] != 0 && bytes[1] == 0)) {
            return Optional.of(StandardCharsets.UTF_16LE);
        }
        boolean big = (bytes[0] == (byte) 0xFE && bytes[1] == (byte) 0xFF) || (bytes[0] == 0 && bytes[1] != 0);
        return big ? Optional.of(StandardCharsets.UTF_16BE) : Optional.empty();
    }

    /** Decodes bytes as {@link #read} does. */
    public static String decode(Path file, byte[] bytes) {
        return decodeMarked(file, bytes).replaceFirst("^\uFEFF+", "");
    }

    /**
     * Returns the path that a user wrote, in which backslashes may part the folders.
     *
     * @throws IllegalArgumentException with the end of a sentence that starts with the text
     */
    public static Path resolve(Path folder, String text) {
        String bare = text.replaceFirst("^\"(.*)\"$", "$1");
        try {
            if (Files.exists(folder.resolve(bare))) {
                return folder.resolve(bare);
            }
            if (bare.matches("([A-Za-z]:[\\\\/]|\\\\).*")) {
                throw new IllegalArgumentException("is a Windows drive or share; give the path that it has here");
            }
            return folder.resolve(bare.replace('\\', '/'));
        } catch (InvalidPathException e) {
            throw new IllegalArgumentException("is not a path here", e);
        }
    }

    private static String decodeMarked(Path file, byte[] bytes) {
        Optional<Charset> wide = utf16(bytes);
        if (wide.isPresent()) {
            return new String(bytes, wide.get());
        }
        try {
            return StandardCharsets.UTF_8
                    .newDecoder()
                    .decode(ByteBuffer.wrap(bytes))
                    .toString();
        } catch (CharacterCodingException notUtf8) {
            LOG.warn(
                    "{} is not UTF-8, and is read as Windows-1252. If letters come out wrong, save it as UTF-8.", file);
            return new String(bytes, Charset.forName("windows-1252"));
        }
    }
}
