package ionlines.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.Seeds;
import ionlines.injections.UnbrokenBeam;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UnbrokenStreamTest {
    private static final int COUNT = 40;
    private static final UnbrokenBeam BEAM = new UnbrokenBeam(COUNT, 0.5, UnbrokenBeam.MIXED, 120, Seeds.random(1));
    private static final String FRAMES = "-sspectrum.length=256";

    @TempDir
    Path folder;

    private Path stream() throws IOException {
        return BEAM.write(folder.resolve("stream.cf32"), 0, BEAM.starts[COUNT]);
    }

    private static Invocation run(Object... words) {
        Invocation result = Invocation.of(Stream.concat(
                        Stream.of(words),
                        Stream.of("--format=jsonl", "-ssource.sample-rate=25000", "-ssource.center-frequency=243MHz"))
                .toArray());
        assertThat(result.status()).as(result.err()).isZero();
        return result;
    }

    private static void assertAlike(
            Invocation found, Invocation wanted, String field, String sigmaField, double sigmas) {
        double[] values = wanted.numbers(field);
        assertThat(found.numbers(field)).hasSameSizeAs(values);
        for (int i = 0; i < values.length; i++) {
            assertThat(found.numbers(field)[i])
                    .as(field)
                    .isCloseTo(values[i], within(sigmas * wanted.numbers(sigmaField)[i]));
        }
    }

    @Test
    void itsStackHasTheLinesOfTheSameInjectionsInFiles() throws IOException {
        for (int i = 0; i < COUNT; i++) {
            BEAM.write(
                    folder.resolve("cut/injection" + i + ".cf32"),
                    BEAM.starts[i],
                    BEAM.starts[i + 1] - UnbrokenBeam.PAUSE);
        }
        Invocation files = run("stack", folder.resolve("cut"));
        Invocation whole = run("stack", stream(), "-ssource.injections=kicker");
        assertThat(files.numbers("frequency_hz")).hasSize(4);
        assertThat(whole.numbers("injections")).containsExactly(COUNT);
        assertAlike(whole, files, "frequency_hz", "frequency_sigma_hz", 1);
        assertAlike(whole, files, "power", "power_sigma", 1);
        assertAlike(whole, files, "decay_per_s", "decay_sigma_per_s", 1);

        // A recorder cuts its files where it likes.
        for (int i = 0; i < 5; i++) {
            BEAM.write(
                    folder.resolve("pieces/piece" + i + ".cf32"),
                    i * BEAM.starts[COUNT] / 5,
                    (i + 1) * BEAM.starts[COUNT] / 5);
        }
        assertThat(run("stack", folder.resolve("pieces"), "-ssource.injections=kicker")
                        .out())
                .isEqualTo(whole.out());

        Invocation byBeam = run("stack", stream(), "-ssource.injections=beam");
        assertThat(byBeam.numbers("injections")[0]).isGreaterThan(0.9 * COUNT);
        assertAlike(byBeam, files, "decay_per_s", "decay_sigma_per_s", 2);
    }

    @Test
    void framesBeginAtEachKickAndEndAtEachDump() throws IOException {
        Path some = BEAM.write(folder.resolve("some.cf32"), 0, BEAM.starts[6]);
        List<String> lists = run("analyze", some, "-ssource.injections=kicker")
                .out()
                .lines()
                .filter(list -> list.contains("since_trigger_s"))
                .toList();
        assertThat(lists).hasSize(6);
        int ended = 0;
        for (int i = 0; i < lists.size(); i++) {
            assertThat(Invocation.numbers(lists.get(i), "start_s")[0] * UnbrokenBeam.RATE)
                    .isCloseTo(BEAM.starts[i], within(0.1));
            double samples = Invocation.numbers(lists.get(i), "duration_s")[0] * UnbrokenBeam.RATE;
            ended += Math.abs(BEAM.starts[i + 1] - BEAM.starts[i] - UnbrokenBeam.PAUSE - samples) < 300 ? 1 : 0;
        }
        assertThat(ended).as("frames that end at their dump").isGreaterThanOrEqualTo(4);
    }

    @Test
    void aStationStacksTheInjectionsThatItFinds() throws IOException {
        Path station = Files.writeString(
                folder.resolve("station.properties"),
                "source.path = " + stream().getFileName()
                        + "\nsource.injections = kicker\nstack.injections = 20\nanalysis.bands = 243.0095MHz..243.01MHz\n");
        assertThat(run("run", station).numbers("injections"))
                .hasSize(2)
                .doesNotContain(0)
                .matches(counts -> counts[0] + counts[1] > 36);
    }

    @Test
    void withoutTheKeyItIsFlaggedAndTheLogNamesTheKey() throws IOException {
        Path some = BEAM.write(folder.resolve("some.cf32"), 0, BEAM.starts[8]);
        for (String command : List.of("analyze", "stack")) {
            Invocation result = run(command, some, FRAMES);
            assertThat(result.out()).contains("\"unmarked\"");
            assertThat(result.err()).contains("source.injections");
        }
        assertThat(run("analyze", some, FRAMES, "-sspectrum.averages=16", "-ssource.injections=marked")
                        .out())
                .doesNotContain("unmarked");
    }

    @Test
    void aStreamWithoutKicksSaysSoAndShotsAreRefused() throws IOException {
        Path quiet = BEAM.write(folder.resolve("quiet.cf32"), 100, BEAM.starts[1]);
        for (String command : List.of("analyze", "stack")) {
            assertThat(run(command, quiet, "-ssource.injections=kicker").err()).contains("has found no injection");
        }
        Invocation.of(
                        "analyze",
                        quiet,
                        "-ssource.sample-rate=25000",
                        "-sanalysis.mode=transient",
                        "-ssource.injections=beam")
                .assertRefused("source.injections", "Schottky mode");
    }
}
