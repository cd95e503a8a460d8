package ionlines.output;

import com.fasterxml.jackson.core.JsonProcessingException;
import ionlines.model.InputException;
import ionlines.text.TextFiles;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.util.function.Consumer;

/** Streams a file of JSON Lines. */
public final class StoredLists {
    private static final int MAX_LIST_CHARS = 16 << 20;

    private StoredLists() {}

    /** Hands over each list; {@code name} is the stream's, for messages. */
    public static void read(InputStream in, String name, Consumer<StoredList> taker) throws IOException {
        Reader reader = TextFiles.reader(in);
        StringBuilder text = new StringBuilder();
        char[] chars = new char[1 << 16];
        long line = 1;
        boolean any = false;
        for (int count = reader.read(chars); count >= 0; count = reader.read(chars)) {
            for (int i = 0; i < count; i++) {
                if (chars[i] == '\n') {
                    any |= take(text, name + ":" + line++, taker);
                } else if (chars[i] != '\uFEFF' || text.length() > 0) {
                    text.append(chars[i]);
                }
            }
            if (text.length() > MAX_LIST_CHARS) {
                throw new InputException(
                        name + ":" + line + ": longer than the 16 MiB that a list may have; check the file");
            }
        }
        any |= take(text, name + ":" + line, taker);
        if (!any) {
            throw new InputException(name + ": holds no list; make it with --format jsonl, or with journal export");
        }
    }

    private static boolean take(StringBuilder text, String place, Consumer<StoredList> taker) {
        String json = text.toString();
        text.setLength(0);
        if (json.isBlank()) {
            return false;
        }
        try {
            taker.accept(new StoredList(json));
            return true;
        } catch (IOException e) {
            String reason =
                    e instanceof JsonProcessingException ? "it is not valid JSON, or is cut short" : e.getMessage();
            throw new InputException(
                    place + ": not a line list: " + reason + "; give one list to a line, as --format jsonl writes them",
                    e);
        }
    }
}
