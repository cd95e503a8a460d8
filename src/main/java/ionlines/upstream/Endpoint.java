package ionlines.upstream;

import ionlines.model.InputException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Where a server listens. */
public record Endpoint(String host, int port) {
    private static final Pattern FORM = Pattern.compile("(?:tcp://)?(?:([\\w.-]+|\\*):)?(\\d{1,5})");

    /** Reads a port, which means loopback, or HOST:PORT with or without tcp://; * means every interface. */
    public static Endpoint parse(String text) {
        Matcher parts = FORM.matcher(text);
        int port = parts.matches() ? Integer.parseInt(parts.group(2)) : 0;
        if (port < 1 || port > 65535) {
            throw new IllegalArgumentException("is not an IPv4 address or name with a port from 1 to 65535");
        }
        return new Endpoint(Objects.requireNonNullElse(parts.group(1), "127.0.0.1"), port);
    }

    public InetSocketAddress address() throws UnknownHostException {
        return new InetSocketAddress(InetAddress.getByName(host.equals("*") ? "0.0.0.0" : host), port);
    }

    public InputException refused(String key, Exception cause) {
        return new InputException(
                key + ": cannot listen on " + this + " (" + cause.getMessage()
                        + "); choose a free port and an address of this machine",
                cause);
    }

    @Override
    public String toString() {
        return host + ":" + port;
    }
}
