package ionlines.journal;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Optional;
import java.util.zip.CRC32C;

/** The bytes of a record, as docs/formats.md gives them. Every record stands alone, so damage cannot spread. */
final class RecordFormat {
    /** UTF-8 has no byte 0xFF, so no text can pass for the start of a record. */
    static final int MARK = 0xFF494C4A;

    static final int VERSION = 1;
    static final int HEADER_BYTES = 36;
    static final int MAX_JSON_BYTES = 1 << 26;

    private RecordFormat() {}

    /** The fields of a header whose checksum is right. */
    record Header(int version, int kind, int jsonBytes, long seq, long seconds, int nanos) {
        Entry entry(byte[] json) {
            return new Entry(
                    kind == 0 ? Entry.Kind.LIST : Entry.Kind.RUN, seq, Instant.ofEpochSecond(seconds, nanos), json);
        }
    }

    static int size(int jsonBytes) {
        return HEADER_BYTES + jsonBytes + Integer.BYTES;
    }

    static int checksum(byte[] bytes, int length) {
        CRC32C crc = new CRC32C();
        crc.update(bytes, 0, length);
        return (int) crc.getValue();
    }

    static ByteBuffer encode(Entry entry) {
        byte[] json = entry.json();
        Instant time = entry.time();
        ByteBuffer bytes = ByteBuffer.allocate(size(json.length))
                .putInt(MARK)
                .putShort((short) VERSION)
                .putShort((short) (entry.kind() == Entry.Kind.LIST ? 0 : 1))
                .putInt(json.length)
                .putLong(entry.seq())
                .putLong(time.getEpochSecond())
                .putInt(time.getNano());
        bytes.putInt(checksum(bytes.array(), bytes.position()));
        return bytes.put(json).putInt(checksum(json, json.length)).flip();
    }

    static Optional<Header> header(ByteBuffer bytes) {
        int checked = HEADER_BYTES - Integer.BYTES;
        byte[] fields = new byte[checked];
        bytes.get(0, fields);
        if (bytes.getInt(0) != MARK || bytes.getInt(checked) != checksum(fields, checked)) {
            return Optional.empty();
        }
        return Optional.of(new Header(
                        bytes.getShort(4),
                        bytes.getShort(6),
                        bytes.getInt(8),
                        bytes.getLong(12),
                        bytes.getLong(20),
                        bytes.getInt(28)))
                .filter(header -> header.jsonBytes() >= 0 && header.jsonBytes() <= MAX_JSON_BYTES);
    }
}
