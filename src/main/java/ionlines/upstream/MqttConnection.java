package ionlines.upstream;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.slf4j.LoggerFactory;

/**
 * One connection to a broker, for publishing with QoS 1. It is a socket and nothing more, so a failed one leaves no
 * thread behind. For one thread, but for {@link #abortIfStuck}.
 */
final class MqttConnection implements AutoCloseable {
    /** Reason codes from here on are refusals. */
    static final int REFUSED = 0x80;

    static final int TOO_LARGE = 0x95;

    private static final int CONNECT_MS = 10_000;
    private static final int ANSWER_MS = 60_000;
    private static final int KEEPALIVE_S = 15;

    private static final int SERVER_KEEPALIVE = 0x13;
    private static final int RECEIVE_MAXIMUM = 0x21;
    private static final int MAXIMUM_PACKET_SIZE = 0x27;
    private static final int CLEAN_START_AND_RETAINED_WILL_OF_QOS_1 = 0x2E;
    private static final int HAS_USER = 0x80;
    private static final int HAS_PASSWORD = 0x40;
    private static final int QOS_1 = 2;
    private static final int MAX_PACKET_ID = 0xFFFF;

    /** The broker turned the connection down, or hung up, in a way that an older version of the protocol may avoid. */
    static final class NotUnderstood extends IOException {
        private static final long serialVersionUID = 1L;

        NotUnderstood(String message) {
            super(message);
        }
    }

    private final Socket plain = new Socket();
    private final boolean version5;
    private final Deque<Integer> unconfirmed = new ArrayDeque<>();
    private final Map<Integer, Integer> reasons = new HashMap<>();
    private DataInputStream in = new DataInputStream(InputStream.nullInputStream());
    private OutputStream out = OutputStream.nullOutputStream();
    private Map<Integer, Long> limits = Map.of();
    private int packetId;
    private volatile long writtenNs;
    private volatile boolean writing;

    MqttConnection(boolean version5) {
        this.version5 = version5;
    }

    /** The journal is the session, so the broker keeps none. */
    void connect(Broker broker, String clientId, String willTopic, byte[] will) throws IOException {
        Optional<String> password = broker.password();
        plain.connect(new InetSocketAddress(broker.url().host(), broker.url().port()), CONNECT_MS);
        plain.setTcpNoDelay(true);
        plain.setSoTimeout(CONNECT_MS);
        Socket socket = broker.url().encrypted() ? broker.secured(plain) : plain;
        in = new DataInputStream(new BufferedInputStream(socket.getInputStream()));
        out = socket.getOutputStream();

        MqttPacket.Builder hello = new MqttPacket.Builder()
                .text("MQTT")
                .oneByte(version5 ? 5 : 4)
                .oneByte(CLEAN_START_AND_RETAINED_WILL_OF_QOS_1
                        | (broker.user().isPresent() ? HAS_USER : 0)
                        | (password.isPresent() ? HAS_PASSWORD : 0))
                .twoBytes(KEEPALIVE_S)
                .raw(noProperties())
                .text(clientId)
                .raw(noProperties())
                .text(willTopic)
                .counted(will);
        broker.user().ifPresent(hello::text);
        password.ifPresent(hello::text);
        write(hello.packet(MqttPacket.CONNECT, 0));
        awaitWelcome();
        plain.setSoTimeout(ANSWER_MS);
    }

    private void awaitWelcome() throws IOException {
        MqttPacket answer;
        try {
            answer = read(MqttPacket.CONNACK);
        } catch (EOFException | SocketException e) {
            throw new NotUnderstood("the broker hung up; it may be at its limit of connections");
        }
        answer.number(1);
        int reason = answer.reason();
        if (reason != 0) {
            String words = MqttPacket.explain(reason);
            throw reason == 0x01 || reason == 0x84 ? new NotUnderstood(words) : new ConnectException(words);
        }
        limits = answer.properties();
    }

    private byte[] noProperties() {
        return new byte[version5 ? 1 : 0];
    }

    boolean version5() {
        return version5;
    }

    /** Returns how many messages may wait for their confirmation. */
    long maxUnconfirmed() {
        return Math.max(1, limits.getOrDefault(RECEIVE_MAXIMUM, (long) MAX_PACKET_ID));
    }

    /** Sends a message, unless it is over the size that the broker has announced. Each needs an {@link #awaitReason}. */
    void publish(String topic, byte[] payload, boolean retained) throws IOException {
        packetId = packetId % MAX_PACKET_ID + 1;
        unconfirmed.add(packetId);
        byte[] packet = new MqttPacket.Builder()
                .text(topic)
                .twoBytes(packetId)
                .raw(noProperties())
                .raw(payload)
                .packet(MqttPacket.PUBLISH, QOS_1 | (retained ? 1 : 0));
        if (packet.length > limits.getOrDefault(MAXIMUM_PACKET_SIZE, Long.MAX_VALUE)) {
            reasons.put(packetId, TOO_LARGE);
        } else {
            write(packet);
        }
    }

    /** Returns the broker's verdict on the oldest message. In MQTT 3.1.1, that is always a success. */
    int awaitReason() throws IOException {
        while (!reasons.containsKey(unconfirmed.element())) {
            MqttPacket answer = read(MqttPacket.PUBACK);
            int id = (int) answer.number(2);
            if (!unconfirmed.contains(id)) {
                throw MqttPacket.garbled();
            }
            reasons.put(id, answer.reason());
        }
        return Objects.requireNonNull(reasons.remove(unconfirmed.remove()));
    }

    /** Shows that both ends of an idle connection are there. Call it about once a second. */
    void keepAlive() throws IOException {
        long periodS = Math.min(KEEPALIVE_S, limits.getOrDefault(SERVER_KEEPALIVE, (long) KEEPALIVE_S));
        if (System.nanoTime() - writtenNs >= TimeUnit.SECONDS.toNanos(periodS) / 3) {
            write(new MqttPacket.Builder().packet(MqttPacket.PINGREQ, 0));
            read(MqttPacket.PINGRESP);
        }
    }

    /** Leaves so that the broker discards the will. */
    void sayGoodbye() throws IOException {
        write(new MqttPacket.Builder().packet(MqttPacket.DISCONNECT, 0));
    }

    private MqttPacket read(int type) throws IOException {
        MqttPacket packet = MqttPacket.read(in);
        if (packet.type() == MqttPacket.DISCONNECT) {
            throw new IOException("the broker hung up: " + MqttPacket.explain(packet.reason()));
        }
        if (packet.type() != type) {
            throw MqttPacket.garbled();
        }
        return packet;
    }

    private void write(byte[] packet) throws IOException {
        writtenNs = System.nanoTime();
        writing = true;
        out.write(packet);
        out.flush();
        writing = false;
    }

    /** A write has no timeout of its own, and would wait for ever on a broker that does not read. Any thread may call it. */
    void abortIfStuck() {
        if (writing && System.nanoTime() - writtenNs > TimeUnit.MILLISECONDS.toNanos(ANSWER_MS)) {
            close();
        }
    }

    @Override
    public void close() {
        try {
            plain.close();
        } catch (IOException e) {
            LoggerFactory.getLogger(MqttConnection.class).debug("closing failed", e);
        }
    }
}
