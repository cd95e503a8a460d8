package ionlines;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.Assumptions;

/** What some tests need beyond a JDK. Without it they are skipped, except under CI, where that would hide a fault. */
public final class Prerequisite {
    private Prerequisite() {}

    public static void require(boolean present, String reason) {
        if ("true".equals(System.getenv("CI"))) {
            assertThat(present).as(reason).isTrue();
        }
        Assumptions.assumeTrue(present, reason);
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
        require(works, "needs the Debian packages " + packages);
    }
}
