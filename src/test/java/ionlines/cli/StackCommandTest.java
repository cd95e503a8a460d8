package ionlines.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.recording.formats.numpy.NumpyArchive;
import ionlines.stack.Beam;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StackCommandTest {
    private static final List<String> RAW = List.of(
            "-s", "source.format=cf32_le", "-s", "source.sample-rate=10000", "-s", "source.center-frequency=243MHz");
    private static final List<String> FIELDS =
            List.of("injections", "frequency_hz", "fwhm_hz", "power", "half_life_s", "half_life_sigma_s");

    @TempDir
    static Path folder;

    private static Path run;
    private static List<Path> files;
    private static final List<Path> PARTS = new ArrayList<>();
    private static Invocation onePass;

    private static Invocation stack(Object... args) {
        Stream<?> words = Stream.of(args).flatMap(arg -> arg instanceof List<?> list ? list.stream() : Stream.of(arg));
        return Invocation.of(Stream.of(Stream.of("stack", "--format", "jsonl"), RAW.stream(), words)
                .flatMap(stream -> stream)
                .toArray());
    }

    @BeforeAll
    static void makeParts() throws IOException {
        run = folder.resolve("run");
        files = new Beam(1).stable(1000, 30).decaying(-500, 8, 0.03).write(run, 60);
        onePass = stack(run);
        for (int number = 1; number <= 3; number++) {
            PARTS.add(folder.resolve("part" + number + ".npz"));
            Invocation saved = stack(run, "--part", number + "/3", "--save", PARTS.get(number - 1));
            assertThat(saved.numbers("injections")).containsExactly(20);
        }
    }

    @Test
    void givesTheLinesWithTheirDecay() throws IOException {
        Path curves = folder.resolve("sum.csv");
        Invocation result = stack(PARTS, "--gamma", "1.5", "--curves", curves, "--plot", folder.resolve("sum.svg"));

        assertThat(result.out()).contains("\"mode\":\"stack\"", "\"injections\":60,\"passed_over\":0");
        double[] hz = result.numbers("frequency_hz");
        assertThat(hz[1] - hz[0]).isCloseTo(1500, within(15.0));
        assertThat(result.numbers("half_life_s")).containsExactly(new double[] {0.03}, within(0.006));
        assertThat(result.numbers("rest_half_life_s")[0])
                .isCloseTo(result.numbers("half_life_s")[0] / 1.5, within(1e-4));
        assertThat(Files.readString(curves)).startsWith("x,y,baseline\n2.42");
        assertThat(folder.resolve("sum.svg")).content().contains("<svg");
    }

    @Test
    void sharesMergeToTheResultOfOnePass() {
        Invocation merged = stack(PARTS.get(2), PARTS.get(0), PARTS.get(1));

        FIELDS.forEach(field -> assertThat(merged.numbers(field)).as(field).containsExactly(onePass.numbers(field)));
    }

    @Test
    void partsThatWereMadeApartAreAlignedOnEachOther() {
        Path early = folder.resolve("early.npz");
        assertThat(stack(files.subList(0, 25), "--save", early).status()).isZero();
        Invocation merged = stack(early, files.subList(25, 60));

        assertThat(merged.numbers("injections")).containsExactly(60);
        assertThat(merged.numbers("frequency_hz")).containsExactly(onePass.numbers("frequency_hz"), within(0.3));
        assertThat(merged.numbers("half_life_s")).containsExactly(onePass.numbers("half_life_s"), within(1e-4));
        stack(early, files.subList(20, 30))
                .assertRefused("injection20.cf32", "repeats 5 of the injections of " + early);
    }

    @Test
    void refusesAMissingRepeatedOrUnlikePartByName() throws IOException {
        stack(PARTS.get(0), PARTS.get(2)).assertRefused("part1.npz: is part 1 of 3, but part 2 is missing");
        stack(PARTS, folder.resolve("part4.npz")).assertRefused("part4.npz", "no such file");
        Path copy = Files.copy(PARTS.get(1), folder.resolve("copy.npz"));
        stack(PARTS, copy).assertRefused("copy.npz: is part 2 of 3, and so is " + PARTS.get(1));
        stack(PARTS, new Beam(2).stable(0, 30).write(folder.resolve("other"), 1), "-s", "stack.length=64")
                .assertRefused("injection0.cf32: has 64 bins", "same settings");
        stack(run, "--part", "4/3").assertRefused("--part", "K from 1 to N");
        stack(PARTS, "--save", PARTS.get(0)).assertRefused("this is the input");
    }

    private static Path saved(String name, Object... args) {
        Path part = folder.resolve(name + ".npz");
        assertThat(stack(List.of(args), "--save", part).status()).isZero();
        return part;
    }

    /** The files of another beam time have the same names and sizes. */
    private static Path twin() throws IOException {
        Path twin = folder.resolve("twin");
        if (!Files.exists(twin)) {
            new Beam(3).stable(1000, 30).decaying(-500, 8, 0.03).write(twin, 60);
        }
        return twin;
    }

    @Test
    void aShareOfAnotherBeamTimeDoesNotFillAGap() throws IOException {
        stack(PARTS.get(0), PARTS.get(1), saved("stranger", twin(), "--part", "3/3"))
                .assertRefused("part 3 is missing", "stranger.npz was made from other recordings");
    }

    @Test
    void theSharesOfTwoBeamTimesAreNoRepeats() throws IOException {
        List<Path> others = new ArrayList<>();
        for (int number = 1; number <= 3; number++) {
            others.add(saved("twin" + number, twin(), "--part", number + "/3"));
        }

        assertThat(stack(PARTS, others).numbers("injections")).containsExactly(120);
    }

    @Test
    void partsOfTheSameFilesMustHaveTheSameSettings() throws IOException {
        Path late = saved("late", run, "--part", "3/3", "-ssource.skip=100");
        stack(PARTS.get(0), PARTS.get(1), late).assertRefused("late.npz: was made with another source.skip");
        stack(saved("whole", run), saved("whole-late", run, "-ssource.skip=100"))
                .assertRefused("source.skip");

        Invocation shifts = stack(PARTS, saved("twin-late", twin(), "-ssource.skip=100"));
        assertThat(shifts.numbers("injections")).containsExactly(120);
    }

    @Test
    void aShareOfAnEarlierReleaseIsMatchedByTheNamesOfItsFiles() {
        Map<String, Object> arrays = NumpyArchive.read(PARTS.get(1), 1 << 24);
        arrays.keySet().removeAll(List.of("samples_id", "settings"));
        NumpyArchive.write(folder.resolve("earlier.npz"), arrays);

        assertThat(stack(PARTS.get(0), folder.resolve("earlier.npz"), PARTS.get(2))
                        .out())
                .isEqualTo(stack(PARTS).out());
    }

    @Test
    void refusesACutOrDamagedPartByName() throws IOException {
        byte[] whole = Files.readAllBytes(PARTS.get(1));
        Path bad = folder.resolve("bad.npz");
        for (int length : new int[] {0, 20, whole.length / 2, whole.length - 1}) {
            Files.write(bad, Arrays.copyOf(whole, length));
            stack(PARTS.get(0), bad, PARTS.get(2)).assertRefused("bad.npz: is cut short or damaged");
        }
        whole[whole.length / 2] ^= 4;
        stack(PARTS.get(0), Files.write(bad, whole), PARTS.get(2)).assertRefused("bad.npz: is cut short or damaged");

        Map<String, Object> arrays = NumpyArchive.read(PARTS.get(1), 1 << 24);
        arrays.remove("segments");
        NumpyArchive.write(bad, arrays);
        stack(bad).assertRefused("bad.npz: its array segments is missing");
        arrays.put("ionlines_stack", new long[] {2});
        NumpyArchive.write(bad, arrays);
        stack(bad).assertRefused("bad.npz: is a part of version 2");
    }

    /** The fixture holds 24 injections of a stable line at 1 kHz, and of one of 30 ms that lies 1.5 kHz lower. */
    @Test
    void readsAPartOfVersionOne() {
        Invocation result = stack(Path.of("src/test/resources/stack-part-v1.npz"));

        assertThat(result.numbers("injections")).containsExactly(24);
        assertThat(result.numbers("frequency_hz"))
                .containsExactly(new double[] {Beam.CENTER_HZ - 500, Beam.CENTER_HZ + 1000}, within(100.0));
        assertThat(result.numbers("half_life_s")).containsExactly(new double[] {0.03}, within(0.01));
    }

    /** Release 0.2.0 saved it: 12 injections of a stable line, and of one of 50 ms that lies 3 kHz higher. */
    @Test
    void readsAPartThatAReleaseSaved() {
        Invocation result = stack(Path.of("src/test/resources/releases/0.2.0/stack-part.npz"));

        assertThat(result.numbers("injections")).containsExactly(12);
        assertThat(result.numbers("frequency_hz"))
                .containsExactly(new double[] {242_999_981, 243_002_980}, within(30.0));
        assertThat(result.numbers("half_life_s")).containsExactly(new double[] {0.05}, within(0.01));
    }

    @Test
    void aStationSendsAStackOfEverySoManyTriggersAmongItsFrames() throws IOException {
        Path ring = Files.writeString(folder.resolve("ring.properties"), """
                source.type = simulator
                source.sample-rate = 10 kS/s
                source.center-frequency = 243.001 MHz
                spectrum.length = 128
                stack.injections = 10
                simulation.paced = false
                simulation.duration = 4.5 s
                simulation.injection.period = 0.2 s
                simulation.injection.jitter = 1 ppm
                simulation.resonator.height = 0
                simulation.ion.a.revolution-frequency = 2.43 MHz
                simulation.ion.a.count = 2000
                simulation.ion.a.momentum-spread = 4 ppm
                simulation.ion.a.half-life = 0.1 s
                """);
        List<String> lists =
                Invocation.of("run", ring, "--format", "jsonl").out().lines().toList();

        assertThat(lists).hasSize(25);
        assertThat(Invocation.numbers(String.join("", lists), "injections")).containsExactly(10, 10);
        for (int seq : new int[] {10, 21}) {
            String stack = lists.get(seq);
            assertThat(stack).contains("\"mode\":\"stack\"", "\"seq\":" + seq + ",");
            assertThat(Invocation.numbers(stack, "start_s")).containsExactly(seq == 10 ? 0 : 2);
            assertThat(Invocation.numbers(stack, "fwhm_hz")).containsExactly(new double[] {229}, within(20.0));
            assertThat(Invocation.numbers(stack, "half_life_s")[0])
                    .isCloseTo(0.1, within(3 * Invocation.numbers(stack, "half_life_sigma_s")[0]));
        }
    }

    @Test
    void warnsOfAFileThatIsNamedTwice() {
        assertThat(stack(files.subList(0, 4)).err()).doesNotContain("more than once");
        assertThat(stack(files.subList(0, 4), files.get(1)).err()).contains(files.get(1) + " is named more than once");
    }

    @Test
    void passesOverFilesThatItCannotUse() throws IOException {
        Path broken = Files.writeString(folder.resolve("broken.sigmf-meta"), "{");
        Path zeros = Files.write(folder.resolve("zeros.cf32"), new byte[16384]);
        Invocation result = stack(broken, zeros, files.subList(0, 4));

        assertThat(result.out()).contains("\"injections\":4,\"passed_over\":2");
        assertThat(result.err()).contains("Passed over " + broken, "1 without lines", "1 that could not be read");
        stack(zeros).assertRefused("zeros.cf32: no injection could be summed");
        stack(broken).assertRefused("broken.sigmf-meta");
    }
}
