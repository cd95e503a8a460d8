package ionlines.journal;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/** A few numbers with a checksum. They are overwritten in place, within one sector, which works on a full disk too. */
public final class NumberFile implements Closeable {
    private final FileChannel channel;

    public NumberFile(Path file) throws IOException {
        channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE);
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

    public void write(long... numbers) throws IOException {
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
