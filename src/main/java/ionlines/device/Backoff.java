package ionlines.device;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The pauses between attempts to reach a device, and a log of them that stays short through a long outage. */
public final class Backoff {
    private static final Logger LOG = LoggerFactory.getLogger(Backoff.class);
    private static final long FIRST_PAUSE_MS = 100;
    private static final long LONGEST_PAUSE_MS = 10_000;
    private static final long QUIET_NS = TimeUnit.MINUTES.toNanos(10);
    /** A connection that lasts this long has ended the trouble. */
    private static final long SETTLED_NS = TimeUnit.SECONDS.toNanos(30);

    private static final int MAX_REMEMBERED = 16;

    private final LongSupplier clockNs;
    private final Map<String, Long> loggedNs = new HashMap<>();
    private long pauseMs = FIRST_PAUSE_MS;
    private long lastFailureNs;
    private long failures;
    private boolean announced;

    public Backoff(LongSupplier clockNs) {
        this.clockNs = clockNs;
        lastFailureNs = clockNs.getAsLong();
    }

    /** Notes a failure, logging each kind once in ten minutes, and returns how many milliseconds to wait. */
    public long failed(String message) {
        long nowNs = clockNs.getAsLong();
        pauseMs = nowNs - lastFailureNs > SETTLED_NS ? FIRST_PAUSE_MS : Math.min(LONGEST_PAUSE_MS, 2 * pauseMs);
        lastFailureNs = nowNs;
        failures++;
        loggedNs.values().removeIf(thenNs -> nowNs - thenNs >= QUIET_NS);
        if (loggedNs.size() < MAX_REMEMBERED && loggedNs.putIfAbsent(message, nowNs) == null) {
            LOG.warn("{}. Trying again; {} failures so far.", message, failures);
            announced = true;
        }
        return pauseMs;
    }

    /** Logs the recovery, if the failure was logged. */
    public void recovered() {
        if (announced) {
            LOG.info("The device works again.");
            announced = false;
        }
    }
}
