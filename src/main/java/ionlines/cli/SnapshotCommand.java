package ionlines.cli;

import ionlines.model.InputException;
import ionlines.recording.formats.sigmf.SnapshotFolder;
import ionlines.setup.SnapshotPlanner;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Asks a running station for a snapshot. */
@Command(name = "snapshot", description = "Have a running station keep its latest raw samples; print the file's name.")
final class SnapshotCommand implements Callable<Integer> {
    private static final long LOOK_MS = 50;
    /** A station sees a request within a tenth of a second. */
    private static final long SEEN_MS = 3_000;
    /** Enough for a slow card to take two snapshots of the largest size. */
    private static final long WRITTEN_MS = 300_000;

    private final Console console;

    @Parameters(paramLabel = "CONFIG", arity = "0..1", description = "The station's properties file.")
    @Nullable
    Path file;

    @Mixin
    SettingsOptions settings = new SettingsOptions();

    SnapshotCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() throws InterruptedException {
        Path directory = settings.setup(file).plan(SnapshotPlanner::directory).orElseThrow();
        Path request = directory.resolve(SnapshotFolder.REQUEST);
        try {
            List<Path> earlier = SnapshotFolder.requested(directory);
            Files.write(request, new byte[0]);
            for (long waitedMs = 0; waitedMs < WRITTEN_MS; waitedMs += LOOK_MS) {
                Thread.sleep(LOOK_MS);
                Optional<Path> made = SnapshotFolder.requested(directory).stream()
                        .filter(meta -> !earlier.contains(meta))
                        .findAny();
                if (made.isPresent()) {
                    console.print(made.get() + "\n");
                    return 0;
                }
                if (waitedMs == SEEN_MS && Files.deleteIfExists(request)) {
                    return fail(directory + ": no station takes requests here; check that it runs, and has a stream");
                }
            }
            return fail(directory + ": the station took the request, but wrote nothing; see its log");
        } catch (IOException e) {
            throw InputException.of(directory, "ask for a snapshot", e);
        }
    }

    private int fail(String message) {
        console.err().println("ionlines: " + message);
        return 1;
    }
}
