package ionlines.cli;

import ionlines.model.InputException;
import ionlines.output.StoredList;
import ionlines.output.StoredLists;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import picocli.CommandLine.Parameters;

/** The argument that names stored line lists. */
final class ListsArgument {
    @Parameters(paramLabel = "FILE.jsonl", description = "Line lists as JSON Lines; - for standard input.")
    Path file = Path.of("");

    void read(Console console, Consumer<StoredList> taker) {
        boolean piped = file.toString().equals("-");
        try (InputStream in = piped ? console.in() : Files.newInputStream(file)) {
            StoredLists.read(in, piped ? "standard input" : file.toString(), taker);
        } catch (IOException e) {
            throw InputException.of(file, "read", e);
        }
    }
}
