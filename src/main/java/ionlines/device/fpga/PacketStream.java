package ionlines.device.fpga;

import ionlines.device.link.Link;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.CRC32;

/**
 * The packets of the wire protocol on one link; docs/protocol.md has the layout. Bytes that are no valid packet are
 * passed over, so reading can start anywhere. The accessors describe the current packet. Reading allocates nothing.
 */
final class PacketStream {
    static final int REPLY = 1;
    static final int COMPLEX = 2;
    static final int REAL = 3;
    static final int SHOT = 4;

    static final int CLIPPED = 2;
    static final int TRIGGER = 4;
    static final int LAST = 8;

    static final int HEADER_BYTES = 24;
    static final int MAX_WORDS = 256;
    static final int SYNC_AND_VERSION = 0x013B9CD5;

    private static final int CRC_BYTES = 4;
    private static final int MAX_PACKET_BYTES = HEADER_BYTES + 4 * MAX_WORDS + CRC_BYTES;

    private final Link link;
    private final byte[] bytes = new byte[Link.MAX_READ_BYTES + MAX_PACKET_BYTES];
    private final ByteBuffer view = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    private final CRC32 crc = new CRC32();
    private int packet;
    private int scan;
    private int end;
    private long skippedBytes;
    private int foreignVersion;

    PacketStream(Link link) {
        this.link = link;
    }

    Link link() {
        return link;
    }

    void request(boolean write, int sequence, int address, int value) {
        ByteBuffer request = ByteBuffer.allocate(15).order(ByteOrder.LITTLE_ENDIAN);
        request.putInt(SYNC_AND_VERSION)
                .put((byte) (write ? 2 : 1))
                .put((byte) sequence)
                .put((byte) address)
                .putInt(value);
        crc.reset();
        crc.update(request.array(), 0, request.position());
        link.write(request.putInt((int) crc.getValue()).array());
    }

    /** Moves to the next packet. Returns false if one read of the link brought none. */
    boolean next() {
        if (find()) {
            return true;
        }
        System.arraycopy(bytes, scan, bytes, 0, end - scan);
        end -= scan;
        scan = 0;
        end += link.read(bytes, end);
        return find();
    }

    /**
     * An unfinished frame is kept for however long the link pauses. It is given up only for a whole packet that comes
     * after its start, because a frame that was cut would otherwise hide a reply for ever.
     */
    private boolean find() {
        int unfinished = end;
        int at = scan;
        for (; at + HEADER_BYTES + CRC_BYTES <= end; at++) {
            int opening = view.getInt(at);
            int words = Short.toUnsignedInt(view.getShort(at + 10));
            int checked = HEADER_BYTES + 4 * words;
            if (opening << 8 != SYNC_AND_VERSION << 8 || words > MAX_WORDS) {
                continue;
            }
            if (opening != SYNC_AND_VERSION) {
                foreignVersion = opening >>> 24;
            } else if (at + checked + CRC_BYTES > end) {
                unfinished = Math.min(unfinished, at);
            } else if (crcOf(at, checked) == view.getInt(at + checked)) {
                skipTo(at);
                packet = at;
                scan += checked + CRC_BYTES;
                return true;
            }
        }
        skipTo(Math.min(unfinished, at));
        return false;
    }

    private void skipTo(int at) {
        skippedBytes += at - scan;
        scan = at;
    }

    private int crcOf(int from, int length) {
        crc.reset();
        crc.update(bytes, from, length);
        return (int) crc.getValue();
    }

    /** Returns how many bytes were no part of a valid packet. */
    long skippedBytes() {
        return skippedBytes;
    }

    /** Returns the protocol version of packets that were passed over for it, or zero. */
    int foreignVersion() {
        return foreignVersion;
    }

    int type() {
        return bytes[packet + 4];
    }

    boolean has(int flag) {
        return (bytes[packet + 5] & flag) != 0;
    }

    int channel() {
        return bytes[packet + 6];
    }

    /** Returns a reply's sequence number, or a frame's tag. */
    int tag() {
        return bytes[packet + 7] & 0xFF;
    }

    int words() {
        return view.getShort(packet + 10);
    }

    /** Returns a reply's value, a trigger's age or a shot frame's position. */
    int detail() {
        return view.getInt(packet + 12);
    }

    long index() {
        return view.getLong(packet + 16);
    }

    /** Returns a 16-bit value of the payload, as a fraction of full scale. */
    float value(int position) {
        return view.getShort(packet + HEADER_BYTES + 2 * position) / 32768f;
    }
}
