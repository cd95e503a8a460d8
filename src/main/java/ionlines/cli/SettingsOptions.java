package ionlines.cli;

import ionlines.model.InputException;
import ionlines.setup.Setup;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that give settings. */
final class SettingsOptions {
    @Option(
            names = {"-c", "--config"},
            paramLabel = "FILE",
            description = "Read settings from a properties file.")
    @Nullable
    Path file;

    @Option(
            names = {"-s", "--set"},
            paramLabel = "KEY=VALUE",
            description = "Override one setting; may be repeated.")
    List<String> overrides = new ArrayList<>();

    Setup setup() {
        return new Setup(file, overrides);
    }

    /** For commands that take the file as their argument, for which {@code -c} may stand in. */
    Setup setup(@Nullable Path argument) {
        if ((argument == null) == (file == null)) {
            throw new InputException("name one configuration file, either as the argument or with -c");
        }
        return new Setup(argument == null ? file : argument, overrides);
    }
}
