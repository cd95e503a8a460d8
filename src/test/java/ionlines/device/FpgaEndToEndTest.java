package ionlines.device;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.cli.Invocation;
import ionlines.linalg.Cholesky;
import ionlines.linalg.Matrices;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The unmodified program, with the real serial and USB libraries, against the Verilated top level of the board. */
@Timeout(300)
@Tag("long")
@Tag("realtime")
class FpgaEndToEndTest {
    private static final String CLEAN = "\"flags\":[]";
    private static final int CLOCKS_PER_MS = 60_000;

    @TempDir
    Path dir;

    private EmulatedCore core;

    @BeforeEach
    void powerOn() throws Exception {
        core = EmulatedCore.onBoard();
    }

    @AfterEach
    void powerOff() {
        if (core != null) {
            core.close();
        }
    }

    /** The links are "serial", "usb", or "both" for registers on the one and samples on the other. */
    private Child start(String links, String... args) throws IOException {
        String settings = """
                source.type = fpga
                source.center-frequency = 10.7 MHz
                source.timeout = 5 s
                # The emulated core is slower than its nominal clock.
                station.check-clock = false
                spectrum.length = 1024
                spectrum.averages = 8
                detection.false-alarms = 1e-5
                fpga.baud = 12000000
                fpga.decimation = 256
                fpga.startup = write spi.command 0x800100; expect spi.reply 0x88; wait 1 ms
                """
                + (links.equals("usb") ? "" : "fpga.serial = " + core.serial + "\n")
                + (links.equals("serial") ? "fpga.samples = serial\n" : "");
        List<String> command = new ArrayList<>(Child.program(args));
        command.addAll(List.of(
                "-c",
                Files.writeString(dir.resolve("board.properties"), settings).toString()));
        return links.equals("serial") ? new Child(command) : Child.withUsb("ft232h:" + core.fifo, command);
    }

    private Invocation run(String links, String... args) throws Exception {
        try (Child child = start(links, args)) {
            return child.finish();
        }
    }

    private static void assertTones(String list) {
        assertThat(Invocation.numbers(list, "frequency_hz")).containsExactly(EmulatedCore.TONES_HZ, within(0.5));
        assertThat(Invocation.numbers(list, "power")).containsExactly(new double[] {0.02, 0.00125}, within(2e-5));
    }

    @ParameterizedTest
    @ValueSource(strings = {"serial", "usb", "both"})
    void twoTonesComeOutAndTheBoardIsLeftIdle(String links) throws Exception {
        Invocation run = run(links, "run", "--format=jsonl", "-srun.frames=2");
        assertThat(run.status()).as(run.err()).isZero();
        assertThat(run.out().lines()).hasSize(2).allSatisfy(list -> {
            assertThat(list).contains(CLEAN);
            assertTones(list);
        });
        assertThat(run.err().endsWith("rig: idle")).isEqualTo(!links.equals("serial"));
        assertThat(run(links, "device", "read", "run").out()).isEqualTo("run = 0 (0x0)\n");
    }

    @Test
    void aLowerSidebandAndAPadAreUndone() throws Exception {
        Invocation run = run(
                "serial",
                "run",
                "--format=jsonl",
                "-srun.frames=1",
                "-sfrontend.lo.frequency=255.7 MHz",
                "-sfrontend.sideband=lower",
                "-ssource.center-frequency=245 MHz",
                "-sfrontend.attenuation=20 dB",
                "-sfpga.full-scale=2 V",
                "-sfpga.gain=4");
        assertThat(run.numbers("frequency_hz")).containsExactly(new double[] {244_987_655, 245_010_000}, within(0.5));
        assertThat(run.numbers("power")).containsExactly(new double[] {0.5, 8}, within(0.008));
    }

    @ParameterizedTest
    @ValueSource(strings = {"serial", "usb"})
    void aTriggeredShotHasEveryChannelsSamples(String links) throws Exception {
        try (Child child = start(links, "device", "shot", "-sfpga.trigger=true", "-sshot.length=1000")) {
            ExecutorService kicker = Executors.newSingleThreadExecutor();
            Future<?> kicks = kicker.submit(() -> {
                while (true) {
                    core.command("trigger");
                    Thread.sleep(200);
                }
            });
            Invocation shot = child.finish();
            kicks.cancel(true);
            kicker.shutdown();
            List<double[]> rows = shot.out()
                    .lines()
                    .skip(1)
                    .map(row -> Stream.of(row.split(","))
                            .mapToDouble(Double::parseDouble)
                            .toArray())
                    .toList();
            assertThat(rows).as(shot.err()).hasSize(1000);
            // Whatever the phases are, the signal is a sum of the two tones, and each channel has its share of it.
            double[][] basis = IntStream.range(0, 4)
                    .mapToObj(b -> rows.stream()
                            .mapToDouble(row ->
                                    Math.cos(2 * Math.PI * EmulatedCore.TONES_HZ[b / 2] * row[0] + b % 2 * Math.PI / 2))
                            .toArray())
                    .toArray(double[][]::new);
            double[] first = rows.stream().mapToDouble(row -> row[1]).toArray();
            double[] weights = Cholesky.of(Matrices.gram(basis)).solve(Matrices.apply(basis, first));
            assertThat(Math.hypot(weights[0], weights[1])).isCloseTo(EmulatedCore.AMPLITUDES[0], within(0.003));
            assertThat(Math.hypot(weights[2], weights[3])).isCloseTo(EmulatedCore.AMPLITUDES[1], within(0.003));
            double[] fitted = Matrices.times(new double[][] {weights}, basis)[0];
            for (int i = 0; i < fitted.length; i++) {
                double[] expected = {i / 60e6, fitted[i], fitted[i] / 2, fitted[i] / 3};
                assertThat(rows.get(i)).containsExactly(expected, within(0.019));
            }
        }
    }

    @Test
    void shotsFromTheBoardGoThroughBothTrapModes() throws Exception {
        Function<String, String[]> shots = mode -> new String[] {
            "run",
            "--format=jsonl",
            "-srun.frames=2",
            "-sanalysis.mode=" + mode,
            "-sfpga.decimation=1",
            "-sshot.length=1024",
            "-ssource.channel=1",
            "-scomb.offsets=0,0,0",
            "-sanalysis.lines=1"
        };
        Invocation run = run("usb", shots.apply("transient"));
        // The two tones are a third of a bin apart, and the stronger leads.
        assertThat(run.numbers("frequency_hz")).containsExactly(new double[] {10.69e6, 10.69e6}, within(25e3));
        assertThat(run.out().lines()).allMatch(list -> list.contains(CLEAN));
        assertThat(run("usb", shots.apply("comb")).out().lines())
                .hasSize(2)
                .allMatch(list -> list.contains("\"mode\":\"comb\"," + CLEAN));
    }

    @Test
    void aShotOfTheCounterIsExact() throws Exception {
        List<String> rows = run("usb", "device", "shot", "-sfpga.pattern=counter")
                .out()
                .lines()
                .skip(1)
                .toList();
        assertThat(rows).hasSize(1024);
        long first = Math.round(Double.parseDouble(rows.get(0).split(",", -1)[1]) * 32768);
        for (int i = 0; i < rows.size(); i++) {
            for (int c = 0; c < 3; c++) {
                assertThat(Math.round(Double.parseDouble(rows.get(i).split(",", -1)[c + 1]) * 32768))
                        .isEqualTo((short) (first + i + 4096L * c));
            }
        }
    }

    @Test
    void aPauseOfTheHostLosesNothingUntilTheSramIsFull() throws Exception {
        try (Child station = start(
                "usb",
                "run",
                "--format=jsonl",
                "-sfpga.decimation=8",
                "-ssource.timeout=60 s",
                "-sspectrum.length=8192",
                "-sspectrum.averages=4")) {
            station.await(CLEAN);
            core.command("stall " + 15 * CLOCKS_PER_MS);
            // These lists span 66 ms, by when the link has caught up.
            for (int list = 0; list < 15; list++) {
                assertThat(station.await("flags")).contains(CLEAN);
            }
            core.command("stall " + 25 * CLOCKS_PER_MS);
            // The buffers take 17 to 18 ms of it, at 7500 samples each.
            assertThat(Invocation.numbers(station.await("\"gap\""), "lost_samples")[0])
                    .isBetween(7 * 7500.0, 8 * 7500.0);
            station.send("term");
            assertThat(station.finish().err()).endsWith("rig: idle");
        }
    }

    /** Follows the advice at the top of the shipped file, word for word. */
    @Test
    void aLongCombShotComesFromTheTriggeredStream() throws Exception {
        List<String> lines = Files.readAllLines(Path.of("device-config/comb.properties"));
        Path config = Files.write(
                dir.resolve("comb.properties"),
                lines.stream()
                        .filter(line -> !line.matches("(source|simulation)\\..*"))
                        .toList());
        List<String> command = new ArrayList<>(Child.program(
                "run", config.toString(), "--format=jsonl", "-srun.frames=1", "-sstation.check-clock=false"));
        lines.stream()
                .filter(line -> line.startsWith("#   "))
                .flatMap(line -> Stream.of(line.substring(4).split(", ")))
                .forEach(setting -> command.add("-s" + setting));
        core.command("trap 100020");
        try (Child child = Child.withUsb("ft232h:" + core.fifo, command)) {
            core.command("triggers " + 10 * CLOCKS_PER_MS);
            Invocation run = child.finish();
            // This bunch is 200 ppm from the file's reference, so it gets no mass. Nothing else may be amiss.
            assertThat(run.out()).as(run.err()).contains("\"flags\":[\"uncalibrated\"]");
            assertThat(run.numbers("frequency_hz")).containsExactly(new double[] {100_020}, within(0.05));
        }
    }

    @Test
    void theStationRidesOutAReplugAndAnOverflow() throws Exception {
        // The bare core overflows much sooner.
        core.close();
        core = new EmulatedCore();
        try (Child station = start("usb", "run", "--format=jsonl")) {
            station.await(CLEAN);
            core.command("stall 600000");
            assertTones(station.await("\"gap\""));
            station.await(CLEAN);

            station.send("unplug");
            station.awaitLog("not found");
            Thread.sleep(1500);
            station.send("replug");
            station.awaitLog("works again");
            assertThat(Invocation.numbers(station.await("\"gap\""), "lost_samples")[0])
                    .isGreaterThan(1.5 * 60e6 / 256);
            assertTones(station.await(CLEAN));

            station.send("term");
            Invocation end = station.finish();
            assertThat(end.status()).isZero();
            assertThat(end.err()).endsWith("rig: idle");
            assertThat(end.err().lines().filter(line -> line.contains("not found")))
                    .hasSize(1);
        }
    }

    @Test
    void theStationRidesOutSilenceAndAStuckWrite() throws Exception {
        try (Child station = start("serial", "run", "--format=jsonl", "-ssource.timeout=1.5 s")) {
            station.await(CLEAN);
            core.command("mute 1");
            station.awaitLog("no samples come");
            station.awaitLog("no answer");
            core.command("block 1");
            station.awaitLog("a write is stuck");
            core.command("block 0");
            core.command("mute 0");
            station.await("\"gap\"");
            assertTones(station.await(CLEAN));
        }
    }

    @Test
    void triggersAndClippingReachTheLists() throws Exception {
        try (Child station = start("serial", "run", "--format=jsonl", "-sfpga.trigger=true")) {
            assertThat(station.await(CLEAN)).doesNotContain("since_trigger_s");
            core.command("trigger");
            String first = station.await("since_trigger_s");
            assertThat(Invocation.numbers(first, "since_trigger_s")[0]).isBetween(0.0, 256 / 60e6);
            assertThat(Invocation.numbers(station.await(CLEAN), "since_trigger_s")[0])
                    .isCloseTo(8192 * 256 / 60e6, within(1e-5));
            core.command("gain 5");
            station.await("\"clipped\"");
            core.command("gain 1");
            assertTones(station.await(CLEAN));
        }
    }

    @Test
    void aStationStartsInTheMiddleOfAKilledOnesFrames() throws Exception {
        try (Child killed = start("serial", "run", "--format=jsonl", "-sfpga.decimation=300")) {
            killed.await(CLEAN);
        }
        core.command("drop 77");
        String list = run("serial", "run", "--format=jsonl", "-srun.frames=1").out();
        assertThat(list).contains(CLEAN);
        assertTones(list);
    }

    @ParameterizedTest
    @ValueSource(strings = {"serial", "usb"})
    void theSelftestChecksEachPart(String links) throws Exception {
        Invocation test = run(links, "device", "selftest", "-sfpga.decimation=2048");
        List<String> lines = test.out().lines().toList();
        assertThat(lines).as(test.err()).hasSize(5);
        assertThat(lines.subList(0, 4)).allMatch(line -> line.contains(" ok "));
        // How fast the emulation runs is the machine's affair; the verdict must follow from the figure.
        assertThat(lines.get(4)).contains("MB/s, of which the settings need 0.12");
        assertThat(test.status()).isEqualTo(lines.get(4).contains(" ok ") ? 0 : 1);
    }

    @Test
    void anotherBoardNeedsOnlyAMapAndASequence() throws Exception {
        String map = Files.readString(Path.of("hdl-interface/registers.map"))
                .replaceFirst("scratch .*", "led 0x04 3:0 rw 0\nrelay 0x04 4:4 rw 0");
        String option = "-sfpga.register-map=" + Files.writeString(dir.resolve("other.map"), map);
        assertThat(run(
                                "serial",
                                "run",
                                "-srun.frames=1",
                                option,
                                "-sfpga.startup=write led 9; write relay 1; expect led 9")
                        .status())
                .isZero();
        assertThat(run("serial", "device", "write", "led=0x2", option).out()).isEqualTo("led = 2 (0x2)\n");
        assertThat(run("serial", "device", "read", "scratch").out()).isEqualTo("scratch = 18 (0x12)\n");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "0x494F4E4C|0x12345678|identity is 0x494F4E4C, not 0x12345678; load the right bitstream",
                "const  1 |const  2 |version.major is 0x1, not 0x2",
                "0x07    31:0|0x77    31:0|has no register for nco.step",
                "0x07    31:0|0x0B    31:0|other.map:",
                "0x08    11:0|0x05    19:8|cic.factor reads 0 after 256 was written"
            })
    void aBoardThatDoesNotFitItsMapIsRefused(String from, String to, String message) throws Exception {
        String map = Files.readString(Path.of("hdl-interface/registers.map")).replace(from, to);
        Invocation run =
                run("serial", "run", "-sfpga.register-map=" + Files.writeString(dir.resolve("other.map"), map));
        assertThat(run.status()).isNotZero();
        assertThat(run.err()).contains(message);
    }

    @ParameterizedTest
    @CsvSource({"deny=1, no permission; install 60-ionlines.rules", "eeprom=0, 245 FIFO"})
    void aChipThatCannotBeUsedGetsItsRemedy(String fault, String message) throws Exception {
        try (Child child = Child.withUsb(
                "ft232h:" + core.fifo + " " + fault, Child.program("device", "read", "-ssource.type=fpga"))) {
            Invocation run = child.finish();
            assertThat(run.status()).isEqualTo(1);
            assertThat(run.err()).contains(message);
        }
    }
}
