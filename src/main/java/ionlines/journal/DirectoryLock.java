package ionlines.journal;

import ionlines.model.InputException;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Keeps a second station out of a directory. The system frees the lock however the process ends. */
final class DirectoryLock implements Closeable {
    /** Closing any channel of a file drops the whole process's lock on it, so a second one must not be opened. */
    private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

    private final Path file;
    private final FileChannel channel;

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
        } catch (IOException | InputException e) {
            HELD.remove(file);
            throw e;
        }
    }

    private static InputException inUse(Path directory) {
        return new InputException(directory
                + ": another station is writing this journal; stop it, or give each its own journal.directory");
    }

    @Override
    public void close() throws IOException {
        channel.close();
        HELD.remove(file);
    }
}
