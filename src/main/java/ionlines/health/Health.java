package ionlines.health;

import ionlines.health.Status.Flow;
import ionlines.health.Status.Loss;
import ionlines.model.Flag;
import ionlines.model.LineList;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** Gathers what a station's threads report, and sums it up as a {@link Status}. Any thread may use it. */
public final class Health {
    private static final double MIN_STALE_S = 5;
    private static final double STALE_FRAMES = 3;

    /** The duty cycle is averaged over about twenty lists. */
    private static final double MEMORY = 0.95;

    /** One odd frame is no reason to call anyone, and neither are the few that one burst of interference spans. */
    private static final int FAILURES_IN_A_ROW = 10;

    private static final int LOAD_READINGS = 5;
    private static final long STREAMING_NS = TimeUnit.SECONDS.toNanos(3);
    /** Longer than the pause between two attempts to reach a device. */
    private static final long STALLED_NS = TimeUnit.SECONDS.toNanos(20);

    private record Reading(Activity activity, long atNs) {}

    private final String station;
    private final String run;
    private final Map<Loss, Long> losses = new EnumMap<>(Loss.class);
    /** By mode, since sound frames say nothing about the stacks between them. */
    private final Map<String, Long> failedInARow = new HashMap<>();

    private Optional<Double> staleAfterS;
    private long reloads;
    private Optional<String> reloadError = Optional.empty();
    private long seq = -1;
    private long sentNs;
    private double sentFrameS;
    private double reloadedFrameS;
    private boolean journalFailing;
    private boolean stopped;
    private double analysedLists;
    private double dueLists;
    private boolean locked = true;
    private final Deque<Reading> recent = new ArrayDeque<>();
    private long blockNs;
    private long aliveNs;
    private Status.Throughput throughput = Status.Throughput.STARTING;

    /** Without {@code staleAfterS}, a list is stale after three times its duration. */
    public Health(String station, String run, Optional<Double> staleAfterS) {
        this.station = station;
        this.run = run;
        this.staleAfterS = staleAfterS;
    }

    public synchronized void sent(LineList list) {
        seq = list.seq();
        analysedLists = MEMORY * analysedLists + 1;
        dueLists = MEMORY * dueLists + 1 / Math.max(1e-6, list.dutyCycle().orElse(1));
        locked = !list.flags().contains(Flag.UNLOCKED);
        sentNs = System.nanoTime();
        sentFrameS = list.durationS();
        if (list.flags().contains(Flag.FAILED)) {
            lose(Loss.FAILED_LISTS, 1);
            failedInARow.merge(list.mode(), 1L, Long::sum);
        } else {
            failedInARow.remove(list.mode());
        }
    }

    /** Adds to a counter, and returns its total. */
    public synchronized long lose(Loss loss, long count) {
        return losses.merge(loss, count, Long::sum);
    }

    public synchronized void journalFailing(boolean failing) {
        journalFailing = failing;
    }

    /** The wait for the first of longer frames is not to count as stale. */
    public synchronized void reloaded(double frameS, Optional<Double> newStaleAfterS) {
        staleAfterS = newStaleAfterS;
        reloadedFrameS = frameS;
        reloads++;
        failedInARow.clear();
        reloadError = Optional.empty();
    }

    public synchronized void reloadRefused(String problem) {
        lose(Loss.REFUSED_RELOADS, 1);
        reloadError = Optional.of(problem);
    }

    /** Takes the station's activity, about once a second. */
    synchronized void observe(Activity now, long nowNs) {
        if (recent.isEmpty()) {
            recent.add(new Reading(now, nowNs));
            aliveNs = nowNs;
        }
        Flow flow = flow(recent.getLast().activity(), now, nowNs);
        recent.add(new Reading(now, nowNs));
        if (recent.size() > LOAD_READINGS + 1) {
            recent.remove();
        }
        throughput = new Status.Throughput(now.source(), flow, load(), now.backlog(), now.stalledSinks());
    }

    private Flow flow(Activity last, Activity now, long nowNs) {
        aliveNs = now.aliveSince(last) ? nowNs : aliveNs;
        if (nowNs - aliveNs >= STALLED_NS) {
            return Flow.STALLED;
        }
        if (now.source().reconnecting()) {
            return Flow.RECONNECTING;
        }
        if (now.work().blocks() != last.work().blocks()) {
            blockNs = nowNs;
            return Flow.STREAMING;
        }
        boolean streaming = throughput.flow() == Flow.STREAMING && nowNs - blockNs < STREAMING_NS;
        return now.source().looks() != last.source().looks() && !streaming ? Flow.WAITING : throughput.flow();
    }

    private double load() {
        Activity.Work first = recent.getFirst().activity().work();
        Activity.Work last = recent.getLast().activity().work();
        long busyNs = Math.max(last.busyNs() - first.busyNs(), last.helpedNs() - first.helpedNs());
        long spanNs = Math.max(1, recent.getLast().atNs() - recent.getFirst().atNs());
        return Math.max(0, Math.min(1, (double) busyNs / (double) spanNs));
    }

    synchronized void stop() {
        stopped = true;
    }

    public synchronized Status status() {
        double freshS = staleAfterS.orElse(Math.max(MIN_STALE_S, STALE_FRAMES * Math.max(sentFrameS, reloadedFrameS)));
        boolean fresh = seq >= 0 && !stopped && (double) (System.nanoTime() - sentNs) * 1e-9 < freshS;
        return new Status(
                station,
                run,
                Instant.now(),
                seq,
                fresh,
                journalFailing,
                failedInARow.values().stream().anyMatch(count -> count >= FAILURES_IN_A_ROW),
                stopped,
                locked,
                seq < 0 ? 1 : analysedLists / dueLists,
                Map.copyOf(losses),
                reloads,
                reloadError,
                throughput);
    }
}
