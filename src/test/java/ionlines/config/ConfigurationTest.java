package ionlines.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ionlines.model.Band;
import ionlines.model.InputException;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConfigurationTest {
    private static final Key<Double> FREQUENCY =
            new Key<>("mixer.frequency", ValueType.quantity("Hz", 0, 1e10), "1 kHz", "", Effect.FRAME);
    private static final Key<Double> DELAY = new Key<>("delay", ValueType.quantity("s", 0, 1e4), "", "", Effect.FRAME);
    private static final Key<Long> COUNT = new Key<>("ion.NAME.count", ValueType.whole(1, 1000), "1", "", Effect.FRAME);
    private static final Key<String> NAME = new Key<>("name", ValueType.text(30), "", "", Effect.FRAME);
    private static final Key<Path> PATH = new Key<>("path", ValueType.path(), "", "", Effect.FRAME);
    private static final Key<List<Band>> BANDS = new Key<>("bands", ValueType.bands(), "", "", Effect.FRAME);
    private static final List<Key<?>> KEYS = List.of(FREQUENCY, DELAY, COUNT, NAME, PATH, BANDS);

    @TempDir
    Path dir;

    private Configuration read(String text, String charset, String... overrides) throws IOException {
        return new Configuration(
                KEYS,
                Files.writeString(dir.resolve("a.properties"), text, Charset.forName(charset)),
                List.of(overrides));
    }

    private static Configuration given(String setting) {
        return new Configuration(KEYS, null, List.of(setting));
    }

    @ParameterizedTest
    @CsvSource({
        "243.2 MHz, 243200000",
        "243.2MHz # note, 243200000",
        "5 khz, 5000",
        "2.5e3, 2500",
        "1_000 Hz, 1000",
        "3 mHz, 0.003"
    })
    void quantitiesTakeUnits(String text, double hertz) {
        assertThat(given("mixer.frequency=" + text).get(FREQUENCY)).isEqualTo(hertz);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "mixer.frequency=245 mhz|milli or mega",
                "mixer.frequency=1,5 MHz|decimal point",
                "mixer.frequency=5 ms|unknown unit 'ms'",
                "mixer.frequency=NaN|not a number",
                "mixer.frequency=1e999|out of range",
                "ion.a.count=1.5|not whole",
                "bands=5..3|does not rise",
                "bands=1..5,4..6|overlap",
                "frequency=1|nearest is mixer.frequency",
                "delay|has no value"
            })
    void badValuesAreExplained(String setting, String message) {
        assertThatThrownBy(() -> given(setting).throwProblems())
                .isInstanceOf(InputException.class)
                .hasMessageContaining(message);
    }

    @Test
    void bandsShareAUnitAndAreSorted() {
        assertThat(given("bands=242.1..242.3 MHz, -2 kHz .. -500").get(BANDS))
                .containsExactly(new Band(-2000, -500), new Band(242.1e6, 242.3e6));
    }

    @Test
    void everyProblemComesAtOnceWithItsLine() throws IOException {
        Configuration config =
                read("# note\nmixer.frequncy = 1\n\ndelay = soon\nname = a\nname = b\nion.Fe.cuont = 2\n", "UTF-8");
        assertThatThrownBy(config::throwProblems)
                .hasMessageContainingAll(
                        "a.properties:2: unknown key 'mixer.frequncy'; the nearest is mixer.frequency",
                        "a.properties:4: delay: 'soon' is not a number",
                        "a.properties:6: name is also set at",
                        "a.properties:7: unknown key 'ion.Fe.cuont'; the nearest is ion.Fe.count");
    }

    @ParameterizedTest
    @CsvSource({
        "UTF-8, false",
        "UTF-8, true",
        "UTF-16LE, true",
        "UTF-16BE, true",
        "UTF-16LE, false",
        "windows-1252, false"
    })
    void aFileReadsAlikeHoweverItWasSaved(String charset, boolean mark) throws IOException {
        String text =
                "Delay : 5\u00A0µs  \r\n! note\r\nname = Jülich \\\r\n   #2\r\npath = runs\\new.tiq\r\nion.54Fe26+.count 12";
        Configuration config = read((mark ? "\uFEFF" : "") + text, charset);
        config.throwProblems();
        assertThat(config.get(DELAY)).isEqualTo(5e-6);
        assertThat(config.get(NAME)).isEqualTo("Jülich #2");
        assertThat(config.get(PATH)).isEqualTo(dir.resolve("runs/new.tiq"));
        assertThat(config.labels(COUNT)).containsExactly("54Fe26+");
        assertThat(config.get(COUNT.labelled("54Fe26+"))).isEqualTo(12);
    }

    @Test
    void overridesWinAndAnEmptyOneRestoresTheDefault() throws IOException {
        Configuration config = read("delay = 1\nmixer.frequency = 5", "UTF-8", "delay=2 min", "mixer.frequency=");
        assertThat(config.effective(KEYS)).containsExactly("mixer.frequency = 1000 Hz", "delay = 120 s");
    }
}
