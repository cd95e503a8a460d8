package ionlines.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PhysicsCommandsTest {
    private static final String DEMO = "device-config/demo.properties";
    private static final String SMALL = "src/test/rigs/small.properties";

    @TempDir
    Path folder;

    private static Invocation run(String config, String settings) {
        Stream<String> words = Stream.of("run", config, "--format=jsonl", "--set=simulation.paced=false");
        return Invocation.of(
                Stream.concat(words, Stream.of(settings.split(" ", -1)).map(s -> "--set=" + s))
                        .toArray());
    }

    private static List<String> ions(String json) {
        return Pattern.compile("\"ion\":\"([^\"]+)\",\"harmonic\":(\\d+)")
                .matcher(json)
                .results()
                .map(match -> match.group(1) + " " + match.group(2))
                .toList();
    }

    @Test
    void theDemoNamesItsIonsLiveAndAfterwards() throws IOException {
        Invocation live = run(DEMO, "run.frames=1");
        assertThat(ions(live.out()))
                .containsExactly(
                        "52Mn25+ 161",
                        "54Fe26+ 161",
                        "56Co27+ 161",
                        "58Ni28+ 161",
                        "48V23+ 162",
                        "50Cr24+ 162",
                        "52Mn25+ 162",
                        "54Fe26+ 162");
        String bare =
                run(DEMO, "run.frames=1 ions.reference=").out().replace("\"mode\"", "\"mine\":[1.50,true],\"mode\"");
        assertThat(ions(bare)).isEmpty();
        Path file = Files.writeString(
                folder.resolve("lists.jsonl"), bare.replace("\n", "\r\n\r\n"), StandardCharsets.UTF_16);
        Invocation later = Invocation.of("identify", file, "-c", DEMO);
        assertThat(ions(later.out())).isEqualTo(ions(live.out()));
        assertThat(later.out()).contains("\"mine\":[1.50,true]", "\"track\":9");
        assertThat(later.numbers("mass_to_charge"))
                .hasSize(1)
                .containsExactly(live.numbers("mass_to_charge"), within(1e-6));
    }

    @Test
    void badPhysicsInputIsRefused() throws IOException {
        run(DEMO, "ions.candidates=54Fe26+").assertRefused("ions.candidates", "54Fe26+", "ions.masses");
        run(DEMO, "ions.reference=58Xx28+").assertRefused("names no element");
        run(DEMO, "ions.reference-harmonic=16").assertRefused("faster than light");
        run(DEMO, "ions.masses=" + DEMO).assertRefused("holds no row");
        Path file = Files.writeString(folder.resolve("cut.jsonl"), "{\"lines\":[]}\n{\"lines\":[{\"fr");
        Invocation.of("identify", file, "-c", DEMO).assertRefused("cut.jsonl:2", "cut short");
        Invocation.of("lifetime", file, "--gamma=0.5").assertRefused("--gamma");
        Path csv = Files.writeString(folder.resolve("bad.csv"), "x,y\n1,2\n2,1e200\n3,4\n");
        Invocation.of("spectrum", csv).assertRefused("bad.csv:3", "not a number");
        Invocation.of("spectrum", csv, "--curves", csv).assertRefused("this is the input");
    }

    @Test
    void bothHarmonicsGiveTheHalfLife() {
        List<Double> pulls = new ArrayList<>();
        for (int seed = 0; seed < 12; seed++) {
            String lists = run(
                            SMALL,
                            "run.frames=40 simulation.ion.a.revolution-frequency=60.06kHz simulation.ion.a.count=1000 simulation.ion.a.half-life=0.4"
                                    + " simulation.charge-power=1e-6 simulation.ion.b.revolution-frequency=3MHz simulation.seed="
                                    + seed)
                    .out();
            Invocation fits = Invocation.withInput(
                    lists.getBytes(StandardCharsets.UTF_8), "lifetime", "-", "--format=jsonl", "--gamma=1.25");
            double[] halfLives = fits.numbers("half_life_s");
            double[] sigmas = fits.numbers("half_life_sigma_s");
            assertThat(halfLives).as(fits.out()).hasSize(2);
            assertThat(halfLives[0]).isCloseTo(halfLives[1], within(2 * Math.hypot(sigmas[0], sigmas[1])));
            assertThat(fits.numbers("rest_half_life_s")[0]).isCloseTo(halfLives[0] / 1.25, within(1e-3));
            IntStream.range(0, 2).forEach(i -> pulls.add((halfLives[i] - 0.4) / sigmas[i]));
        }
        assertThat(Math.sqrt(pulls.stream().mapToDouble(p -> p * p).average().orElseThrow()))
                .as("%s", pulls)
                .isBetween(0.5, 1.5);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void aSingleIonsDecayIsTimedToAFrame(int seed) throws IOException {
        Path meta = folder.resolve("one.sigmf-meta");
        String settings =
                "simulation.ion.a.count=1 simulation.ion.a.half-life=0.2 simulation.charge-power=2e-5 run.frames=70 simulation.seed="
                        + seed;
        Stream<String> overrides = Stream.of(settings.split(" ", -1)).map(s -> "--set=" + s);
        assertThat(Invocation.of(Stream.concat(Stream.of("simulate", SMALL, meta.toString()), overrides)
                                .toArray())
                        .status())
                .isZero();
        Matcher truth = Pattern.compile("\"decay_times_s\" ?: ?\\[ ?([\\d.E-]+)")
                .matcher(Files.readString(folder.resolve("one.truth.json")));
        assertThat(truth.find()).isTrue();
        Matcher event = Pattern.compile("\"type\":\"disappeared\",\"track\":1,\"at_s\":([\\d.]+)")
                .matcher(Invocation.of("analyze", meta, "-c", SMALL, "--format=jsonl")
                        .out());
        assertThat(event.find()).isTrue();
        assertThat(Double.parseDouble(event.group(1))).isCloseTo(Double.parseDouble(truth.group(1)), within(0.02));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "baseline.method=arpls",
                "baseline.method=airpls",
                "baseline.method=asls",
                "baseline.method=svd",
                "baseline.lambda=1e8"
            })
    void otherMethodsFindTheDemosLines(String setting) {
        double[] usual = run(DEMO, "run.frames=1").numbers("frequency_hz");
        Invocation other = run(DEMO, "run.frames=1 " + setting);
        assertThat(other.numbers("frequency_hz")).hasSameSizeAs(usual);
        // A baseline that runs low moves the weakest line, which must then be flagged.
        double[] unflagged =
                Invocation.numbers(other.out().replaceAll("\\{\"frequency_hz[^{]*\"flags\"", ""), "frequency_hz");
        assertThat(unflagged.length)
                .isGreaterThanOrEqualTo(usual.length - (setting.matches(".*(airpls|asls)") ? 3 : 0));
        assertThat(usual).contains(unflagged, within(60.0));
    }

    /** The method takes the first eight maxima for sure, and the demo's ninth line is only as high as the floor. */
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void rankingByProminenceFindsTheEightStrongestLinesAndNoOthers(int seed) {
        double[] usual = run(DEMO, "run.frames=1 simulation.seed=" + seed).numbers("frequency_hz");
        double[] ranked = run(DEMO, "run.frames=1 detection.method=pwr simulation.seed=" + seed)
                .numbers("frequency_hz");
        assertThat(ranked.length).isBetween(8, 9);
        assertThat(usual).hasSize(9).contains(ranked, within(60.0));
    }

    @Test
    void aMeasuredBackgroundServesAsTheBaseline() {
        Path empty = folder.resolve("empty.sigmf-meta");
        Path curves = folder.resolve("background.csv");
        Invocation.of(
                "simulate",
                DEMO,
                empty,
                "--set=run.frames=1",
                "--set=simulation.charge-power=1e-30",
                "--set=simulation.seed=9");
        assertThat(Invocation.of("analyze", empty, "-c", DEMO, "--curves", curves)
                        .status())
                .isZero();
        assertThat(run(DEMO, "run.frames=1 baseline.method=background baseline.background=" + curves)
                        .numbers("frequency_hz"))
                .containsExactly(run(DEMO, "run.frames=1").numbers("frequency_hz"), within(60.0));
    }

    @Test
    void aSpectrumGivesTheSameHoweverItIsSaved() throws IOException {
        Random random = new Random(1);
        List<String> rows = IntStream.range(0, 500)
                .mapToObj(i -> String.format(
                        Locale.ROOT,
                        "%.1f,%.4f",
                        0.5 * i,
                        0.01 * i + 4 * Math.exp(-Math.pow((i - 200) / 8.0, 2)) + 0.1 * random.nextGaussian()))
                .toList();
        String clean = String.join("\n", rows);
        Path curves = folder.resolve("curves.csv");
        Path plot = folder.resolve("plot.svg");
        Path file = Files.writeString(folder.resolve("s.csv"), clean);
        Invocation first = Invocation.of("spectrum", file, "--format=jsonl", "--curves", curves, "--plot", plot);
        assertThat(first.numbers("frequency_hz")).containsExactly(new double[] {100}, within(0.1));
        assertThat(Files.readString(plot)).contains("lines: 1").doesNotContain("NaN");
        assertThat(Files.readAllLines(curves)).hasSize(501).startsWith("x,y,baseline,denoised");
        double[] atPeak = Stream.of(Files.readAllLines(curves).get(201).split(",", -1))
                .mapToDouble(Double::parseDouble)
                .toArray();
        assertThat(atPeak).containsExactly(new double[] {100, 6, 2, 6}, within(0.4));

        List<String> falling = new ArrayList<>(rows);
        Collections.reverse(falling);
        for (String text : List.of(
                "\uFEFFRun 7\r\n\r\nf;P\r\n"
                        + clean.replace(',', ';').replace('.', ',').replace("\n", ";\r\n") + ";\r\n;;\r\n",
                "2026 run\nx y\n" + clean.replace(",", "   "),
                clean.replace(",", "\t").replace('.', ','),
                clean.replace(",", ", "),
                clean.replace("\n", " \n"),
                '"' + clean.replace(",", "\",\"").replace('.', ',').replace("\n", "\"\n\"") + '"',
                String.join("\n", falling))) {
            Files.writeString(file, text);
            assertThat(Invocation.of("spectrum", file, "--format=jsonl").out()).isEqualTo(first.out());
        }
    }
}
