package ionlines.config;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;

/** Where the service keeps what a station writes, since it cannot write beside the station's file. */
final class StateFolder {
    private static final Path SETTINGS = Path.of("/etc/ionlines");
    private static final Path STATES = Path.of("/var/lib/ionlines");

    private StateFolder() {}

    /** Returns nothing for a file that is not a service's. Commands by hand must find the same folder as the unit. */
    static Optional<Path> of(Path file) {
        Path whole = file.toAbsolutePath().normalize();
        Path folder = Objects.requireNonNullElse(whole.getParent(), whole);
        Optional<Path> given = Optional.ofNullable(System.getenv("STATE_DIRECTORY"))
                .filter(folders -> !Files.isWritable(folder))
                .map(folders -> Path.of(folders.split(":", 2)[0]));
        String name = String.valueOf(whole.getFileName()).replaceFirst("\\.properties$", "");
        return given.or(() -> Optional.of(STATES.resolve(name)).filter(state -> folder.equals(SETTINGS)));
    }
}
