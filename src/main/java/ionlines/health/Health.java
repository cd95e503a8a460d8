package ionlines.health;

import ionlines.health.Status.Flow;
import ionlines.health.Status.Loss;
import ionlines.model.Flag;
import ionlines.model.LineList;
import ionlines.model.SourceState;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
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

    private final Spell listDue = new Spell();
    private final Misses frameMisses = new Misses();
    private final Misses stackMisses = new Misses();
    private Optional<Double> staleAfterS;
    private long reloads;
    private Optional<String> reloadError = Optional.empty();
    private long seq = -1;
    private long sentNs;
    private double sentFrameS;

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
        listDue.end();
        lose(Loss.UNSTACKED_LISTS, throughput.source().unstackable() ? 1 : 0);
        if (list.flags().contains(Flag.FAILED)) {
            lose(Loss.FAILED_LISTS, 1);
            failedInARow.merge(list.mode(), 1L, Long::sum);
            return;
        }
        failedInARow.remove(list.mode());
        Misses misses = list.mode().equals(LineList.STACK_MODE) ? stackMisses : frameMisses;
        if (list.averages() == 0 || list.flags().contains(Flag.SILENT)) {
            lose(Loss.EMPTY_LISTS, 1);
            misses.add(1);
        } else {
            misses.clear();
        }
    }

    /** Adds to a counter, and returns its total. */
    public synchronized long lose(Loss loss, long count) {
        return losses.merge(loss, count, Long::sum);
    }

    public synchronized void skippedFile() {
        lose(Loss.SKIPPED_FILES, 1);
        frameMisses.add(1);
    }

    /** Hears that the last of the skipped files has been taken away. */
    public synchronized void skippedFilesGone() {
        frameMisses.clear();
    }

    public synchronized void journalFailing(boolean failing) {
        journalFailing = failing;
    }

    public synchronized void reloaded(Optional<Double> newStaleAfterS) {
        staleAfterS = newStaleAfterS;
        reloads++;
        // Stacks may have been switched off, and then no good one would come.
        failedInARow.clear();
        stackMisses.clear();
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
        Reading last = recent.getLast();
        boolean wasOverdue = overdue();
        boolean wasOut = throughput.flow().broken();
        Flow flow = flow(last.activity(), now, nowNs);
        recent.add(new Reading(now, nowNs));
        if (recent.size() > LOAD_READINGS + 1) {
            recent.remove();
        }
        throughput = new Status.Throughput(now.source(), flow, load(), now.backlog(), now.stalledSinks());

        double elapsedS = (double) (nowNs - last.atNs()) * 1e-9;
        // Waiting is no fault, and the other reasons for which no list comes have names of their own.
        boolean excused = flow.broken()
                || journalFailing
                || now.waitedSince(last.activity())
                || now.watchedSince(last.activity());
        listDue.read(now.begun() && !excused, elapsedS);
        long dropped = now.source().state().droppedMessages() - lose(Loss.DROPPED_MESSAGES, 0);
        lose(Loss.DROPPED_MESSAGES, dropped);
        frameMisses.add(dropped);
        frameMisses.age(elapsedS);
        stackMisses.age(elapsedS);
        lose(Loss.SOURCE_OUTAGES, flow.broken() && !wasOut ? 1 : 0);
        lose(Loss.OVERDUE_LISTS, overdue() && !wasOverdue ? 1 : 0);
    }

    private Flow flow(Activity last, Activity now, long nowNs) {
        aliveNs = now.aliveSince(last) ? nowNs : aliveNs;
        SourceState source = now.source().state();
        if (nowNs - aliveNs >= STALLED_NS) {
            return Flow.STALLED;
        }
        if (source.away()) {
            return Flow.RECONNECTING;
        }
        if (now.work().blocks() != last.work().blocks()) {
            blockNs = nowNs;
            return Flow.STREAMING;
        }
        boolean streaming = throughput.flow() == Flow.STREAMING && nowNs - blockNs < STREAMING_NS;
        return now.waitedSince(last) && !streaming ? Flow.WAITING : throughput.flow();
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

    private double threeFramesS() {
        return Math.max(
                MIN_STALE_S,
                STALE_FRAMES * Math.max(sentFrameS, throughput.source().frameS()));
    }

    private double freshS() {
        return staleAfterS.orElse(threeFramesS());
    }

    private boolean overdue() {
        return listDue.outlasts(freshS());
    }

    private Set<Problem> problems() {
        // A long station.stale-after speaks of rare triggers, and is no reason to put up with useless data for as long.
        double patienceS = Math.min(freshS(), threeFramesS());
        Set<Problem> problems = EnumSet.allOf(Problem.class);
        problems.removeIf(problem -> !switch (problem) {
            case JOURNAL_FAILING -> journalFailing;
            case SINK_STALLED -> !throughput.stalledSinks().isEmpty();
            case SOURCE_AWAY -> throughput.flow() == Flow.RECONNECTING;
            case STALLED -> throughput.flow() == Flow.STALLED;
            case ANALYSIS_FAILING -> failedInARow.values().stream().anyMatch(count -> count >= FAILURES_IN_A_ROW);
            case OVERDUE -> overdue();
            case NO_YIELD -> frameMisses.outlast(patienceS);
            case NO_STACKS -> throughput.source().unstackable() || stackMisses.outlast(patienceS);
        });
        return Collections.unmodifiableSet(problems);
    }

    public synchronized Status status() {
        boolean fresh = seq >= 0 && !stopped && (double) (System.nanoTime() - sentNs) * 1e-9 < freshS();
        return new Status(
                station,
                run,
                Instant.now(),
                seq,
                fresh,
                problems(),
                stopped,
                locked,
                seq < 0 ? 1 : analysedLists / dueLists,
                Map.copyOf(losses),
                reloads,
                reloadError,
                throughput);
    }
}
