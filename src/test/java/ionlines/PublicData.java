package ionlines;

import java.nio.file.Files;
import java.nio.file.Path;

/** Finds the public recordings, which are not in the repository. */
public final class PublicData {
    private PublicData() {}

    public static Path file(String name) {
        Path file = Path.of(System.getProperty("ionlines.data", ""), name).toAbsolutePath();
        Prerequisite.require(
                Files.exists(file),
                Files.isDirectory(file.getParent())
                        ? "the tests on " + name + ": put it into IONLINES_DATA; see docs/development.md"
                        : "the tests on public recordings: set IONLINES_DATA to their folder; see docs/development.md");
        return file;
    }
}
