package ionlines.station;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.cli.Invocation;
import ionlines.model.Flag;
import ionlines.model.Line;
import ionlines.model.LineList;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class ReloadTest {
    @TempDir
    Path folder;

    private static double pauseS(LineList before, LineList after) {
        return after.startS() - before.startS() - before.durationS();
    }

    private static List<Long> tracks(LineList list) {
        return list.lines().stream().map(line -> line.track().orElseThrow()).toList();
    }

    @Test
    void analysisKeysLoseNothingAndTheJournalKeepsEachSetting() throws Exception {
        LineList stricter;
        LineList zoomed;
        try (RunningStation station =
                new RunningStation(folder, "journal.directory = journal", "-sspectrum.averages=16")) {
            station.await(list -> list.seq() == 2);
            stricter = station.reload("detection.false-alarms = 1e-7", "spectrum.averages = 3");
            assertThat(stricter.averages()).as("the command line wins").isEqualTo(16);
            assertThat(tracks(stricter)).hasSize(2).isEqualTo(tracks(station.before(stricter)));

            zoomed = station.reload("ddc.decimation = 4", "ddc.frequency = 10.01 MHz", "analysis.helpers = 1");
            assertThat(zoomed.durationS()).isEqualTo(4 * stricter.durationS());
            assertThat(zoomed.lines().get(0).frequencyHz()).isCloseTo(10.01e6, within(100.0));
            assertThat(tracks(zoomed)).hasSize(1).doesNotContainAnyElementsOf(tracks(stricter));

            station.await(list -> list.seq() == zoomed.seq() + 5);
            for (LineList list : station.lists.subList(1, station.lists.size())) {
                assertThat(list.seq()).isEqualTo(station.before(list).seq() + 1);
                assertThat(list.run()).isEqualTo(stricter.run());
                assertThat(pauseS(station.before(list), list)).isCloseTo(0, within(1e-9));
                assertThat(list.events())
                        .as("a line that is left out has not decayed")
                        .isEmpty();
                assertThat(list.flagged(Flag.RECONFIGURED).flags()).containsOnly(Flag.SIMULATED, Flag.RECONFIGURED);
            }
            assertThat(station.lists)
                    .filteredOn(list -> list.flags().contains(Flag.RECONFIGURED))
                    .containsExactly(stricter, zoomed);
        }
        Invocation runs = Invocation.of("journal", "export", folder.resolve("journal"), "--runs");
        assertThat(runs.numbers("first_seq")).containsExactly(0, (double) stricter.seq(), (double) zoomed.seq());
        assertThat(runs.out().lines().map(line -> line.replaceFirst(".*\"ddc.decimation\":\"(\\d)\".*", "$1")))
                .containsExactly("1", "1", "4");
    }

    @Test
    void anotherTuningLeavesAGapOfStatedLength() throws Exception {
        try (RunningStation station = new RunningStation(folder)) {
            station.await(list -> list.seq() == 2);
            for (String rate : List.of("204800", "102400")) {
                LineList retuned =
                        station.reload("source.center-frequency = 10.04 MHz", "source.sample-rate = " + rate);
                LineList before = station.before(retuned);
                assertThat(retuned.seq()).isEqualTo(before.seq() + 1);
                assertThat(retuned.flags()).contains(Flag.GAP);
                assertThat(retuned.averages()).isEqualTo(8);
                assertThat((double) retuned.lostSamples())
                        .isPositive()
                        .isCloseTo(pauseS(before, retuned) * Double.parseDouble(rate), within(1e-3));
                assertThat(retuned.lines()).hasSize(rate.equals("204800") ? 2 : 1);
                assertThat(tracks(retuned)).allMatch(id -> !tracks(before).contains(id));
                assertThat(station.await(list -> true).flags()).containsExactly(Flag.SIMULATED);
            }
        }
    }

    @Test
    void aPipeStaysOpenAndTakesAnotherCentre() throws Exception {
        InputStream quarterRateTone = new InputStream() {
            private final Random random = new Random(1);
            private int count;

            @Override
            public int read() {
                if (count % 4096 == 0) {
                    LockSupport.parkNanos(10_000_000);
                }
                return (new int[] {20, 0, 0, 20, -20, 0, 0, -20}[count++ & 7] + random.nextInt(21) - 10) & 0xff;
            }

            @Override
            public int read(byte[] bytes, int from, int length) {
                for (int i = from; i < from + length; i++) {
                    bytes[i] = (byte) read();
                }
                return length;
            }
        };
        try (RunningStation station =
                new RunningStation(folder, quarterRateTone, "source.type = stdin", "source.format = ci8")) {
            station.await(list -> true);
            LineList moved = station.reload("source.center-frequency = 20 MHz");
            assertThat(station.before(moved).lines().get(0).frequencyHz()).isCloseTo(10_025_600, within(5.0));
            assertThat(moved.lines().get(0).frequencyHz()).isCloseTo(20_025_600, within(5.0));
            assertThat(moved.flags()).containsExactly(Flag.RECONFIGURED);
            assertThat(pauseS(station.before(moved), moved)).isCloseTo(0, within(1e-9));
        }
    }

    @Test
    void aFollowedFoldersNextFileHasTheNewSettings() throws Exception {
        Path files = Files.createDirectory(folder.resolve("files"));
        addNoise(files, 0);
        try (RunningStation station = new RunningStation(
                folder,
                "source.type = directory",
                "source.path = files",
                "source.join = never",
                "source.settle = 10ms")) {
            station.await(list -> true);
            Thread recorder = new Thread(() -> {
                for (int i = 1; !Thread.currentThread().isInterrupted(); i++) {
                    addNoise(files, i);
                    LockSupport.parkNanos(100_000_000);
                }
            });
            recorder.start();
            try {
                assertThat(station.reload("spectrum.averages = 4").averages()).isEqualTo(4);
                assertThat(station.await(list -> list.startS() == 0).averages()).isEqualTo(4);
            } finally {
                recorder.interrupt();
                recorder.join();
            }
        }
    }

    private static void addNoise(Path files, int number) {
        byte[] noise = new byte[4 * 2048];
        new Random(number).nextBytes(noise);
        try (FileOutputStream out =
                new FileOutputStream(files.resolve(number + ".ci16").toFile())) {
            out.write(noise);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Test
    void aStackKeepsItsInjectionsThroughAReload() throws Exception {
        try (RunningStation station =
                new RunningStation(folder, "simulation.injection.period = 0.1 s", "stack.injections = 1000")) {
            station.await(list -> list.startS() > 0.35);
            LineList first = station.reload("stack.injections = 2", "analysis.bands = 10..10.02 MHz");
            LineList stack = station.await(list -> list.corrections().isStack());
            assertThat(stack.startS()).isLessThan(0.15);
            assertThat(stack.lines().stream().mapToDouble(Line::frequencyHz).toArray())
                    .containsExactly(new double[] {10.01e6}, within(200.0));
            assertThat(stack.seq()).isGreaterThan(first.seq());
            assertThat(station.lists.stream().map(LineList::seq))
                    .isEqualTo(LongStream.rangeClosed(0, stack.seq()).boxed().toList());
        }
    }
}
