package ionlines.station;

import ionlines.upstream.Pipeline.Flow;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;

/** Turns a pulse that is taken once a second into the state of the flow and the load. For one thread. */
final class Vitals {
    private static final int LOAD_READINGS = 5;
    private static final long STREAMING_NS = TimeUnit.SECONDS.toNanos(3);

    /** Longer than the pause between two attempts to reach a device. */
    private static final long STALLED_NS = TimeUnit.SECONDS.toNanos(20);

    private record Reading(Pulse pulse, long atNs) {}

    private final Deque<Reading> recent = new ArrayDeque<>();
    private long blockNs;
    private long beatNs;
    private Flow flow = Flow.STARTING;

    Vitals(Pulse first, long nowNs) {
        recent.add(new Reading(first, nowNs));
        beatNs = nowNs;
    }

    void take(Pulse pulse, boolean reconnecting, long nowNs) {
        Pulse last = recent.getLast().pulse();
        beatNs = pulse.beatsSince(last) ? nowNs : beatNs;
        if (nowNs - beatNs >= STALLED_NS) {
            flow = Flow.STALLED;
        } else if (reconnecting) {
            flow = Flow.RECONNECTING;
        } else if (pulse.blocks() != last.blocks()) {
            flow = Flow.STREAMING;
            blockNs = nowNs;
        } else if (pulse.looks() != last.looks() && (flow != Flow.STREAMING || nowNs - blockNs >= STREAMING_NS)) {
            flow = Flow.WAITING;
        }
        recent.add(new Reading(pulse, nowNs));
        if (recent.size() > LOAD_READINGS + 1) {
            recent.remove();
        }
    }

    Flow flow() {
        return flow;
    }

    double load() {
        Pulse first = recent.getFirst().pulse();
        Pulse last = recent.getLast().pulse();
        long busyNs = Math.max(last.busyNs() - first.busyNs(), last.helpedNs() - first.helpedNs());
        long spanNs = Math.max(1, recent.getLast().atNs() - recent.getFirst().atNs());
        return Math.max(0, Math.min(1, (double) busyNs / (double) spanNs));
    }
}
