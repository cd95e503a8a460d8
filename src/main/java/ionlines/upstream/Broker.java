package ionlines.upstream;

import ionlines.model.InputException;
import ionlines.text.TextFiles;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManagerFactory;
import org.eclipse.paho.client.mqttv3.MqttConnectOptions;

/**
 * How to reach an MQTT broker. The files are read for each connection, so they can be renewed under a running station.
 *
 * @param url as {@link #url(String)} returns it
 * @param authorities PEM certificates to trust in place of the system's
 */
public record Broker(String url, Optional<String> user, Optional<Path> passwordFile, Optional<Path> authorities) {
    private static final Map<String, String> SCHEMES =
            Map.of("tcp", "tcp", "mqtt", "tcp", "ssl", "ssl", "mqtts", "ssl");
    private static final int MAX_FILE_BYTES = 1 << 20;
    private static final int KEEPALIVE_S = 15;
    static final int CONNECT_S = 10;

    /** Returns a user's URL in the client's form. The exception does not repeat it, since it may hold a password. */
    public static String url(String text) {
        if (text.contains("@")) {
            throw new IllegalArgumentException(
                    "must not hold a user or password; set mqtt.user and mqtt.password-file");
        }
        String advice = "is not understood; write mqtt://HOST:PORT, or mqtts://HOST:PORT for TLS";
        try {
            URI uri = new URI(text.split("\\s+#", 2)[0]);
            String scheme = SCHEMES.get(String.valueOf(uri.getScheme()).toLowerCase(Locale.ROOT));
            if (scheme == null
                    || uri.getHost() == null
                    || uri.getPort() > 65535
                    || uri.getPath().length() > 1
                    || uri.getQuery() != null) {
                throw new IllegalArgumentException(advice);
            }
            int usualPort = scheme.equals("ssl") ? 8883 : 1883;
            return scheme + "://" + uri.getHost() + ":" + (uri.getPort() < 0 ? usualPort : uri.getPort());
        } catch (URISyntaxException e) {
            throw new IllegalArgumentException(advice);
        }
    }

    public boolean encrypted() {
        return url.startsWith("ssl:");
    }

    /** Throws what is wrong with the files. */
    public void check() {
        options();
    }

    MqttConnectOptions options() {
        MqttConnectOptions options = new MqttConnectOptions();
        options.setMqttVersion(MqttConnectOptions.MQTT_VERSION_3_1_1);
        // The journal is the session.
        options.setCleanSession(true);
        options.setKeepAliveInterval(KEEPALIVE_S);
        options.setConnectionTimeout(CONNECT_S);
        options.setHttpsHostnameVerificationEnabled(true);
        user.ifPresent(options::setUserName);
        passwordFile.map(Broker::password).ifPresent(options::setPassword);
        authorities.map(Broker::trusting).ifPresent(options::setSocketFactory);
        return options;
    }

    private static char[] password(Path file) {
        return TextFiles.read(file, MAX_FILE_BYTES, "password file")
                .lines()
                .findFirst()
                .filter(line -> !line.isEmpty())
                .orElseThrow(() -> new InputException(file + ": line 1 is empty; put the broker's password there"))
                .toCharArray();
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
