package ionlines.upstream;

import ionlines.journal.Entry;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.util.Arrays;

/**
 * Finds out whether a broker hangs up on a list because of its size, which one that speaks only MQTT 3.1.1 never says.
 * Before that list is sent again, a status of the same size goes first. If only the padding makes the broker hang up,
 * the list is too large; an outage or a forbidden topic looks different, and loses no list. For one thread.
 */
final class MqttSizeProbe {
    /** Once could be an outage that began just then. */
    private static final int FAILURES = 3;

    private long suspectSeq = -1;
    private int failures;
    private int refusedBytes = Integer.MAX_VALUE;
    private int provenBytes = Integer.MAX_VALUE;

    /** A new connection may be to a broker with a new limit, so a finding holds only for the one after it. */
    void connected() {
        refusedBytes = provenBytes;
        provenBytes = Integer.MAX_VALUE;
    }

    boolean tooLarge(Entry list) {
        return list.json().length >= refusedBytes;
    }

    /** Takes the first list of a connection, after an ordinary status has been confirmed on it. */
    void test(Entry list, MqttConnection connection, Topics topics, byte[] status) throws IOException {
        if (list.seq() != suspectSeq) {
            suspectSeq = list.seq();
            failures = 0;
            return;
        }
        int bytes =
                list.json().length + topics.lines().length() - topics.status().length();
        byte[] padded = Arrays.copyOf(status, Math.max(bytes, status.length));
        Arrays.fill(padded, status.length, padded.length, (byte) ' ');
        try {
            connection.publish(topics.status(), padded, false);
            connection.awaitReason();
            failures = 0;
        } catch (IOException e) {
            // A link that is merely slow proves nothing.
            if (!(e instanceof SocketTimeoutException) && ++failures >= FAILURES) {
                provenBytes = Math.min(refusedBytes, list.json().length);
            }
            throw e;
        }
    }
}
