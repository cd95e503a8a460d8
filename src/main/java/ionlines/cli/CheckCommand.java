package ionlines.cli;

import ionlines.setup.Setup;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Validates a configuration. */
@Command(
        name = "check",
        description = "Validate a configuration; print the settings in force and what follows from them.")
final class CheckCommand implements Callable<Integer> {
    private final Console console;

    @Parameters(paramLabel = "CONFIG", arity = "0..1", description = "The properties file.")
    @Nullable
    Path file;

    @Option(names = "--speed", description = "Also measure the real-time headroom here, which takes some seconds.")
    boolean speed;

    @Mixin
    SettingsOptions settings = new SettingsOptions();

    CheckCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() {
        Setup setup = settings.setup(file);
        StringBuilder derived = new StringBuilder("\n");
        if (setup.namesSource()) {
            setup.derived().forEach((name, value) -> derived.append("# " + name + ": " + value + "\n"));
        } else {
            derived.append("# source.type is not set: these settings serve analyze -c, but not run\n");
        }
        console.print(String.join("\n", setup.effective()) + "\n" + derived);
        if (speed) {
            SpeedTrial.of(setup.unpaced()).forEach((name, value) -> console.print("# " + name + ": " + value + "\n"));
        }
        return 0;
    }
}
