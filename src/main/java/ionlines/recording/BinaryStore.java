package ionlines.recording;

import ionlines.model.SampleBlock;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Binary samples that lie in extents. */
public final class BinaryStore implements Store {
    private static final int BUFFER_BYTES = 256 << 10;

    /** Walks the extents by rising index. It may read the file to find them, so that none need be kept in memory. */
    public interface Walk {
        /** Returns the next extent, or null. It may pass over those that end before {@code wantedIndex}. */
        @Nullable
        Extent next(long wantedIndex);

        default void close() {}
    }

    private final Supplier<Bytes> bytes;
    private final SampleFormat format;
    private final Supplier<Walk> walks;

    public BinaryStore(Supplier<Bytes> bytes, SampleFormat format, Supplier<Walk> walks) {
        this.bytes = bytes;
        this.format = format;
        this.walks = walks;
    }

    public static BinaryStore of(Supplier<Bytes> bytes, SampleFormat format, List<Extent> extents) {
        return new BinaryStore(bytes, format, () -> {
            Iterator<Extent> rest = extents.iterator();
            return wantedIndex -> rest.hasNext() ? rest.next() : null;
        });
    }

    public static BinaryStore of(Path file, SampleFormat format, List<Extent> extents) {
        return of(() -> new FileBytes(file), format, extents);
    }

    @Override
    public Cursor open(List<Component> components, int[] planes, float clipLevel) {
        return new Reader(new SampleDecoder(format, components, planes, clipLevel, BUFFER_BYTES));
    }

    private final class Reader implements Cursor {
        private final SampleDecoder decoder;
        private final Bytes source = bytes.get();
        private final Walk walk = walks.get();
        private @Nullable Extent current = new Extent(0, 0, 0, 1, null);
        private boolean suspect;

        Reader(SampleDecoder decoder) {
            this.decoder = decoder;
        }

        @Override
        public long seek(long index) {
            while (current != null && (current.endIndex() <= index || current.samples() == 0)) {
                current = walk.next(index);
            }
            return current == null ? -1 : Math.max(index, current.firstIndex());
        }

        @Override
        public Extent.@Nullable Mark mark() {
            return current == null ? null : current.mark();
        }

        private long triggerCount() {
            Extent.Mark mark = mark();
            return mark == null ? -1 : mark.count();
        }

        @Override
        public int read(long index, int most, SampleBlock block) {
            long triggers = triggerCount();
            suspect = false;
            int done = 0;
            while (done < most && seek(index + done) == index + done && triggerCount() == triggers) {
                Extent extent = Objects.requireNonNull(current);
                long skipped = index + done - extent.firstIndex();
                int fitting = (BUFFER_BYTES - decoder.widthBytes()) / extent.stride() + 1;
                int count = (int) Math.min(extent.samples() - skipped, Math.min(most - done, fitting));
                source.read(
                        decoder.bytes().clear().limit((count - 1) * extent.stride() + decoder.widthBytes()),
                        extent.byteOffset() + skipped * extent.stride());
                suspect |= decoder.decode(extent.stride(), count, block, done);
                done += count;
            }
            return done;
        }

        @Override
        public boolean suspect() {
            return suspect;
        }

        @Override
        public void close() {
            walk.close();
            source.close();
        }
    }
}
