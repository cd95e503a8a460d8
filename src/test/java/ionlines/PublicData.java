package ionlines;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Assumptions;

/** Finds the public recordings, which are not in the repository. */
public final class PublicData {
    private PublicData() {}

    /** Skips the calling test if the file is missing, except under CI, where that would hide a broken check. */
    public static Path file(String name) {
        Path file = Path.of(System.getProperty("ionlines.data", ""), name).toAbsolutePath();
        String reason = name + " not found: set IONLINES_DATA to the folder of public recordings";
        if ("true".equals(System.getenv("CI"))) {
            assertThat(file).as(reason).exists();
        }
        Assumptions.assumeTrue(Files.exists(file), reason);
        return file;
    }
}
