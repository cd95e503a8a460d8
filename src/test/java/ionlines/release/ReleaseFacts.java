package ionlines.release;

import java.nio.file.Files;
import java.nio.file.Path;

/** Writes down what a release promises, one fact to a line. Run it in the release's checkout, against its jar. */
public final class ReleaseFacts {
    private ReleaseFacts() {}

    /** Takes the folder to write to, and an empty one to work in. */
    public static void main(String[] args) throws Exception {
        Path out = Files.createDirectories(Path.of(args[0]));
        Files.write(out.resolve("library.txt"), LibraryFacts.of(Path.of("docs/library.md")));
        Files.write(out.resolve("keys.txt"), KeyFacts.of(Path.of("docs/configuration.md")));
        Files.write(out.resolve("commands.txt"), CommandFacts.all());
        Files.write(out.resolve("output.txt"), OutputFacts.all(Path.of(args[1])));
    }
}
