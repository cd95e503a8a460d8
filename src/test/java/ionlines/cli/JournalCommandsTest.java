package ionlines.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.journal.NumberFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class JournalCommandsTest {
    private static final String SMALL = "src/test/rigs/small.properties";
    /** Written by format version 1. Never regenerate it: add another beside it. */
    private static final Path FIXTURE = Path.of("src/test/resources/journal-v1");

    @TempDir
    Path folder;

    private static Invocation run(String config, String... settings) {
        Stream<String> words = Stream.of("run", config, "--format=jsonl", "--set=simulation.paced=false");
        return Invocation.of(Stream.concat(words, Stream.of(settings).map(setting -> "--set=" + setting))
                .toArray());
    }

    @Test
    void aJournalOfVersionOneOpensAndGoesOn() throws IOException {
        try (Stream<Path> files = Files.list(FIXTURE)) {
            for (Path file : files.toList()) {
                Files.copy(file, folder.resolve(file.getFileName()));
            }
        }
        String printed = Files.readString(Path.of(FIXTURE + ".jsonl"));
        assertThat(Invocation.of("journal", "export", folder)).isEqualTo(new Invocation(0, printed, ""));
        Invocation next = run(SMALL, "journal.directory=" + folder, "run.frames=1");
        assertThat(next.numbers("seq")).containsExactly(8);
        assertThat(Invocation.of("journal", "export", folder).out()).isEqualTo(printed + next.out());
        try (NumberFile cursor = new NumberFile(folder.resolve("mqtt.cursor"))) {
            assertThat(cursor.read(3).orElseThrow()).startsWith(5, 0);
        }
    }

    @Test
    void exportSelectsByNumberOrTimeAndTellsOfRuns() throws IOException {
        assertThat(Invocation.of("journal", "export", FIXTURE, "--from-seq=2", "--to-seq=6")
                        .numbers("seq"))
                .containsExactly(2, 3, 4, 5, 6);
        List<String> times = Files.readAllLines(Path.of(FIXTURE + ".jsonl")).stream()
                .map(line -> line.replaceFirst(".*\"time\":\"([^\"]+)Z\".*", "$1"))
                .toList();
        assertThat(Invocation.of(
                                "journal",
                                "export",
                                FIXTURE,
                                "--from-time",
                                times.get(1),
                                "--to-time",
                                times.get(3) + "+00:00")
                        .numbers("seq"))
                .containsExactly(1, 2);
        Invocation runs = Invocation.of("journal", "export", FIXTURE, "--runs");
        assertThat(runs.numbers("first_seq")).containsExactly(0, 5);
        assertThat(runs.out()).contains("\"version\":\"", "\"spectrum.length\":\"256\"", "\"run.frames\":\"3\"");
    }

    @Test
    void badRequestsAreRefused() throws IOException {
        Invocation.of("journal", "export", folder).assertRefused(folder.toString(), "not a journal");
        Invocation.of("journal", "export", FIXTURE, "--to-time=noon").assertRefused("--to-time", "not a time");
        run(SMALL, "journal.directory=" + Files.createFile(folder.resolve("file")))
                .assertRefused("not a directory");
        run(SMALL, "mqtt.url=mqtt://127.0.0.1:1").assertRefused("journal.directory is not set");
        run(SMALL, "zmq.bind=ipc://x").assertRefused("zmq.bind");
        run(SMALL, "snapshot.directory=" + folder, "snapshot.max-size=10kB").assertRefused("snapshot.max-size");
    }

    @ParameterizedTest
    @ValueSource(strings = {"mqtt.url=mqtt://me:sesame@127.0.0.1:1", "mqtt.password=sesame"})
    void aPasswordInTheWrongPlaceIsNotRepeated(String setting) {
        Invocation refused = run(SMALL, "journal.directory=" + folder, setting);
        refused.assertRefused("mqtt.password-file");
        assertThat(refused.err()).doesNotContain("sesame");
    }

    private List<Path> snapshots() throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.filter(file -> file.toString().endsWith("-meta"))
                    .sorted()
                    .toList();
        }
    }

    @ParameterizedTest
    @CsvSource({
        SMALL + ",ddc.decimation=1,snapshot.every=0.05",
        SMALL + ",ddc.decimation=2,snapshot.every=0.09",
        "device-config/transient.properties,shot.length=16384,snapshot.every=0.9"
    })
    void analyzeFindsTheSameLinesInASnapshot(String config, String frame, String when) throws IOException {
        Invocation live = run(config, frame, when, "run.frames=40", "snapshot.directory=" + folder);
        assertThat(live.status()).as(live.err()).isZero();
        assertThat(snapshots()).isNotEmpty();
        for (Path meta : snapshots()) {
            int seq = Integer.parseInt(meta.toString().replaceFirst(".*-(\\d+)\\.sigmf-meta", "$1"));
            String listed = live.out().lines().toList().get(seq);
            Invocation again = Invocation.of("analyze", meta, "-c", config, "-s", frame, "--format=jsonl");
            assertThat(again.numbers("frequency_hz"))
                    .isNotEmpty()
                    .containsExactly(Invocation.numbers(listed, "frequency_hz"), within(0.01));
            assertThat(again.out()).contains(listed.replaceFirst(".*(\"time\":\"[^.]+\\.\\d{3}).*", "$1"));
        }
    }

    @Test
    void triggeredSnapshotsStayWithinTheirCapAndSpareOtherFiles() throws IOException {
        Path foreign = Files.write(folder.resolve("list-mine.sigmf-data"), new byte[10]);
        for (int i = 0; i < 3; i++) {
            Invocation live = run(
                    "device-config/transient.properties",
                    "shot.length=16384",
                    "run.frames=1",
                    "snapshot.directory=" + folder,
                    "snapshot.every=0",
                    "snapshot.on-trigger=true",
                    "snapshot.max-size=150 kB");
            assertThat(live.status()).as(live.err()).isZero();
            assertThat(snapshots()).hasSize(Math.min(2, i + 1));
        }
        assertThat(foreign).exists();
    }
}
