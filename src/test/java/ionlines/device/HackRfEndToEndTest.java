package ionlines.device;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.Prerequisite;
import ionlines.cli.Invocation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(300)
@Tag("long")
@Tag("realtime")
class HackRfEndToEndTest {
    private static final String CLEAN = "\"flags\":[]";
    private static final String CONFIG = "device-config/hackrf.properties";

    @TempDir
    Path dir;

    private static Child station(String device, String... more) throws IOException {
        return station(Path.of(CONFIG), device, more);
    }

    private static Child station(Path config, String device, String... more) throws IOException {
        Stream<String> args = Stream.of(
                "run",
                config.toString(),
                "--format=jsonl",
                "-sspectrum.averages=64",
                "-sdetection.false-alarms=1e-6",
                // The emulated radio does not keep its nominal rate.
                "-sstation.check-clock=false",
                "-ssource.buffer=10 s");
        return Child.withUsb(
                device, Child.program(Stream.concat(args, Stream.of(more)).toArray(String[]::new)));
    }

    private static Invocation run(String device, List<String> command) throws Exception {
        try (Child child = Child.withUsb(device, command)) {
            return child.finish();
        }
    }

    private static void assertTones(String list) {
        assertThat(Invocation.numbers(list, "frequency_hz"))
                .containsExactly(new double[] {244_876_500, 245_100_000}, within(10.0));
        assertThat(Invocation.numbers(list, "power"))
                .containsExactly(new double[] {36.0 / 16384, 9.0 / 16384}, within(1e-4));
    }

    @Test
    void theRadiosOwnToolsAcceptTheEmulation() throws Exception {
        Prerequisite.command("hackrf", "which", "hackrf_info");
        Invocation info = run("hackrf", List.of("hackrf_info"));
        assertThat(info.status()).as(info.err()).isZero();
        assertThat(info.out()).contains("Board ID Number: 2 (HackRF One)", "2024.02.1");
        Path file = dir.resolve("radio.cs8");
        Invocation transfer = run(
                "hackrf",
                List.of(
                        "hackrf_transfer",
                        "-r",
                        file.toString(),
                        "-f",
                        "243000000",
                        "-s",
                        "10000000",
                        "-n",
                        "1048576",
                        "-l",
                        "16",
                        "-g",
                        "20"));
        assertThat(transfer.status()).as(transfer.err()).isZero();
        assertTones(Invocation.of(
                        "analyze",
                        file,
                        "--format=jsonl",
                        "-ssource.sample-rate=10e6",
                        "-ssource.center-frequency=243000016.2",
                        "-sanalysis.bands=244..246 MHz")
                .out());
    }

    @Test
    void theWholeSpanHasTheLinesAndNoSpike() throws Exception {
        try (Child station = station("hackrf", "-sddc.decimation=1", "-sspectrum.length=16384", "-srun.frames=1")) {
            Invocation run = station.finish();
            assertThat(run.out()).as(run.err()).contains(CLEAN);
            assertTones(run.out());
            assertThat(run.err()).endsWith("rig: idle");
        }
    }

    @Test
    void shortfallsClippingAndALostClockAreFlagged() throws Exception {
        try (Child station = station("hackrf")) {
            station.await(CLEAN);
            station.send("shortfall 4096");
            String touched = station.await("\"gap\"");
            // What the radio lost, and whatever came between the two polls that enclose the loss.
            assertThat(Invocation.numbers(touched, "lost_samples")[0]).isGreaterThanOrEqualTo(2048);
            assertTones(station.await(CLEAN));
            station.send("gain 6");
            station.await("\"clipped\"");
            station.send("gain 1");
            station.await(CLEAN);
            station.send("clock 0");
            station.await("\"unlocked\"");
            station.send("clock 1");
            assertTones(station.await(CLEAN));
            assertThat(station.log()).contains("clock is back");
        }
    }

    @Test
    void theStationRidesOutSilenceAndAReplug() throws Exception {
        try (Child station = station("hackrf", "-ssource.timeout=1.5 s")) {
            station.await(CLEAN);
            station.send("silent 1");
            station.awaitLog("no samples come");
            station.send("silent 0");
            station.await("\"gap\"");
            station.await(CLEAN);
            station.send("unplug");
            station.awaitLog("not found");
            station.send("replug");
            station.await("\"gap\"");
            assertTones(station.await(CLEAN));
        }
    }

    /**
     * At this centre a One lands 25.9 Hz too high with the older firmware and 11.6 Hz with that of 2026, and a Pro 7.5 Hz
     * too low. The emulator's tones are themselves up to 2.4 Hz off, and the long frames add only 0.4 Hz of noise.
     */
    @ParameterizedTest
    @CsvSource({"2, 0x0108, 0, 4, 0x0110, 0", "5, 0x0110, 7.5, 2, 0x0112, -11.6"})
    void eachRadioGetsItsOwnCorrectionOrNone(
            int board, int api, double offsetHz, int nextBoard, int nextApi, double nextOffsetHz) throws Exception {
        String radio = "hackrf board=" + board + " release=" + api;
        try (Child station = station(radio, "-ssource.center-frequency=245.13 MHz", "-sspectrum.averages=512")) {
            assertOffset(station.await(CLEAN), offsetHz);
            station.send("unplug");
            station.awaitLog("not found");
            station.send("board " + nextBoard);
            station.send("release " + nextApi);
            station.send("replug");
            station.await("\"gap\"");
            assertOffset(station.await(CLEAN), nextOffsetHz);
            assertThat(station.log().lines().filter(line -> line.contains("not corrected")))
                    .hasSize(offsetHz == 0 ? 0 : 2);
        }
    }

    private static void assertOffset(String list, double offsetHz) {
        assertThat(Invocation.numbers(list, "frequency_hz"))
                .containsExactly(new double[] {244_876_500 + offsetHz, 245_100_000 + offsetHz}, within(4.0));
    }

    @Test
    void aReloadRetunesTheRadioAndOutlivesAWrongName() throws Exception {
        String settings = Files.readString(Path.of(CONFIG));
        Path config = Files.writeString(dir.resolve("radio.properties"), settings);
        try (Child station = station(config, "hackrf")) {
            station.await(CLEAN);
            Files.writeString(config, settings + "hackrf.usb = 1d50:6089:ffff\n");
            station.send("hup");
            station.awaitLog("not found");
            Files.writeString(config, settings.replaceFirst("(source.center-frequency).*", "$1 = 245.3 MHz"));
            station.send("hup");
            String first = station.await("\"reconfigured\"");
            assertThat(first).contains("\"gap\"", "lost_samples");
            assertTones(first);
        }
    }

    @Test
    void aTriggerMayTakeLongerThanTheTimeout() throws Exception {
        try (Child station = station("hackrf", "-shackrf.trigger=true", "-ssource.timeout=1 s")) {
            station.awaitLog("rig: streaming");
            Thread.sleep(1500);
            assertThat(station.log()).doesNotContain("WARN ");
            station.send("trigger");
            assertThat(Invocation.numbers(station.await(CLEAN), "since_trigger_s")[0])
                    .isLessThan(1e-4);
        }
    }

    @Test
    void stationsShareTheMemoryForUsb() throws Exception {
        List<String> selftest = Child.program("device", "selftest", CONFIG);
        Invocation second = run("hackrf taken=7700", selftest);
        assertThat(second.status()).as(second.out()).isZero();
        assertThat(second.err()).doesNotContain("usbfs_memory_mb");
        Invocation squeezed = run("hackrf taken=12288", selftest);
        assertThat(squeezed.status()).as(squeezed.out()).isZero();
        assertThat(squeezed.err()).contains("usbfs_memory_mb");
        assertThat(run("hackrf taken=15400", selftest).out())
                .contains("FAILED", "usbfs_memory_mb")
                .doesNotContain("cable");
    }

    @Test
    void bringUpCommandsSeeTheRadio() throws Exception {
        assertThat(run("hackrf", Child.program("device", "list")).out())
                .contains("1d50:6089:0000000000000000a06063c8234e925f  HackRF One");
        Invocation test = run("hackrf", Child.program("device", "selftest", CONFIG, "-shackrf.usb=1d50:6089:925f"));
        assertThat(test.out().lines()).hasSize(3).allMatch(line -> line.contains(" ok "));
        assertThat(run("hackrf clock=0", Child.program("device", "selftest", CONFIG))
                        .out())
                .contains("FAILED", "CLKIN");
        assertThat(run("hackrf release=0x0104", Child.program("run", CONFIG)).err())
                .contains("update it to 2022.09.1");
    }
}
