package ionlines.recording.streams;

import ionlines.model.SourceState;
import ionlines.model.Tuning;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;

/** The bytes of a stream of samples, in stretches. Each begins with a whole sample, and has none missing. */
public interface Feed extends Closeable {
    /** What {@link #resume} returns when no stretch follows. */
    long END = -1;

    /** Fills the buffer, and returns false if the stretch ends before it is full. */
    boolean fill(ByteBuffer bytes) throws IOException, InterruptedException;

    /** Waits for the next stretch, and returns how many samples are missing before it, or {@link #END}. */
    long resume() throws IOException, InterruptedException;

    /** Returns what the sender says of its receiver. Any thread may ask. */
    default Tuning tuning() {
        return Tuning.UNKNOWN;
    }

    /** Any thread may ask. */
    SourceState state();
}
