package ionlines.journal;

import ionlines.model.InputException;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Keeps a second station out of a directory. The system frees the lock however the process ends. */
final class DirectoryLock implements Closeable {
    /** Closing any channel of a file drops the whole process's lock on it, so a second one must not be opened. */
    private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

    private final Path file;
    private final FileChannel channel;
    private final @Nullable Object identity;

    DirectoryLock(Path directory) throws IOException {
        file = directory.toRealPath().resolve("lock");
        if (!HELD.add(file)) {
            throw inUse(directory);
        }
        try {
            channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            if (channel.tryLock() == null) {
                channel.close();
                throw inUse(directory);
            }
            identity = Journal.identity(file);
        } catch (IOException | InputException e) {
            HELD.remove(file);
            throw e;
        }
    }

    /** Tells whether the locked file is still the one in the directory. */
    boolean holds() throws IOException {
        return channel.isOpen() && Objects.equals(identity, Journal.identity(file));
    }

    private static InputException inUse(Path directory) {
        return new InputException(directory
                + ": another station is writing this journal; stop it, or give each its own journal.directory");
    }

    @Override
    public void close() throws IOException {
        if (channel.isOpen()) {
            channel.close();
            HELD.remove(file);
        }
    }
}
