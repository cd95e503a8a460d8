package ionlines.journal;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A few numbers with a checksum. They are overwritten in place, within one sector, which works on a full disk too. */
public final class NumberFile implements Closeable {
    private final Path file;
    private FileChannel channel;
    private @Nullable Object identity;

    public NumberFile(Path file) throws IOException {
        this.file = file;
        channel = open(file);
        identity = Journal.identity(file);
    }

    private static FileChannel open(Path file) throws IOException {
        return FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE);
    }

    /** Returns the numbers, unless the file is new or damaged. */
    public Optional<long[]> read(int count) throws IOException {
        int length = count * Long.BYTES;
        ByteBuffer bytes = ByteBuffer.allocate(length + Integer.BYTES);
        if (channel.read(bytes, 0) < bytes.capacity()
                || bytes.getInt(length) != RecordFormat.checksum(bytes.array(), length)) {
            return Optional.empty();
        }
        return Optional.of(IntStream.range(0, count)
                .mapToLong(i -> bytes.getLong(i * Long.BYTES))
                .toArray());
    }

    /** Makes the file again if somebody has deleted or replaced it. */
    public void write(long... numbers) throws IOException {
        if (!Objects.equals(identity, Journal.identity(file))) {
            FileChannel stale = channel;
            channel = open(file);
            identity = Journal.identity(file);
            stale.close();
        }
        ByteBuffer bytes = ByteBuffer.allocate(numbers.length * Long.BYTES + Integer.BYTES);
        Arrays.stream(numbers).forEach(bytes::putLong);
        bytes.putInt(RecordFormat.checksum(bytes.array(), bytes.position())).flip();
        while (bytes.hasRemaining()) {
            channel.write(bytes, bytes.position());
        }
    }

    public void sync() throws IOException {
        channel.force(false);
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }
}
