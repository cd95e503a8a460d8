package ionlines.recording;

import ionlines.model.InputException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Bytes that can only be read from their start, as a packed member of a zip file. Going back opens them anew. */
public final class StreamBytes implements Bytes {
    private static final Logger LOG = LoggerFactory.getLogger(StreamBytes.class);

    /** Opens the bytes at their start. */
    public interface Opener {
        InputStream open() throws IOException;
    }

    private final String name;
    private final Opener opener;
    private final byte[] chunk = new byte[1 << 16];
    private InputStream in = InputStream.nullInputStream();
    private long at = Long.MAX_VALUE;

    public StreamBytes(String name, Opener opener) {
        this.name = name;
        this.opener = opener;
    }

    @Override
    public void read(ByteBuffer into, long position) {
        try {
            if (position < at) {
                close();
                in = opener.open();
                at = 0;
            }
            in.skipNBytes(position - at);
            at = position + into.remaining();
            while (into.hasRemaining()) {
                int count = in.read(chunk, 0, Math.min(chunk.length, into.remaining()));
                if (count < 0) {
                    throw new IOException("it is shorter than its header says");
                }
                into.put(chunk, 0, count);
            }
        } catch (IOException | IllegalArgumentException e) {
            throw new InputException(name + ": is damaged near byte " + position + "; copy the file again", e);
        }
    }

    @Override
    public void close() {
        try {
            in.close();
        } catch (IOException e) {
            LOG.debug("closing {} failed", name, e);
        }
    }
}
