package ionlines.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.cli.Invocation;
import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Several files, and several stretches in one file. */
class RunsTest {
    private static final double[] IQ = Built.tone(3 * 1536);

    @TempDir
    Path dir;

    private Path write(String name, byte[] bytes) throws IOException {
        return Files.write(dir.resolve(name), bytes);
    }

    private static Invocation analyze(List<Path> files, String... settings) {
        return Invocation.of(Stream.of(
                        Stream.of("analyze", "--format=jsonl"),
                        files.stream(),
                        Stream.of(settings).map(setting -> "--set=" + setting))
                .flatMap(words -> words)
                .toArray());
    }

    private static double[] third(int part) {
        return Arrays.copyOfRange(IQ, part * 3072, (part + 1) * 3072);
    }

    @ParameterizedTest
    @ValueSource(strings = {"tdms", "data", "ci16", "sigmf"})
    void consecutiveFilesGiveTheListsOfOneFile(String ending) throws IOException {
        BiFunction<double[], Integer, byte[]> build = (iq, part) -> switch (ending) {
            case "tdms" -> Tdms.ntcap(1e6, 1e-4, iq);
            case "data" -> Built.puyuan(iq, 512, 3 * part, packet -> 0);
            case "ci16" -> Recorded.encode("ci16", iq);
            default ->
                Built.tar(
                        "a.sigmf-meta",
                        Built.sigmf("ci16", "{'core:datetime':'" + Instant.EPOCH.plusNanos(1_536_000L * part) + "'}"),
                        "a.sigmf-data",
                        Recorded.encode("ci16", iq));
        };
        String[] frames = {
            "spectrum.length=256", "spectrum.averages=4", "source.sample-rate=1e6", "source.pattern=run_*"
        };
        String whole = analyze(List.of(write("whole." + ending, build.apply(IQ, 0))), frames)
                .out();
        List<Path> parts = new ArrayList<>();
        for (int part = 0; part < 3; part++) {
            parts.add(write("run_" + (9 + part) + "." + ending, build.apply(third(part), part)));
        }
        assertThat(whole.lines()).hasSize(5);
        assertThat(analyze(parts.stream().sorted().toList(), frames).out()).isEqualTo(whole);
        assertThat(analyze(List.of(dir), frames).out()).isEqualTo(whole);
        assertThat(analyze(List.of(parts.get(0), parts.get(2)), frames).numbers("start_s"))
                .containsExactly(0, 0.001024, 0, 0.001024);
        assertThat(analyze(parts, frames[0], frames[1], frames[2], "source.join=never")
                        .numbers("seq"))
                .hasSize(6);
        assertThat(analyze(parts, frames[0], frames[1], frames[2], "source.start=2.048ms", "source.duration=2048us")
                        .out()
                        .replaceAll("\"(seq|track)\":\\d|,\"events.*", ""))
                .isEqualTo(whole.lines()
                        .skip(2)
                        .limit(2)
                        .map(line -> line + "\n")
                        .collect(Collectors.joining())
                        .replaceAll("\"(seq|track)\":\\d|,\"events.*", ""));
    }

    @Test
    void aStartMayBeATimeOfDay() throws IOException {
        List<Path> file = List.of(write("a.wav", Built.everyFormat(IQ).get("a.wav")));
        assertThat(analyze(file, "source.start=2024-05-17T14:00:00.002+02:00").numbers("start_s"))
                .containsExactly(0.002);
        analyze(file, "source.start=1 s").assertRefused("source.start passes them all");
    }

    @Test
    void puyuanTriggersStartFramesEvenAtTheStartOfAFileAndSurviveConversion() throws IOException {
        IntUnaryOperator none = packet -> 7;
        List<Path> files = List.of(
                write("PY82ch1_0.data", Built.puyuan(third(0), 512, 0, none)),
                write("PY82ch1_1.data", Built.puyuan(third(1), 512, 3, packet -> packet < 2 ? 8 : 9)));
        Invocation run = analyze(files, "spectrum.length=128", "spectrum.averages=8");
        assertThat(run.numbers("start_s")).containsExactly(0, 0.001024, 0.001792, 0.002816);
        assertThat(run.numbers("since_trigger_s")).containsExactly(0, 0);
        Path meta = dir.resolve("a.sigmf-meta");
        assertThat(Invocation.of("convert", files.get(0), files.get(1), meta).status())
                .isZero();
        assertThat(analyze(List.of(meta), "spectrum.length=128", "spectrum.averages=8")
                        .out())
                .isEqualTo(run.out());
    }

    @Test
    void packetsThatTheCounterMissesAreAGap() throws IOException {
        byte[] file =
                Built.join(Built.puyuan(third(0), 512, -2, packet -> 0), Built.puyuan(third(2), 512, 2, packet -> 0));
        Invocation run = analyze(List.of(write("a.data", file)), "spectrum.length=128", "spectrum.averages=28");
        assertThat(run.numbers("lost_samples")).containsExactly(512);
        assertThat(run.out()).contains("gap");
    }

    @Test
    void eachTuningOfASigmfRecordingHasItsOwnLists() throws IOException {
        write("a.sigmf-data", Recorded.encode("ci16", IQ));
        Path meta = write(
                "a.sigmf-meta",
                Built.sigmf("ci16_le", "{'core:frequency':1e8},{'core:sample_start':2048,'core:frequency':2e8}"));
        Path copy = dir.resolve("copy.sigmf-meta");
        assertThat(Invocation.of("convert", meta, copy).status()).isZero();
        for (Path file : List.of(meta, copy)) {
            Invocation run = analyze(List.of(file));
            assertThat(run.numbers("frequency_hz")).containsExactly(new double[] {1.001e8, 2.001e8}, within(30.0));
            assertThat(run.numbers("start_s")).containsExactly(0, 0.002048);
            assertThat(analyze(List.of(file), "source.start=3ms").numbers("start_s"))
                    .containsExactly(0.003);
            assertThat(analyze(List.of(file), "source.duration=2ms").numbers("start_s"))
                    .containsExactly(0);
        }
    }

    @Test
    void aLateCaptureIsAGap() throws IOException {
        write("a.sigmf-data", Recorded.encode("ci16", IQ));
        Path meta = write(
                "a.sigmf-meta",
                Built.sigmf(
                        "ci16_le",
                        "{'core:datetime':'2024-01-01T00:00:00Z'},"
                                + "{'core:sample_start':2048,'core:datetime':'2024-01-01T00:00:00.010048Z'}"));
        assertThat(DoubleStream.of(analyze(List.of(meta), "spectrum.length=128", "spectrum.averages=8")
                                .numbers("lost_samples"))
                        .sum())
                .isEqualTo(8000);
    }

    @Test
    void aSequenceIsAveragedShotByShot() throws IOException {
        SplittableRandom random = new SplittableRandom(1);
        double[] shots = IntStream.range(0, 4 * 600)
                .mapToDouble(i -> 0.5 * Math.cos(0.4 * Math.PI * (i % 600)) + 0.01 * random.nextGaussian())
                .toArray();
        List<Path> file = List.of(write("a.trc", Built.trc(ByteOrder.LITTLE_ENDIAN, 1e-9f, 4, 0, shots)));
        Invocation run = analyze(file, "analysis.mode=transient", "shot.averages=2", "source.skip=100");
        assertThat(run.numbers("start_s")).containsExactly(new double[] {1e-7, 0.0020001}, within(1e-12));
        assertThat(run.numbers("duration_s")).containsOnly(5e-7);
        assertThat(run.numbers("amplitude")).containsExactly(new double[] {0.5, 0.5}, within(0.005));
        assertThat(run.out()).contains("\"flags\":[]").doesNotContain("gap");
        shots[700] = 1;
        file = List.of(write("a.trc", Built.trc(ByteOrder.LITTLE_ENDIAN, 1e-9f, 4, 0.25f, shots)));
        assertThat(analyze(file, "analysis.mode=transient").out().lines().map(line -> line.contains("clipped")))
                .containsExactly(false, true, false, false);
    }

    @Test
    void oneFilePerPickupGivesTheListOfOneFileWithBoth() throws IOException {
        Path both = dir.resolve("both.sigmf-meta");
        String config = "device-config/comb.properties";
        assertThat(Invocation.of("simulate", config, both, "-s", "run.frames=1", "-s", "shot.averages=1")
                        .status())
                .isZero();
        List<Object> command =
                new ArrayList<>(List.of("analyze", "--format=jsonl", "-c", config, "-s", "shot.averages=1"));
        String expected = Invocation.of(
                        Stream.concat(command.stream(), Stream.of(both)).toArray())
                .out();
        for (int c = 0; c < Invocation.of("inspect", both, "--json").numbers("channels")[0]; c++) {
            Path one = dir.resolve("C" + c + "shot.sigmf-meta");
            assertThat(Invocation.of("convert", both, one, "-s", "source.channel=" + c)
                            .status())
                    .isZero();
            command.add(one);
        }
        assertThat(expected).contains("frequency_hz");
        assertThat(Invocation.of(command.toArray()).out()).isEqualTo(expected);
        command.remove(command.size() - 1);
        Invocation.of(command.toArray()).assertRefused("comb.offsets");
    }
}
