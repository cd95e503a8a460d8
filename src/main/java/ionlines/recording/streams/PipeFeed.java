package ionlines.recording.streams;

import ionlines.model.SourceState;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import org.jspecify.annotations.Nullable;

/** Standard input, or another pipe that is read once to its end. */
public final class PipeFeed implements Feed {
    /** Opening a pipe may block until it has a writer, so it is put off until the first read. */
    public interface Opener {
        ReadableByteChannel open() throws IOException;
    }

    private final Opener opener;
    private volatile @Nullable ReadableByteChannel channel;

    public PipeFeed(Opener opener) {
        this.opener = opener;
    }

    @Override
    public boolean fill(ByteBuffer bytes) throws IOException {
        ReadableByteChannel in = channel;
        if (in == null) {
            in = opener.open();
            channel = in;
        }
        return fill(in, bytes);
    }

    /** Returns false if the channel ends before the buffer is full. */
    static boolean fill(ReadableByteChannel in, ByteBuffer bytes) throws IOException {
        while (bytes.hasRemaining()) {
            if (in.read(bytes) < 0) {
                return false;
            }
        }
        return true;
    }

    @Override
    public long resume() {
        return END;
    }

    @Override
    public SourceState state() {
        return SourceState.STEADY;
    }

    @Override
    public void close() throws IOException {
        ReadableByteChannel in = channel;
        if (in != null) {
            in.close();
        }
    }
}
