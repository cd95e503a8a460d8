package ionlines.setup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ionlines.cli.Invocation;
import ionlines.config.Configuration;
import ionlines.model.InputException;
import ionlines.pipeline.Pipeline;
import ionlines.pipeline.Pipelines;
import ionlines.station.Reloader;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StationPlannerTest {
    private static final String COMMON = "source.sample-rate = 2 MS/s\nsource.center-frequency = 10 MHz\n";

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "simulator | spectrum.lenght = 64 | :4: unknown key",
                "simulator | analysis.bands = 1..2 MHz | :4: analysis.bands: 1000000..2000000 Hz is outside",
                "simulator | ions.reference = 58Ni28+ | is not set",
                "simulator | web.bind = 8080 | :4: web.bind: changes only with a restart",
                "simulator | analysis.mode = comb | :4: analysis.mode: changes only with a restart",
                "hackrf | hackrf.lna-gain = 9 dB | :4: hackrf.lna-gain: must be a multiple of 8",
                "hackrf | frontend.reset.output-pin = 4 | :4: frontend.reset.output-pin: changes only with a restart",
                "stdin | source.channel = 1 | :4: source.channel: with this source it changes only with a restart"
            })
    void aBadFileIsRefusedWithItsPlaceAndChangesNothing(String type, String line, String message) throws IOException {
        String good = COMMON + "source.type = " + type + "\n";
        Path file = Files.writeString(folder.resolve("a.properties"), good);
        Supplier<Configuration> reader = () -> new Configuration(AllKeys.keys(), file, List.of("source.format=ci8"));
        StationPlanner planner = new StationPlanner(reader.get(), reader);
        try (Pipelines pipelines = planner.open(InputStream.nullInputStream())) {
            Pipeline running = pipelines.first().orElseThrow();
            Files.writeString(file, good + line);
            assertThatThrownBy(planner::reload)
                    .isInstanceOf(InputException.class)
                    .hasMessageContainingAll(file.toString(), message);
            Files.delete(file);
            assertThatThrownBy(planner::reload).hasMessageContaining("no such file");
            assertThat(running.takeSuccessor()).isEmpty();

            Files.writeString(file, good.replace("10 MHz", "1e7") + "spectrum.length = 512");
            Reloader.Accepted accepted = planner.reload();
            assertThat(accepted.changed()).containsExactly("spectrum.length");
            assertThat(accepted.gap()).isFalse();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "simulator, '', true",
        "simulator, simulation.injection.period = 1 s, false",
        "stdin, '', true",
        "stdin, source.injections = kicker, false",
        "hackrf, '', true",
        "hackrf, frontend.trigger.input-pin = 5, false"
    })
    void stacksNeedSomethingThatMarksInjections(String type, String line, boolean unstackable) throws IOException {
        String text = COMMON + "source.format = ci8\nstack.injections = 10\nsource.type = " + type + "\n" + line;
        Configuration config =
                new Configuration(AllKeys.keys(), Files.writeString(folder.resolve("a.properties"), text), List.of());
        try (Pipelines pipelines = new StationPlanner(config, () -> config).open(InputStream.nullInputStream())) {
            assertThat(pipelines.first().orElseThrow().activity().unstackable()).isEqualTo(unstackable);
        }
    }

    @ParameterizedTest
    @CsvSource({"esr.245, true", "esr-245, false"})
    void aNameThatRabbitMqWouldSplitGetsAWarning(String name, boolean warned) throws IOException {
        String text =
                "source.type = simulator\njournal.directory = journal\nmqtt.url = mqtt://127.0.0.1\nstation.name = ";
        Invocation check =
                Invocation.of("check", Files.writeString(folder.resolve("a.properties"), COMMON + text + name));

        assertThat(check.status()).as(check.err()).isZero();
        assertThat(check.err().contains("subscribe to ionlines/#")).isEqualTo(warned);
    }
}
