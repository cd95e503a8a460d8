package ionlines.output;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.model.Flag;
import ionlines.model.Line;
import ionlines.model.LineList;
import ionlines.model.Spectrum;
import java.io.ByteArrayInputStream;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.DoubleStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.w3c.dom.Document;

class OutputTest {
    private static final Line BROAD = new Line(
            242528844.123456, 3.2123, OptionalDouble.of(410.44), 1.2123456e-9, 4.0111e-11, 18.234, "shape", Map.of());
    private static final Line TONE =
            new Line(-1234567.8, 4321, OptionalDouble.empty(), 0.25, 1e-3, -3, "fshr", Map.of());

    private static LineList list(String station, Line... lines) {
        return new LineList(
                station,
                41,
                Optional.of(Instant.parse("2026-12-20T10:00:00.12Z")),
                12.3,
                0.1 + 0.2,
                OptionalDouble.of(1.5),
                "schottky",
                Set.of(Flag.SIMULATED, Flag.GAP),
                7,
                5,
                List.of(lines));
    }

    @Test
    void jsonHasTheDocumentedFieldsAndDigits() {
        assertThat(ListFormat.JSONL.text(list("a\"b", TONE, BROAD))).isEqualTo("""
                {"v":1,"station":"a\\"b","seq":41,"time":"2026-12-20T10:00:00.120000000Z","start_s":12.3,\
                "duration_s":0.3,"since_trigger_s":1.5,"mode":"schottky","flags":["gap","simulated"],\
                "averages":7,"lost_samples":5,"lines":[\
                {"frequency_hz":-1234570,"frequency_sigma_hz":4320,"power":0.25,"power_sigma":0.001,"snr_db":-3,\
                "method":"fshr"},{"frequency_hz":242528844.12,"frequency_sigma_hz":3.21,"fwhm_hz":410,\
                "power":1.2123e-9,"power_sigma":4.01e-11,"snr_db":18.2,"method":"shape"}]}
                """);
    }

    @Test
    void aTableOfTonesHasTheCommonColumnsAlone() {
        assertThat(TableLines.text(list("a", TONE))
                        .lines()
                        .toList()
                        .get(1)
                        .strip()
                        .split(" +"))
                .containsExactly("frequency/Hz", "+-", "fwhm/Hz", "power", "+-", "snr/dB", "method");
    }

    @Test
    void csvKeepsEmptyListsAndDisarmsFormulas() {
        int columns = ListFormat.CSV.header().split(",", -1).length;
        assertThat(ListFormat.CSV.text(list("a")).split(",", -1))
                .hasSize(columns)
                .contains("gap simulated");
        assertThat(ListFormat.CSV.text(list("a", TONE)).split(",", -1)).hasSize(columns);
        assertThat(ListFormat.CSV.text(list("=HYPERLINK(\"x\",1)", TONE)))
                .startsWith("\"'=HYPERLINK(\"\"x\"\",1)\",41,");
    }

    @Test
    void thePlotIsWellFormedAndANameStaysText() throws Exception {
        double[] floor = DoubleStream.generate(() -> 1e-12).limit(100_000).toArray();
        String name = "<script>'a'&\"b\" %s</script>";
        String svg =
                SpectrumPlot.svg(new Spectrum(Spectrum.Kind.PERIODOGRAM, 242.5e6, 1, floor, floor), list(name, BROAD));
        Document document = DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(new ByteArrayInputStream(svg.getBytes(StandardCharsets.UTF_8)));
        assertThat(document.getElementsByTagName("script").getLength()).isZero();
        assertThat(document.getElementsByTagName("polyline").getLength()).isEqualTo(2);
        assertThat(document.getDocumentElement().getTextContent()).contains(name, "242528844.12 ± 3.21 Hz");
        assertThat(svg.length()).isLessThan(100_000);
    }
}
