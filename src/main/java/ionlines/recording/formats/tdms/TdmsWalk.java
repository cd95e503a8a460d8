package ionlines.recording.formats.tdms;

import ionlines.recording.BinaryStore;
import ionlines.recording.Extent;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The extents of one TDMS channel, or of every second value in it. */
final class TdmsWalk implements BinaryStore.Walk {
    static final int EVERY_VALUE = -1;

    private final TdmsSegments segments;
    private final String name;
    private final int parity;
    private @Nullable TdmsObject channel;
    private long stretch;
    private long nextValue;

    /** {@code parity} is 0 for the even values, 1 for the odd ones, or {@link #EVERY_VALUE}. */
    TdmsWalk(Path file, String name, int parity) {
        segments = new TdmsSegments(file);
        this.name = name;
        this.parity = parity;
    }

    @Override
    public @Nullable Extent next(long wantedIndex) {
        while (true) {
            Extent values = channel == null ? null : segments.stretch(channel, stretch++, nextValue);
            if (values != null) {
                nextValue = values.endIndex();
                return parity == EVERY_VALUE ? values : halved(values);
            }
            if (!segments.next()) {
                return null;
            }
            stretch = 0;
            channel = segments.metadata.active().stream()
                    .filter(object -> object.name.equals(name))
                    .findFirst()
                    .orElse(null);
        }
    }

    /** A chunk may end between I and Q. */
    private Extent halved(Extent values) {
        long passed = (values.firstIndex() + parity) % 2;
        return new Extent(
                values.byteOffset() + passed * values.stride(),
                (values.firstIndex() + passed) / 2,
                (values.samples() - passed + 1) / 2,
                2 * values.stride(),
                null);
    }

    @Override
    public void close() {
        segments.close();
    }
}
