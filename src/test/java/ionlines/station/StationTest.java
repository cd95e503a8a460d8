package ionlines.station;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ionlines.cli.Invocation;
import ionlines.setup.Setup;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

class StationTest {
    @Test
    @Timeout(120)
    void theTimeBetweenSnapshotsRunsOnFromFileToFile(@TempDir Path folder) throws IOException {
        Path files = Files.createDirectory(folder.resolve("files"));
        byte[] noise = new byte[4 * 1024];
        for (int i = 0; i < 4; i++) {
            new Random(i).nextBytes(noise);
            Files.write(files.resolve(i + ".ci16"), noise);
        }
        Path kept = folder.resolve("snapshots");
        Invocation run = Invocation.of(
                "run",
                "src/test/rigs/small.properties",
                "-ssource.type=directory",
                "-ssource.path=" + files,
                "-ssource.join=never",
                "-ssource.settle=10ms",
                "-ssource.sample-rate=1024",
                "-sspectrum.averages=4",
                "-srun.frames=4",
                "-ssnapshot.directory=" + kept,
                "-ssnapshot.every=2.5 s");
        assertThat(run.status()).as(run.err()).isZero();
        try (Stream<Path> snapshots = Files.list(kept)) {
            assertThat(snapshots
                            .map(Path::toString)
                            .filter(name -> name.endsWith(".sigmf-meta"))
                            .map(name -> name.replaceFirst(".*(\\d)\\.sigmf-meta", "$1")))
                    .containsExactlyInAnyOrder("0", "3");
        }
    }

    @Test
    @Timeout(120)
    void aDeadThreadEndsARunThatWouldGoOnForever() {
        Setup setup = new Setup(Path.of("src/test/rigs/small.properties"), List.of());
        try (Station station = setup.station(InputStream.nullInputStream(), "test")) {
            assertThatThrownBy(() -> station.run(list -> {
                        throw new ArithmeticException("bug");
                    }))
                    .hasMessage("bug");
        }
    }
}
