package ionlines.recording;

import ionlines.model.SampleBlock;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Numbers that are stored side by side, and are read together. */
public interface Store {
    /** Opens it so that each component goes to the block's plane of the same place in {@code planes}. */
    Cursor open(List<Component> components, int[] planes, float clipLevel);

    /** Reads forwards only. */
    interface Cursor extends AutoCloseable {
        /** Returns the first index from {@code index} on that is stored, or -1. */
        long seek(long index);

        /** Returns the trigger counter at the place that was sought. */
        default Extent.@Nullable Mark mark() {
            return null;
        }

        /** Reads from the place that was sought up to a gap or a trigger, and returns how many samples that was. */
        int read(long index, int most, SampleBlock block);

        /** Tells whether the last read met a value that is clipped or invalid. */
        boolean suspect();

        @Override
        void close();
    }
}
