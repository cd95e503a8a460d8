package ionlines.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.Prerequisite;
import ionlines.cli.Invocation;
import ionlines.device.Child;
import ionlines.model.Line;
import ionlines.model.LineFlag;
import ionlines.model.LineList;
import ionlines.model.Spectrum;
import ionlines.text.JsonTree;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportTest {
    private static final String NAME = "</script><img src=x> /*DATA*/ ü";

    @TempDir
    Path folder;

    private static Map<String, Object> data(String html) throws IOException {
        int from = html.indexOf('{', html.indexOf("id=\"data\""));
        return JsonTree.object(html.substring(from, html.indexOf("</script>", from)));
    }

    private static double number(Object object, String field) {
        return Double.parseDouble(((JsonTree.Digits) ((Map<?, ?>) object).get(field)).text());
    }

    private static double highestHz(Object row) {
        byte[] levels = Base64.getDecoder().decode((String) ((Map<?, ?>) row).get("levels"));
        int top = IntStream.range(0, levels.length)
                .reduce((a, b) -> Byte.compareUnsigned(levels[b], levels[a]) > 0 ? b : a)
                .orElseThrow();
        return number(row, "first_hz") + top * number(row, "step_hz");
    }

    /** Returns the report of two seconds of one ion, whose line is at 100 MHz. */
    private Path report() throws IOException {
        Path recording = folder.resolve("ion.sigmf-meta");
        Path page = folder.resolve("ion.html");
        Path ring = Files.writeString(folder.resolve("ring.properties"), """
                source.sample-rate = 20 kS/s
                source.center-frequency = 100.003 MHz
                simulation.duration = 2 s
                simulation.resonator.height = 0
                simulation.ion.a.revolution-frequency = 1 MHz
                simulation.ion.a.charge = 100
                """);
        assertThat(Invocation.of("simulate", ring, recording).status()).isZero();
        Invocation result = Invocation.of(
                "analyze", recording, "--report", page, "-s", "station.name=" + NAME, "-s", "epics.prefix=secret");
        assertThat(result.status()).as(result.err()).isZero();
        return page;
    }

    @Test
    void aRecordingOfOneFrameGetsAWholeSpectrogram() throws IOException {
        String html = Files.readString(report());
        Map<String, Object> data = data(html);
        List<?> rows = (List<?>) data.get("rows");

        assertThat(number(data.get("lists"), "count")).isEqualTo(1);
        assertThat(rows)
                .hasSizeGreaterThan(64)
                .allSatisfy(row -> assertThat(highestHz(row)).isCloseTo(100e6, within(40.0)));
        assertThat(number(rows.get(rows.size() - 1), "end_s")).isCloseTo(2, within(0.03));
        assertThat((String) data.get("settings")).contains("station.name = " + NAME);
        assertThat(html).doesNotContain("<img", "secret", "http:", "https:", " src=\"");
    }

    @Test
    void anHourOfCrowdedFramesStaysUnderTwentyMegabytes() throws IOException {
        List<Line> lines = IntStream.range(0, 500)
                .mapToObj(i -> new Line(243e6 + 1e3 * i, 1, OptionalDouble.of(200), 1e-6, 1e-8, 20, "shape", Map.of()))
                .toList();
        double[] power = new double[8000];
        Arrays.fill(power, 1);
        power[5000] = 100;
        Report report = new Report("an hour");
        for (int second = 0; second < 3500; second++) {
            report.addRow(second, second + 1, new Spectrum(Spectrum.Kind.PERIODOGRAM, 243e6, 100, power, power));
            report.add(new LineList(
                    "a",
                    second,
                    Optional.empty(),
                    second,
                    1,
                    OptionalDouble.empty(),
                    "schottky",
                    Set.of(),
                    1,
                    0,
                    lines));
        }
        String html = report.html(List.of());
        Map<String, Object> data = data(html);
        List<?> rows = (List<?>) data.get("rows");

        assertThat(html.getBytes(StandardCharsets.UTF_8).length).isBetween(12_000_000, 18_000_000);
        assertThat(number(rows.get(rows.size() - 1), "end_s")).isEqualTo(3500);
        assertThat(highestHz(rows.get(0))).isEqualTo(243.5e6);
        List<?> kept = (List<?>) ((Map<?, ?>) data.get("lists")).get("kept");
        assertThat(number(kept.get(kept.size() - 1), "start_s")).isGreaterThan(3400);
    }

    @Test
    void refusesANameThatIsNoPage() {
        Invocation.of("analyze", "any.tiq", "--report", "out.txt").assertRefused("--report", ".html");
    }

    private static Line ion(double hertz, double massU, double charge) {
        return new Line(hertz, 0.1, OptionalDouble.empty(), 1e-6, 1e-8, 20, "dsd", Map.of())
                .with(Line.Extra.MASS_U, new Line.Measured(massU, 3e4))
                .with(Line.Extra.CHARGE, new Line.Measured(charge, 1.5));
    }

    /** The figures are those that masses_page.py expects. */
    @Test
    @Tag("long")
    void showsTensOfThousandsOfIonsInChromium() throws IOException, InterruptedException {
        Prerequisite.command(
                "chromium, chromium-driver and python3-selenium",
                "sh",
                "-c",
                "/usr/bin/python3 -c 'import selenium' && command -v chromedriver");
        Random random = new Random(1);
        Report report = new Report("made-up ions");
        for (int shot = 0; shot < 10_000; shot++) {
            List<Line> lines = new ArrayList<>();
            for (double massU : List.of(3e6, 3e6, 3e6, 4.5e6)) {
                lines.add(ion(
                        1e4 + 100 * lines.size(),
                        massU + 3e4 * random.nextGaussian(),
                        Math.sqrt(massU) / 12 + 6 * random.nextGaussian()));
            }
            lines.add(ion(1.1e4, 3.75e6 + 3e4 * random.nextGaussian(), 110 + 6 * random.nextGaussian())
                    .with(Line.Extra.JUMP_HZ, new Line.Measured(-12.5, 0.5))
                    .with(Line.Extra.JUMP_S, new Line.Measured(0.25, 0.01))
                    .with(Line.Extra.PULSE_AREA, new Line.Measured(0.75, 0.02))
                    .flagged(LineFlag.MISFIT));
            lines.add(ion(2e4, 1e5, 20)
                    .with(Line.Extra.PARENT_HZ, new Line.Measured(1e4, 0.1))
                    .flagged(LineFlag.OVERTONE));
            report.add(new LineList(
                    "a", shot, Optional.empty(), shot, 1, OptionalDouble.empty(), "transient", Set.of(), 1, 0, lines));
        }
        Path page = Files.writeString(folder.resolve("ions.html"), report.html(List.of()));
        try (Child browser =
                new Child(List.of("/usr/bin/python3", "-B", "src/test/rigs/masses_page.py", page.toString()))) {
            Invocation result = browser.finish();
            assertThat(result.out()).as(result.err()).isEqualTo("passed\n");
        }
    }
}
