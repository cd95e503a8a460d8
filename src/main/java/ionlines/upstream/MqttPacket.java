package ionlines.upstream;

import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** One packet of MQTT 5.0 or 3.1.1 (OASIS, 2019 and 2014), as far as a publisher needs them. */
record MqttPacket(int type, ByteBuffer body) {
    static final int CONNECT = 1;
    static final int CONNACK = 2;
    static final int PUBLISH = 3;
    static final int PUBACK = 4;
    static final int PINGREQ = 12;
    static final int PINGRESP = 13;
    static final int DISCONNECT = 14;

    /** A publisher is sent only confirmations, with a line of text at most. */
    private static final int MAX_INCOMING_BYTES = 1 << 17;

    /** Builds the body of a packet. */
    static final class Builder {
        private final ByteArrayOutputStream body = new ByteArrayOutputStream();

        Builder oneByte(int value) {
            body.write(value);
            return this;
        }

        Builder twoBytes(int value) {
            return oneByte(value >> 8).oneByte(value);
        }

        Builder raw(byte[] bytes) {
            body.writeBytes(bytes);
            return this;
        }

        Builder counted(byte[] bytes) {
            return twoBytes(bytes.length).raw(bytes);
        }

        Builder text(String text) {
            return counted(text.getBytes(StandardCharsets.UTF_8));
        }

        byte[] packet(int type, int flags) {
            Builder whole = new Builder().oneByte(type << 4 | flags);
            int left = body.size();
            for (; left > 0x7F; left >>= 7) {
                whole.oneByte(left | 0x80);
            }
            return whole.oneByte(left).raw(body.toByteArray()).body.toByteArray();
        }
    }

    static MqttPacket read(DataInputStream in) throws IOException {
        try {
            int type = in.readUnsignedByte() >> 4;
            int length = 0;
            int digit = 0x80;
            for (int shift = 0; digit > 0x7F && shift < 21; shift += 7) {
                digit = in.readUnsignedByte();
                length |= (digit & 0x7F) << shift;
            }
            if (digit > 0x7F
                    || length > MAX_INCOMING_BYTES
                    || !Set.of(CONNACK, PUBACK, PINGRESP, DISCONNECT).contains(type)) {
                throw garbled();
            }
            byte[] body = new byte[length];
            in.readFully(body);
            return new MqttPacket(type, ByteBuffer.wrap(body));
        } catch (EOFException e) {
            throw new EOFException("the broker hung up");
        }
    }

    static ProtocolException garbled() {
        return new ProtocolException(
                "the answer is not MQTT; check the port in mqtt.url, and whether it needs mqtts://");
    }

    /** Reads a number of so many bytes. */
    long number(int bytes) throws ProtocolException {
        if (body.remaining() < bytes) {
            throw garbled();
        }
        long value = 0;
        for (int i = 0; i < bytes; i++) {
            value = value << 8 | (body.get() & 0xFF);
        }
        return value;
    }

    /** Reads the reason code, which a packet leaves out if all is well. */
    int reason() throws ProtocolException {
        return body.hasRemaining() ? (int) number(1) : 0;
    }

    /** Reads the properties that end a CONNACK, and returns those that are numbers, by their identifier. */
    Map<Integer, Long> properties() throws ProtocolException {
        Map<Integer, Long> numbers = new HashMap<>();
        // Their length says nothing new, since they fill the rest of the packet.
        boolean inLength = body.hasRemaining();
        while (inLength) {
            inLength = number(1) > 0x7F;
        }
        while (body.hasRemaining()) {
            int id = (int) number(1);
            switch (id) {
                case 0x24, 0x25, 0x28, 0x29, 0x2A -> numbers.put(id, number(1));
                case 0x13, 0x21, 0x22 -> numbers.put(id, number(2));
                case 0x11, 0x27 -> numbers.put(id, number(4));
                case 0x12, 0x15, 0x16, 0x1A, 0x1C, 0x1F -> skipText();
                case 0x26 -> {
                    skipText();
                    skipText();
                }
                default -> throw garbled();
            }
        }
        return numbers;
    }

    private void skipText() throws ProtocolException {
        number((int) number(2));
    }

    /** Words a reason code. Those below 0x80 are the ones with which MQTT 3.1.1 refuses a connection. */
    static String explain(int reason) {
        return switch (reason) {
            case 0x01, 0x84 -> "Unsupported protocol version";
            case 0x03, 0x88, 0x89 -> "Server unavailable";
            case 0x04, 0x86 -> "Bad user name or password; check mqtt.user and mqtt.password-file";
            case 0x05, 0x87 -> "Not authorized; check mqtt.user, its password and the broker's access rules";
            case 0x8B -> "Server shutting down";
            case 0x8E -> "Session taken over; another station has this one's name and a copy of its journal";
            case 0x95 -> "Packet too large";
            case 0x96, 0x97, 0x9F -> "Quota exceeded; raise the broker's limits";
            case 0x9A, 0x9B -> "The broker must allow QoS 1 and retained messages";
            default -> String.format(Locale.ROOT, "reason code 0x%02X", reason);
        };
    }
}
