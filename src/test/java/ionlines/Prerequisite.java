package ionlines;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.junit.jupiter.api.Assumptions;

/** What some tests need beyond a JDK. Without it they are skipped, except under CI, where that would hide a fault. */
public final class Prerequisite {
    private Prerequisite() {}

    public static void require(boolean present, String reason) {
        if ("true".equals(System.getenv("CI"))) {
            assertThat(present).as(reason).isTrue();
        }
        if (!present) {
            note(reason);
        }
        Assumptions.assumeTrue(present, reason);
    }

    /** Adds to the file that the build prints at its end. */
    private static void note(String reason) {
        String file = System.getProperty("ionlines.skipped");
        try {
            if (file != null) {
                Files.writeString(Path.of(file), reason + "\n", StandardOpenOption.CREATE, StandardOpenOption.APPEND);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Requires a command to succeed. */
    public static void command(String packages, String... command) {
        boolean works;
        try {
            works = new ProcessBuilder(command)
                            .redirectErrorStream(true)
                            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                            .start()
                            .onExit()
                            .join()
                            .exitValue()
                    == 0;
        } catch (IOException e) {
            works = false;
        }
        require(works, "the tests that need the Debian packages " + packages + ": install those");
    }
}
