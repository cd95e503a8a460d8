package ionlines.upstream;

import com.cosylab.epics.caj.cas.CASTransport;
import com.cosylab.epics.caj.impl.CAConstants;
import com.cosylab.epics.caj.impl.CAContext;
import gov.aps.jca.CAStatus;
import gov.aps.jca.CAStatusException;
import gov.aps.jca.cas.ServerChannel;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;

/** The connection to one Channel Access client, with three faults of jca 2.4.12 mended. */
final class EpicsCircuit extends CASTransport {
    private static final int HEADER_BYTES = 16;
    private static final short VERSION_COMMAND = 0;
    private static final int VERSION_OFFSET = 6;

    private final Object sending = new Object();
    private volatile boolean broken;

    EpicsCircuit(CAContext context, SocketChannel client) {
        super(context, client);
    }

    @Override
    public void send(ByteBuffer message) throws IOException {
        // The library claims protocol 4.13, whose clients ask for "all elements" with a count of zero, and refuses
        // that.
        if (message.position() == HEADER_BYTES && message.getShort(0) == VERSION_COMMAND) {
            message.putShort(VERSION_OFFSET, CAConstants.CAS_MINOR_PROTOCOL_REVISION);
        }
        synchronized (sending) {
            // Once a client has taken nothing for some seconds, the library gives up in the middle of a message, and
            // would go on with the next. The client would read that as values.
            if (!broken) {
                super.send(message);
                broken = message.hasRemaining();
            }
        }
        if (broken) {
            close(true);
        }
    }

    /** The library allocates as many elements as a client asks for. */
    @Override
    public ServerChannel getChannelAndVerifyRequest(int serverId, short type, int count) throws CAStatusException {
        ServerChannel channel = super.getChannelAndVerifyRequest(serverId, type, count);
        if (count > channel.getProcessVariable().getDimensionSize(0)) {
            throw new CAStatusException(CAStatus.BADCOUNT);
        }
        return channel;
    }
}
