package ionlines.recording;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.cli.Invocation;
import ionlines.device.Child;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class FolderTest {
    private static final double[] IQ = Built.tone(4 * 1536);

    @TempDir
    Path dir;

    @TempDir
    Path journal;

    private Path write(int part) throws IOException {
        double[] iq = Arrays.copyOfRange(IQ, part * 3072, (part + 1) * 3072);
        return Files.write(dir.resolve("run_" + (8 + part) + ".data"), Built.puyuan(iq, 512, 3 * part, packet -> 0));
    }

    private String[] command(int frames, String... more) {
        return Stream.concat(
                        Stream.of("run", "device-config/directory.properties", "--format=jsonl"),
                        Stream.concat(
                                        Stream.of(
                                                "source.path=" + dir,
                                                "source.settle=0.1",
                                                "journal.directory=" + journal,
                                                "run.frames=" + frames),
                                        Stream.of(more))
                                .map(setting -> "--set=" + setting))
                .toArray(String[]::new);
    }

    private Invocation run(int frames, String... more) {
        return Invocation.of((Object[]) command(frames, more));
    }

    @Test
    void restartsNeitherRepeatNorSkipAFrame() throws IOException {
        String[] frames = {"spectrum.length=256", "spectrum.averages=4"};
        write(0);
        write(1);
        StringBuilder lists =
                new StringBuilder(run(2, frames).out() + run(1, frames).out());
        write(2);
        write(3);
        lists.append(run(3, frames).out());
        String atOnce = Invocation.of("analyze", dir, "--format=jsonl", "-s", frames[0], "-s", frames[1])
                .out();
        assertThat(Invocation.numbers(atOnce, "frequency_hz")).hasSize(6);
        assertThat(Invocation.numbers(lists.toString(), "frequency_hz"))
                .isEqualTo(Invocation.numbers(atOnce, "frequency_hz"));
        assertThat(Invocation.numbers(lists.toString(), "seq")).containsExactly(0, 1, 2, 3, 4, 5);
    }

    @Test
    void filesAreTakenOnceWhenTheyAreCompleteAndABadOneIsCounted() throws Exception {
        byte[] tiq = Built.everyFormat(Built.tone(4100)).get("a.tiq");
        try (Child station = new Child(Child.program(command(0, "source.settle=0.5")))) {
            Path half = Files.write(dir.resolve("b.tiq"), Arrays.copyOf(tiq, 9000));
            Thread.sleep(2500);
            Files.write(half, tiq);
            assertThat(station.await("\"seq\":0")).contains("\"flags\":[]", "\"averages\":16");
            Files.write(dir.resolve("a.junk"), new byte[100]);
            Files.write(
                    dir.resolve("a.wav"), Built.everyFormat(Built.tone(2048)).get("a.wav"));
            Files.write(dir.resolve("c.tiq.part"), tiq);
            assertThat(station.await("\"seq\":1")).contains("2451000", "\"averages\":8");
            station.awaitLog("a.junk: its format is not known");
            Files.write(
                    dir.resolve("d.tiq"), Built.everyFormat(Built.tone(1024)).get("a.tiq"));
            assertThat(station.await("\"seq\":2")).contains("\"averages\":4");
        }
        Files.write(dir.resolve("e.tiq"), Built.everyFormat(Built.tone(512)).get("a.tiq"));
        Invocation after = run(1);
        assertThat(after.numbers("seq")).containsExactly(3);
        assertThat(after.numbers("averages")).containsExactly(2);
        assertThat(after.err()).contains("1 skipped files");
    }

    @Test
    void aFileThatGrowsGoesOnAndOneThatIsReplacedStartsAnew() throws IOException {
        String[] keys = {"spectrum.length=256", "spectrum.averages=4", "source.sample-rate=1e6"};
        Path file = Files.write(dir.resolve("a.ci16"), Recorded.encode("ci16", Built.tone(1024)));
        assertThat(run(1, keys).numbers("start_s")).containsExactly(0);
        Files.write(file, Recorded.encode("ci16", Built.tone(2048)));
        assertThat(run(1, keys).numbers("start_s")).containsExactly(0.001024);
        Files.setLastModifiedTime(file, FileTime.fromMillis(0));
        assertThat(run(1, keys).numbers("start_s")).containsExactly(0);
    }

    @Test
    void aRecorderThatPausesInAFileCausesNoRepeat() throws Exception {
        byte[] samples = Recorded.encode("ci16", Built.tone(2560));
        Path file = Files.write(dir.resolve("a_1.ci16"), Arrays.copyOf(samples, 4 * 1536));
        String[] keys = {"spectrum.length=256", "spectrum.averages=4", "source.sample-rate=1e6"};
        try (Child station = new Child(Child.program(command(3, keys)))) {
            station.await("\"seq\":0");
            Files.write(file, Arrays.copyOfRange(samples, 4 * 1536, samples.length), StandardOpenOption.APPEND);
            assertThat(station.finish().numbers("start_s")).containsExactly(0.001024, 0.001536);
        }
    }

    /** Format 1 of the progress file, which later releases must read. */
    @Test
    void storedProgressIsHonouredDespiteATornLine() throws IOException {
        Files.setLastModifiedTime(write(0), FileTime.fromMillis(5000));
        Files.writeString(
                journal.resolve("directory.progress"),
                "{\"v\":1,\"file\":\"run_8.data\",\"bytes\":6912,\"modified_ms\":5000,\"next_sample\":512,\"done\":false}\n{\"v\":1,\"fi");
        assertThat(run(1, "spectrum.length=256", "spectrum.averages=4").numbers("start_s"))
                .containsExactly(0.000512);
    }
}
