package ionlines.upstream;

import ionlines.health.Status;
import java.util.concurrent.TimeUnit;
import org.eclipse.paho.client.mqttv3.IMqttToken;
import org.eclipse.paho.client.mqttv3.MqttAsyncClient;
import org.eclipse.paho.client.mqttv3.MqttConnectOptions;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.eclipse.paho.client.mqttv3.persist.MemoryPersistence;

/** One connection to a broker. It is never reused, so nothing of a failed one can linger. */
final class MqttConnection implements AutoCloseable {
    private static final int QOS = 1;
    private static final long CONFIRM_MS = 60_000;
    private static final long GOODBYE_MS = 500;
    /** The client frees a slot some time after it reports the confirmation, so its own limit must stay out of the way. */
    private static final int CLIENT_WINDOW = 4096;

    private final MqttAsyncClient client;
    private final Topics topics;

    MqttConnection(Broker broker, String clientId, Topics topics) throws MqttException {
        this.topics = topics;
        client = new MqttAsyncClient(broker.url(), clientId, new MemoryPersistence());
    }

    void connect(MqttConnectOptions options, byte[] will) throws MqttException {
        options.setWill(topics.status(), will, QOS, true);
        options.setMaxInflight(CLIENT_WINDOW);
        client.connect(options).waitForCompletion(TimeUnit.SECONDS.toMillis(2L * Broker.CONNECT_S));
    }

    void requireOpen() throws MqttException {
        if (!client.isConnected()) {
            throw new MqttException(MqttException.REASON_CODE_CONNECTION_LOST);
        }
    }

    IMqttToken sendList(byte[] json) throws MqttException {
        return client.publish(topics.lines(), json, QOS, false);
    }

    void sendStatus(Status status) throws MqttException {
        await(client.publish(topics.status(), status.json(), QOS, true));
    }

    static void await(IMqttToken token) throws MqttException {
        token.waitForCompletion(CONFIRM_MS);
    }

    /** Leaves so that the broker discards the will. */
    void sayGoodbye() throws MqttException {
        client.disconnect(0).waitForCompletion(GOODBYE_MS);
    }

    @Override
    public void close() throws MqttException {
        try {
            client.disconnectForcibly(0, GOODBYE_MS, false);
        } finally {
            client.close(true);
        }
    }
}
