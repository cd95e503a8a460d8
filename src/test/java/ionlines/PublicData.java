package ionlines;

import java.nio.file.Files;
import java.nio.file.Path;

/** Finds the public recordings, which are not in the repository. */
public final class PublicData {
    private PublicData() {}

    public static Path file(String name) {
        Path file = Path.of(System.getProperty("ionlines.data", ""), name).toAbsolutePath();
        Prerequisite.require(
                Files.exists(file), name + " not found: set IONLINES_DATA to the folder of public recordings");
        return file;
    }
}
