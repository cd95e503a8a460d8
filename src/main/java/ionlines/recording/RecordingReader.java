package ionlines.recording;

import ionlines.model.InputException;
import ionlines.model.SampleBlock;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads some channels of one recording into blocks. */
public final class RecordingReader implements AutoCloseable {
    private final Recording recording;
    private final List<Channel> channels;
    private final List<Channel.Column> columns;
    private final List<Store.Cursor> cursors = new ArrayList<>();

    public RecordingReader(Recording recording, List<Channel> channels, float clipLevel) {
        this.recording = recording;
        this.channels = channels;
        columns =
                channels.stream().flatMap(channel -> channel.columns().stream()).toList();
        try {
            columns.stream().map(Channel.Column::store).distinct().forEach(store -> open(store, clipLevel));
        } catch (InputException e) {
            close();
            throw e;
        }
    }

    private void open(Store store, float clipLevel) {
        int[] planes = IntStream.range(0, columns.size())
                .filter(plane -> columns.get(plane).store().equals(store))
                .toArray();
        List<Component> components = Arrays.stream(planes)
                .mapToObj(plane -> columns.get(plane).component())
                .toList();
        cursors.add(store.open(components, planes, clipLevel));
    }

    /** Returns the first index from {@code index} on that is stored, or -1. */
    public long seek(long index) {
        long found = index < recording.endIndex ? cursors.get(0).seek(index) : -1;
        return found < recording.endIndex ? found : -1;
    }

    public Extent.@Nullable Mark mark() {
        return cursors.get(0).mark();
    }

    /** Fills and describes the block, from the index that {@link #seek} gave. */
    public void read(long index, int most, SampleBlock block) {
        int count = cursors.get(0).read(index, (int) Math.min(most, recording.endIndex - index), block);
        boolean suspect = cursors.get(0).suspect();
        for (int c = 1; c < cursors.size(); c++) {
            Store.Cursor cursor = cursors.get(c);
            if (cursor.seek(index) != index || cursor.read(index, count, block) != count) {
                throw new InputException(recording.name + ": its channels part ways after sample " + index
                        + "; use channels of one acquisition");
            }
            suspect |= cursor.suspect();
        }
        for (int c = 0; c < channels.size(); c++) {
            if (channels.get(c).polar()) {
                toCartesian(block.plane(2 * c), block.plane(2 * c + 1), count);
            }
        }
        block.describe(index, count, suspect);
        for (int plane = 0; plane < columns.size(); plane++) {
            if (touchesShiftedRail(columns.get(plane).component(), block.plane(plane), count)) {
                block.markClippedUpstream();
            }
        }
    }

    private static void toCartesian(float[] magnitude, float[] phaseRad, int count) {
        for (int i = 0; i < count; i++) {
            double radius = magnitude[i];
            magnitude[i] = (float) (radius * Math.cos(phaseRad[i]));
            phaseRad[i] = (float) (radius * Math.sin(phaseRad[i]));
        }
    }

    /** An offset moves the two rails to different magnitudes, which one clip level cannot describe. */
    private static boolean touchesShiftedRail(Component component, float[] volts, int count) {
        double reach = (component.rail() - 0.5) * Math.abs(component.gain());
        for (int i = 0; i < count && component.offset() != 0; i++) {
            if (Math.abs(volts[i] - component.offset()) >= reach) {
                return true;
            }
        }
        return false;
    }

    @Override
    public void close() {
        cursors.forEach(Store.Cursor::close);
    }
}
