package ionlines.upstream;

import ionlines.model.Flag;
import ionlines.model.LineList;
import ionlines.upstream.Status.Loss;
import java.time.Instant;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;

/** The counters behind a {@link Status}. Any thread may use it. */
public final class Health {
    private static final double MIN_STALE_S = 5;
    private static final double STALE_FRAMES = 3;

    /** The duty cycle is averaged over about twenty lists. */
    private static final double MEMORY = 0.95;

    private final String station;
    private final Optional<Double> staleAfterS;
    private final Map<Loss, Long> losses = new EnumMap<>(Loss.class);
    private long seq = -1;
    private long staleNs;
    private boolean journalFailing;
    private boolean stopped;
    private double analysedLists;
    private double dueLists;
    private boolean locked = true;
    private Pipeline pipeline = Pipeline.STARTING;

    /** Without {@code staleAfterS}, a list is stale after three times its duration. */
    public Health(String station, Optional<Double> staleAfterS) {
        this.station = station;
        this.staleAfterS = staleAfterS;
    }

    public synchronized void sent(LineList list) {
        seq = list.seq();
        analysedLists = MEMORY * analysedLists + 1;
        dueLists = MEMORY * dueLists + 1 / Math.max(1e-6, list.dutyCycle().orElse(1));
        locked = !list.flags().contains(Flag.UNLOCKED);
        double freshS = staleAfterS.orElse(Math.max(MIN_STALE_S, STALE_FRAMES * list.durationS()));
        staleNs = System.nanoTime() + (long) (freshS * 1e9);
    }

    /** Adds to a counter, and returns its total. */
    public synchronized long lose(Loss loss, long count) {
        return losses.merge(loss, count, Long::sum);
    }

    public synchronized void journalFailing(boolean failing) {
        journalFailing = failing;
    }

    public synchronized void observe(Pipeline now) {
        pipeline = now;
    }

    public synchronized void stop() {
        stopped = true;
    }

    public synchronized Status status() {
        boolean fresh = seq >= 0 && !stopped && System.nanoTime() - staleNs < 0;
        return new Status(
                station,
                Instant.now(),
                seq,
                fresh,
                journalFailing,
                stopped,
                locked,
                seq < 0 ? 1 : analysedLists / dueLists,
                Map.copyOf(losses),
                pipeline);
    }
}
