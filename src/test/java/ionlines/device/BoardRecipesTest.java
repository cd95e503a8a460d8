package ionlines.device;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.Manual;
import ionlines.Prerequisite;
import ionlines.cli.Invocation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the recipes of docs/board.md. */
class BoardRecipesTest {
    @Test
    @Tag("long")
    void theEepromOfANewModuleGetsThePortTypeFifo() throws Exception {
        Prerequisite.command("ftdi-eeprom", "which", "ftdi_eeprom");
        String command = Manual.block("board.md", "The FT232H's EEPROM").replaceFirst("(?s).*sudo ", "");
        try (Child child = Child.withUsb("ft232h-new", List.of(command.strip().split(" ")))) {
            Invocation run = child.finish();
            assertThat(run.out()).as(run.err()).contains("FTDI write eeprom: 0");
            assertThat(run.err()).contains("port type 1, checksum good").doesNotContain("ft232h.conf:");
        }
    }

    @Test
    void aSignalGeneratorNeedsNoPins(@TempDir Path dir) throws IOException {
        String rest = Files.readString(Path.of("device-config/fpga-olimex.properties"))
                .replaceAll("(?m)^frontend\\..*", "");
        Path config = Files.writeString(
                dir.resolve("board.properties"), rest + Manual.block("board.md", "A signal generator as oscillator"));
        for (Invocation check : List.of(
                Invocation.of("check", config),
                Invocation.of("check", config, "-sfrontend.lo.frequency=255.7 MHz", "-sfrontend.sideband=lower"))) {
            assertThat(check.out())
                    .as(check.err())
                    .containsPattern("usable span: 24432(4999|5000)")
                    .doesNotContain("-pin =");
        }
    }
}
