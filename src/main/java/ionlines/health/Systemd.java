package ionlines.health;

import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.NativeLong;
import ionlines.text.Throttle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells systemd how the service is doing. Java has no datagram socket of the Unix family, so the C library sends. */
final class Systemd implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Systemd.class);
    private static final int AF_UNIX = 1;
    private static final int SOCK_DGRAM = 2;
    private static final int MSG_DONTWAIT = 0x40;

    private final NativeLibrary c = NativeLibrary.getProcess();
    private final int socket = c.getFunction("socket").invokeInt(new Object[] {AF_UNIX, SOCK_DGRAM, 0});
    private final byte[] address;
    private final Throttle failureLog = new Throttle();

    private Systemd(String path) {
        // A leading @ stands for the zero that marks an abstract name.
        byte[] name = path.replaceFirst("^@", "\0").getBytes(StandardCharsets.UTF_8);
        address = new byte[Short.BYTES + name.length];
        ByteBuffer.wrap(address)
                .order(ByteOrder.nativeOrder())
                .putShort((short) AF_UNIX)
                .put(name);
    }

    /** Returns nothing unless systemd is listening. */
    static Optional<Systemd> connect() {
        try {
            return Optional.ofNullable(System.getenv("NOTIFY_SOCKET")).map(Systemd::new);
        } catch (LinkageError e) {
            LOG.error("Cannot talk to systemd, for JNA's native library does not load; reinstall the package.");
            return Optional.empty();
        }
    }

    /** Returns how often to feed the watchdog: four times in its period, and at least once a second. */
    static long feedMs() {
        String periodUs = System.getenv().getOrDefault("WATCHDOG_USEC", "");
        return periodUs.matches("\\d{5,18}") ? Math.min(1000, Long.parseLong(periodUs) / 4000) : 1000;
    }

    synchronized void send(String message) {
        byte[] bytes = message.getBytes(StandardCharsets.UTF_8);
        Object[] arguments = {socket, bytes, new NativeLong(bytes.length), MSG_DONTWAIT, address, address.length};
        if (c.getFunction("sendto").invokeInt(arguments) < 0 && failureLog.allows()) {
            LOG.warn("Cannot send to systemd's NOTIFY_SOCKET (errno {}).", Native.getLastError());
        }
    }

    @Override
    public void close() {
        c.getFunction("close").invokeInt(new Object[] {socket});
    }
}
