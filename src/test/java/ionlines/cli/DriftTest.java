package ionlines.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.PublicData;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Beams that move, from the simulator through the whole program. */
@Timeout(120)
class DriftTest {
    /** Frames last 0.512 s, and 1 ppm is 100 Hz. The lines lie 1000 Hz above and 1500 Hz below the centre. */
    private static final String RING = """
            source.type = simulator
            source.sample-rate = 8 kS/s
            source.center-frequency = 100 MHz
            spectrum.length = 256
            spectrum.averages = 16
            simulation.paced = false
            simulation.noise-density = 1e-12
            simulation.charge-power = 1e-6
            simulation.resonator.width = 3 kHz
            simulation.resonator.height = 1000
            simulation.ion.a.revolution-frequency = 1.00001 MHz
            simulation.ion.b.revolution-frequency = 0.999985 MHz
            """;

    @TempDir
    Path dir;

    private Invocation run(int frames, String... settings) throws IOException {
        Path file = Files.writeString(dir.resolve("ring.properties"), RING);
        return Invocation.of(Stream.concat(
                        Stream.of("run", file, "--format=jsonl", "-srun.frames=" + frames),
                        Arrays.stream(settings).map(setting -> "-s" + setting))
                .toArray());
    }

    private static Invocation lifetime(String lists, String... options) {
        return Invocation.withInput(
                lists.getBytes(StandardCharsets.UTF_8),
                Stream.concat(Stream.of("lifetime", "-", "--format=jsonl"), Arrays.stream(options))
                        .toArray());
    }

    @Test
    void aRampIsTakenOutAndItsLinesKeepTheirTracks() throws IOException {
        Invocation run = run(6, "simulation.beam.ramp=3 ppm");
        assertThat(run.numbers("track")).containsOnly(1, 2).hasSize(12);
        assertThat(Arrays.stream(run.numbers("drift_hz")).boxed()).hasSize(6).allMatch(hz -> Math.abs(hz - 153.6) < 5);
        assertThat(Arrays.stream(run.numbers("drift_hz_per_s")).boxed())
                .hasSize(12)
                .allMatch(slope -> Math.abs(slope - 300) < 10);
        assertThat(run.numbers("frequency_hz")[11]).isCloseTo(100e6 + 1000 + 300 * 5.5 * 0.512, within(1.0));
        assertThat(run(1, "simulation.beam.ramp=3 ppm", "analysis.follow-drift=false")
                        .out())
                .doesNotContain("drift");
    }

    @Test
    void wanderAndCoolingLeaveTwoTracks() throws IOException {
        Invocation run = run(
                20,
                "simulation.beam.wander=1 ppm",
                "simulation.beam.cooling-offset=10 ppm",
                "simulation.beam.cooling-time=1 s");
        assertThat(run.numbers("track")).containsOnly(1, 2).hasSize(40);
        double[] hertz = run.numbers("frequency_hz");
        assertThat(hertz[1] - 100e6 - 1000).isCloseTo(1000 * -Math.expm1(-0.512) / 0.512, within(30.0));
        assertThat(hertz[39] - hertz[38]).isCloseTo(2500, within(1.0));
        assertThat(Math.abs(hertz[39] - 100e6 - 1000)).isBetween(1.0, 400.0);
    }

    @Test
    void lifetimeDividesOutTheResponseOrRefersToAStableIon() throws IOException {
        // Both slide upwards, a away from the resonance and b towards it, and both are lost from the ring.
        String lists = run(
                        30,
                        "simulation.beam.ramp=0.5 ppm",
                        "simulation.charge-power=1e-11",
                        "simulation.ion.a.count=1000000",
                        "simulation.ion.b.count=1000000",
                        "simulation.ion.a.half-life=10 s",
                        "simulation.ion.b.half-life=40 s")
                .out();
        double lossPerS = Math.log(2) / 40;
        assertThat(lifetime(lists).numbers("decay_per_s"))
                .containsExactly(new double[] {lossPerS, 4 * lossPerS}, within(0.008));
        assertThat(lifetime(lists, "--no-response").numbers("decay_per_s")[1]).isGreaterThan(4 * lossPerS + 0.025);
        Invocation referred = lifetime(lists, "--reference=99.9985MHz");
        assertThat(referred.numbers("decay_per_s")).containsExactly(new double[] {3 * lossPerS}, within(0.01));
        assertThat(referred.out()).contains("\"injection\":1,\"time\":\"", "\"reference_track\":1");
        lifetime(lists, "--reference=58Ni28+").assertRefused("--reference", "no lasting line of 58Ni28+");
    }

    @Test
    void rowsNameTheirFileAndAFollowedFolderUsesNoIdTwice() throws IOException {
        Path ring = Files.writeString(dir.resolve("ring.properties"), RING);
        Path folder = Files.createDirectory(dir.resolve("beam"));
        Path[] files = {folder.resolve("first.sigmf-meta"), folder.resolve("second.sigmf-meta")};
        for (Path file : files) {
            Invocation.of("simulate", ring, file, "-srun.frames=5");
        }
        String frame = "-sspectrum.length=256";
        String averages = "-sspectrum.averages=16";
        Invocation both =
                Invocation.of("analyze", files[0], files[1], "--format=jsonl", "-ssource.join=never", frame, averages);
        Invocation rows = lifetime(both.out());
        assertThat(rows.numbers("injection")).containsExactly(1, 1, 2, 2);
        assertThat(rows.out().lines().toList().get(3)).contains("\"file\":\"" + files[1]);

        Path station = Files.writeString(
                dir.resolve("folder.properties"),
                "source.type = directory\nsource.path = beam\nsource.join = never\nsource.settle = 0.1 s\nrun.frames = 10\n");
        Invocation followed = Invocation.of("run", station, "--format=jsonl", frame, averages);
        assertThat(followed.numbers("track")).startsWith(1, 2).endsWith(3, 4);
    }

    @Test
    void singleIonsAreCountedOverAllInjections() throws IOException {
        StringBuilder lists = new StringBuilder();
        for (int seed = 0; seed < 12; seed++) {
            lists.append(run(
                            24,
                            "simulation.seed=" + seed,
                            "simulation.ion.a.half-life=5 s",
                            "simulation.ion.a.daughter-shift=-10 ppm",
                            "simulation.recoil=4 ppm")
                    .out());
        }
        Invocation rows = lifetime(lists.toString(), "--single-ions");
        // By frequency: the stable ion, the daughters and their parents.
        assertThat(rows.numbers("frequency_hz"))
                .containsExactly(new double[] {99_998_500, 100e6, 100_001_000}, within(20.0));
        assertThat(rows.numbers("ions")[0]).isEqualTo(12);
        assertThat(rows.numbers("decays")).startsWith(0, 0);
        assertThat(rows.numbers("decay_per_s")[2])
                .isCloseTo(Math.log(2) / 5, within(2.5 * rows.numbers("decay_sigma_per_s")[2]));
        // A decay in the last five frames comes too late for an event.
        double lastS = 19 * Invocation.numbers(lists.toString(), "duration_s")[0];
        double[] decaysS =
                lifetime(lists.toString(), "--single-ions", "--decays").numbers("at_s");
        assertThat(decaysS).hasSize((int) rows.numbers("decays")[2]);
        assertThat(lists.toString().split("jumped", -1).length - 1).isGreaterThanOrEqualTo((int)
                Arrays.stream(decaysS).filter(atS -> atS < lastS).count());
    }

    @Test
    void speciesThatDieWithinAFrameStayInPlace() throws IOException {
        Invocation run = run(
                1,
                "simulation.ion.a.count=300",
                "simulation.ion.b.count=300",
                "simulation.ion.a.half-life=40 ms",
                "simulation.ion.b.half-life=40 ms");
        assertThat(run.out()).doesNotContain("drift_hz");
        assertThat(run.numbers("frequency_hz"))
                .containsExactly(new double[] {100e6 - 1500, 100e6 + 1000}, within(20.0));
    }

    /** Returns a second of noise at 8192 S/s, with a tone that lasts from 0.3 to 0.5 s and one that stays. Both drift. */
    private static byte[] visit() {
        ByteBuffer bytes = ByteBuffer.allocate(8192 * 2 * Float.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        SplittableRandom random = new SplittableRandom(1);
        for (double n = 0; bytes.hasRemaining(); n++) {
            double s = n / 8192;
            double visitor = s > 0.3 && s < 0.5 ? 3 : 0;
            double rad = 2 * Math.PI * (1000 + 50 * s) * s;
            double other = 2 * Math.PI * (-2000 + 50 * s) * s;
            bytes.putFloat((float) (visitor * Math.cos(rad) + 3 * Math.cos(other) + random.nextGaussian()));
            bytes.putFloat((float) (visitor * Math.sin(rad) + 3 * Math.sin(other) + random.nextGaussian()));
        }
        return bytes.array();
    }

    @Test
    void aLineThatComesAndGoesSaysWhenAndWhereTheBeamWas() {
        Invocation run = Invocation.withInput(
                visit(),
                "analyze",
                "-",
                "--format=jsonl",
                "-ssource.format=cf32_le",
                "-ssource.sample-rate=8192",
                "-sspectrum.length=256",
                "-sspectrum.averages=32");
        assertThat(run.numbers("frequency_hz")).containsExactly(new double[] {-1950, 1040}, within(1.0));
        assertThat(run.numbers("starts_s")).containsExactly(new double[] {0.3}, within(0.005));
        assertThat(run.numbers("ends_s")).containsExactly(new double[] {0.5}, within(0.005));
        assertThat(run.numbers("beam_offset_hz")).containsExactly(new double[] {-10}, within(1.0));
        assertThat(run.out()).doesNotContain("speckle");
    }

    @Test
    void theFrameOfAnInjectionDoesNotLengthenAHalfLife() {
        String lists = IntStream.range(0, 6)
                .mapToObj(seq -> "{\"seq\":" + seq + ",\"start_s\":" + seq
                        + ",\"duration_s\":1,\"lines\":[{\"frequency_hz\":1e6,"
                        + (seq == 0 ? "\"starts_s\":0.8,\"power\":0.15" : "\"power\":" + Math.pow(0.5, seq))
                        + ",\"power_sigma\":0.001,\"track\":1}]}\n")
                .collect(Collectors.joining());
        assertThat(lifetime(lists).numbers("half_life_s")).containsExactly(new double[] {1}, within(0.01));
    }

    @Test
    void aRealBeamThatIsDrivenAndRingsDownKeepsItsLines() {
        Invocation run = Invocation.of(
                "analyze",
                PublicData.file("beam/lhc-horizontal.npy"),
                "--format=jsonl",
                "-ssource.sample-rate=11245.5");
        assertThat(run.numbers("frequency_hz")).containsExactly(new double[] {3036.2, 3148.7, 3620.9}, within(2.0));
        assertThat(run.out()).doesNotContain("drift_hz");
    }

    @Test
    void aSideLobeOfTheFramesWindowIsNoSpur() {
        // The window of single segments shows nothing there, which must not give a position of 0 / 0.
        Invocation run = Invocation.of(
                "analyze",
                "src/test/resources/frames/side-lobe.sigmf-meta",
                "--format=jsonl",
                "-sspectrum.length=512",
                "-sspectrum.averages=64",
                "-sspectrum.window=rectangular");
        assertThat(run.numbers("frequency_hz")).isNotEmpty();
    }
}
