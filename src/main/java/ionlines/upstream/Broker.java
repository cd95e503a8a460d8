package ionlines.upstream;

import ionlines.model.InputException;
import ionlines.text.TextFiles;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManagerFactory;

/**
 * How to reach an MQTT broker. The files are read for each connection, so they can be renewed under a running station.
 *
 * @param authorities PEM certificates to trust in place of the system's
 */
public record Broker(Url url, Optional<String> user, Optional<Path> passwordFile, Optional<Path> authorities) {
    private static final int MAX_FILE_BYTES = 1 << 20;
    private static final int MAX_PASSWORD_BYTES = 0xFFFF;

    /** Where a broker listens, and whether with TLS. */
    public record Url(boolean encrypted, String host, int port) {
        /** Wider than the rules for a URI, since container names often hold an underscore. */
        private static final Pattern FORM =
                Pattern.compile("(?i)(?:tcp|mqtt|(ssl|mqtts))://([\\w.-]+|\\[[\\w:.%]+])(?::(\\d{1,5}))?/?");

        /** The exception does not repeat the text, since it may hold a password. */
        public static Url parse(String text) {
            if (text.contains("@")) {
                throw new IllegalArgumentException(
                        "must not hold a user or password; set mqtt.user and mqtt.password-file");
            }
            Matcher parts = FORM.matcher(text.split("\\s+#", 2)[0]);
            if (!parts.matches() || (parts.group(3) != null && Integer.parseInt(parts.group(3)) > 65535)) {
                throw new IllegalArgumentException(
                        "is not understood; write mqtt://HOST:PORT, or mqtts://HOST:PORT for TLS");
            }
            boolean encrypted = parts.group(1) != null;
            if (encrypted && parts.group(2).contains("_")) {
                throw new IllegalArgumentException(
                        "no certificate can name a host with an underscore; use the name that the broker's has");
            }
            int usualPort = encrypted ? 8883 : 1883;
            return new Url(
                    encrypted, parts.group(2), parts.group(3) == null ? usualPort : Integer.parseInt(parts.group(3)));
        }

        @Override
        public String toString() {
            return (encrypted ? "mqtts://" : "mqtt://") + host + ":" + port;
        }
    }

    /** Throws what is wrong with the files. */
    public void check() {
        passwordFile.ifPresent(Broker::password);
        authorities.ifPresent(Broker::trusting);
    }

    Optional<String> password() {
        return passwordFile.map(Broker::password);
    }

    private static String password(Path file) {
        return TextFiles.read(file, MAX_FILE_BYTES, "password file")
                .lines()
                .findFirst()
                .filter(line -> !line.isEmpty() && line.getBytes(StandardCharsets.UTF_8).length <= MAX_PASSWORD_BYTES)
                .orElseThrow(() -> new InputException(
                        file + ": line 1 is empty, or over 64 KiB; put the broker's password there"));
    }

    /** Starts TLS, and checks the broker's certificate and its name. */
    Socket secured(Socket plain) throws IOException {
        SSLSocketFactory factory =
                authorities.map(Broker::trusting).orElseGet(() -> (SSLSocketFactory) SSLSocketFactory.getDefault());
        SSLSocket socket = (SSLSocket) factory.createSocket(plain, url.host(), url.port(), true);
        SSLParameters parameters = socket.getSSLParameters();
        parameters.setEndpointIdentificationAlgorithm("HTTPS");
        socket.setSSLParameters(parameters);
        socket.startHandshake();
        return socket;
    }

    private static SSLSocketFactory trusting(Path file) {
        byte[] pem = TextFiles.read(file, MAX_FILE_BYTES, "PEM file").getBytes(StandardCharsets.UTF_8);
        try {
            KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
            store.load(null, null);
            for (Certificate certificate :
                    CertificateFactory.getInstance("X.509").generateCertificates(new ByteArrayInputStream(pem))) {
                store.setCertificateEntry("authority-" + store.size(), certificate);
            }
            if (store.size() == 0) {
                throw new GeneralSecurityException("empty");
            }
            TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            trust.init(store);
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(null, trust.getTrustManagers(), null);
            return context.getSocketFactory();
        } catch (GeneralSecurityException | IOException e) {
            throw new InputException(file + ": no certificate found; give the broker's authority in PEM form", e);
        }
    }
}
