package ionlines.station;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.cli.Invocation;
import ionlines.model.LineList;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class SnapshotTest {
    private static final int RATE_HZ = 10_240;
    private static final double DECAY_S = 2.33;

    @TempDir
    Path folder;

    private static byte[] samples(Path meta) throws IOException {
        return Files.readAllBytes(Path.of(meta.toString().replace("-meta", "-data")));
    }

    /** Returns eight seconds of noise, with one ion that is lost. */
    private static byte[] lostIon() {
        ByteBuffer bytes = ByteBuffer.allocate(8 * RATE_HZ * 2 * Float.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        FloatBuffer values = bytes.asFloatBuffer();
        SplittableRandom random = new SplittableRandom(1);
        for (int n = 0; values.hasRemaining(); n++) {
            double amplitude = n < DECAY_S * RATE_HZ ? 1 : 0;
            values.put((float) (amplitude * Math.cos(0.7 * n) + random.nextGaussian()));
            values.put((float) (amplitude * Math.sin(0.7 * n) + random.nextGaussian()));
        }
        return bytes.array();
    }

    private Invocation run(byte[] input, String... more) {
        Stream<String> words = Stream.of(
                "run",
                "src/test/rigs/small.properties",
                "--format=jsonl",
                "-ssource.type=stdin",
                "-ssource.format=cf32_le",
                "-ssource.sample-rate=" + RATE_HZ,
                "-sdetection.false-alarms=1e-6",
                "-ssnapshot.directory=" + folder,
                "-ssnapshot.every=0",
                "-ssnapshot.on-event=disappeared, jumped");
        return Invocation.withInput(input, Stream.concat(words, Stream.of(more)).toArray());
    }

    @Test
    void anEventThatIsReportedLateStillHasItsSamplesFromBefore() throws IOException {
        byte[] input = lostIon();
        Invocation run = run(input, "-ssnapshot.before=1 s");
        String report = run.out()
                .lines()
                .filter(line -> line.contains("disappeared"))
                .findAny()
                .orElseThrow();
        double reportEndS = Invocation.numbers(report, "start_s")[0] + 0.2;
        assertThat(reportEndS).isGreaterThan(DECAY_S + 3);

        List<Path> kept;
        try (Stream<Path> files = Files.list(folder)) {
            kept = files.filter(file -> file.toString().endsWith("-event.sigmf-meta"))
                    .toList();
        }
        assertThat(kept).hasSize(1);
        byte[] held = samples(kept.get(0));
        int from = (int) Math.round(reportEndS * RATE_HZ) * 8 - held.length;
        assertThat(from / 8.0 / RATE_HZ).isCloseTo(DECAY_S - 1, within(0.05));
        assertThat(ByteBuffer.wrap(held)).isEqualTo(ByteBuffer.wrap(input, from, held.length));
        assertThat(Files.readString(kept.get(0))).contains("track 1 disappeared", " 1 s into this recording");
    }

    @Test
    void aHistoryThatDoesNotFitIsRefused() {
        run(new byte[0], "-ssource.sample-rate=1 GS/s", "-ssnapshot.max-size=1 TB")
                .assertRefused("twice over in memory", "tracks.max-delay");
    }

    @Test
    void aRequestKeepsWhatCameBeforeItAlsoAfterAReload() throws Exception {
        try (RunningStation station = new RunningStation(folder, "snapshot.directory = raw", "snapshot.every = 0")) {
            station.await(list -> true);
            double sinceS = station.reload("snapshot.before = 0.5 s").startS();
            LineList asked = station.await(list -> list.startS() > sinceS + 0.5);
            Invocation request = Invocation.of("snapshot", station.file);
            assertThat(request.status()).as(request.err()).isZero();
            Path meta = Path.of(request.out().strip());
            assertThat(samples(meta)).hasSize(51_200 * 8);

            long seq = Long.parseLong(meta.toString().replaceFirst(".*-(\\d+)-request.*", "$1"));
            assertThat(seq).isGreaterThan(asked.seq());
            Instant frame = station.await(list -> list.seq() == seq).time().orElseThrow();
            Invocation again = Invocation.of("analyze", meta, "-c", station.file, "--format=jsonl");
            Instant first = Instant.parse(again.out().replaceFirst("(?s).*?\"time\":\"([^\"]+)\".*", "$1"));
            assertThat(Duration.between(first, frame).toMillis()).isBetween(479L, 501L);
            assertThat(again.numbers("frequency_hz")).hasSize(2 * 25);
        }
    }

    @Test
    void aRequestThatNobodyTakesIsWithdrawn() {
        String config = "src/test/rigs/small.properties";
        Invocation.of("snapshot", config).assertRefused("snapshot.directory is not set");
        Invocation request = Invocation.of("snapshot", config, "-ssnapshot.directory=" + folder);
        assertThat(request.status()).isOne();
        assertThat(request.err()).contains("no station takes requests");
        assertThat(folder).isEmptyDirectory();
    }
}
