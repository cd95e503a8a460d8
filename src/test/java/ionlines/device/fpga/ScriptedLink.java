package ionlines.device.fpga;

import ionlines.device.link.Link;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.zip.CRC32;

/** A board with one channel, whose registers answer, and which otherwise says only what a test queues. */
final class ScriptedLink implements Link {
    final Deque<byte[]> reads = new ArrayDeque<>();
    /** These come after the next request, before its reply. */
    final Deque<byte[]> overtaking = new ArrayDeque<>();

    private final Map<Integer, Integer> registers =
            new HashMap<>(Map.of(0x00, 0x494F4E4C, 0x01, 0x100, 0x02, 0xA01, 0x03, 60_000_000));

    static byte[] packet(int type, int flags, int tag, int words, int detail) {
        ByteBuffer packet =
                ByteBuffer.allocate(PacketStream.HEADER_BYTES + 4 * words + 4).order(ByteOrder.LITTLE_ENDIAN);
        packet.putInt(PacketStream.SYNC_AND_VERSION).put(new byte[] {(byte) type, (byte) flags, 0, (byte) tag});
        packet.putShort(10, (short) words).putInt(12, detail);
        CRC32 crc = new CRC32();
        crc.update(packet.array(), 0, packet.limit() - 4);
        return packet.putInt(packet.limit() - 4, (int) crc.getValue()).array();
    }

    @Override
    public String name() {
        return "a scripted link";
    }

    @Override
    public int read(byte[] into, int at) {
        byte[] bytes = reads.isEmpty() ? new byte[0] : reads.remove();
        System.arraycopy(bytes, 0, into, at, bytes.length);
        return bytes.length;
    }

    @Override
    public void write(byte[] request) {
        int address = request[6];
        if (request[4] == 2) {
            registers.put(
                    address,
                    ByteBuffer.wrap(request).order(ByteOrder.LITTLE_ENDIAN).getInt(7));
        }
        reads.addAll(overtaking);
        overtaking.clear();
        reads.add(packet(PacketStream.REPLY, 0, request[5], 0, registers.getOrDefault(address, 0)));
    }

    @Override
    public void close() {}
}
