package ionlines.cli;

import ionlines.station.BringUp;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** The bring-up commands. */
@Command(name = "device", description = "Find, test and poke the hardware.")
final class DeviceCommand {
    private final Console console;

    DeviceCommand(Console console) {
        this.console = console;
    }

    private void println(String line) {
        console.print(line + "\n");
    }

    @Command(description = "List the supported USB devices and the serial ports.")
    int list() {
        List<String> lines = BringUp.list();
        lines.forEach(this::println);
        if (lines.isEmpty()) {
            console.err().println("No device found.");
        }
        return 0;
    }

    @Command(description = "Check lock, identity, registers, test pattern and throughput.")
    int selftest(
            @Mixin SettingsOptions settings,
            @Parameters(paramLabel = "CONFIG", arity = "0..1", description = "The station's properties file.") @Nullable
                    Path file) {
        return (file == null ? settings.setup() : settings.setup(file))
                        .bringUp()
                        .selftest(this::println)
                ? 0
                : 1;
    }

    @Command(description = "Read fields of the FPGA's registers; all, if none is named.")
    int read(@Mixin SettingsOptions settings, @Parameters(paramLabel = "FIELD") @Nullable List<String> fields) {
        settings.setup().bringUp().read(fields == null ? List.of() : fields, this::println);
        return 0;
    }

    @Command(description = "Write fields of the FPGA's registers, and read them back.")
    int write(
            @Mixin SettingsOptions settings,
            @Parameters(paramLabel = "FIELD=VALUE", arity = "1..*") List<String> assignments) {
        settings.setup().bringUp().write(assignments, this::println);
        return 0;
    }

    @Command(description = "Take one shot of all the FPGA's channels, as CSV.")
    int shot(@Mixin SettingsOptions settings) {
        settings.setup().bringUp().shot(this::println);
        return 0;
    }
}
