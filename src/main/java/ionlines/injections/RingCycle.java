package ionlines.injections;

import ionlines.model.SampleBlock;
import ionlines.model.StreamInfo;
import ionlines.model.Trigger;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Turns kicks, arrivals and dumps into the triggers that begin and end injections. Not thread-safe. */
final class RingCycle {
    /** A dump within so many hops of a kick is that of the beam before. */
    private static final int KICK_HOPS = 4;

    /** The odds against an edge, which is looked for some hundred times a second. */
    private static final double ODDS_NATS = 18;

    /** Once an edge is due, they are this much over one to the spectra of a cycle. */
    private static final double DUE_NATS = 3;

    /** The end of a cycle is due from this share of the usual one on. */
    private static final double DUE_SHARE = 0.7;

    private final BeamEdges edges;
    private final @Nullable Kicks kicks;
    private final long hopSamples;
    private final Intervals cycles = new Intervals();
    private final Intervals pauses = new Intervals();

    /** They come 20 ms apart at least, and wait no longer than the samples do. */
    private final Deque<Long> kicked = new ArrayDeque<>();

    private final LongConsumer noteKick = kicked::add;
    private @Nullable Trigger latest;
    private @Nullable Trigger injection;
    private boolean dumpSeen;

    /** It is too late for a trigger before this sample. */
    private long polledIndex;

    RingCycle(InjectionSearch search, StreamInfo stream) {
        edges = new BeamEdges(search, stream);
        kicks = search.kind() == InjectionSearch.Kind.KICKER ? new Kicks(stream) : null;
        hopSamples = search.hop() * search.decimation();
    }

    void accept(SampleBlock block) {
        edges.accept(block);
        if (kicks != null) {
            kicks.find(block, noteKick);
        }
    }

    void finish() {
        edges.finish();
    }

    /** Returns the sample up to which {@link #poll} gives all triggers. */
    long decidedIndex() {
        return edges.decidedIndex();
    }

    /** Returns the next trigger, if it is known and comes before a sample. */
    @Nullable
    Trigger poll(long beforeIndex) {
        Trigger planned = planned();
        long until = planned == null ? beforeIndex : Math.min(beforeIndex, planned.index());
        for (BeamEdges.Edge edge = edges.poll(until); edge != null; edge = edges.poll(until)) {
            if (edge.nats() > oddsNats(edge) && counts(edge)) {
                dumpSeen = !edge.arrives();
                return noted(new Trigger(edge.index(), edge.arrives()));
            }
        }
        if (planned == null || until == beforeIndex) {
            polledIndex = beforeIndex;
            return null;
        }
        if (planned.injection()) {
            kicked.remove();
        }
        return noted(planned);
    }

    /** Returns the next kick or, if no dump has shown by then, the moment before it at which the beam is usually dumped. */
    private @Nullable Trigger planned() {
        if (kicked.isEmpty()) {
            return null;
        }
        double dumpIndex = (double) kicked.element() - pauses.usual();
        return latest != null && latest.injection() && dumpIndex >= (double) Math.max(polledIndex, latest.index() + 1)
                ? new Trigger((long) dumpIndex, false)
                : new Trigger(kicked.element(), true);
    }

    private Trigger noted(Trigger trigger) {
        if (trigger.injection()) {
            if (injection != null) {
                cycles.add(trigger.index() - injection.index());
            }
            if (latest != null && dumpSeen) {
                pauses.add(trigger.index() - latest.index());
            }
            dumpSeen = false;
            injection = trigger;
        }
        latest = trigger;
        return trigger;
    }

    private double oddsNats(BeamEdges.Edge edge) {
        boolean due = injection != null && (double) (edge.index() - injection.index()) > DUE_SHARE * cycles.usual();
        return due ? Math.min(ODDS_NATS, DUE_NATS + Math.log(cycles.usual() / (double) hopSamples)) : ODDS_NATS;
    }

    /** While the ring is filled, a single ion that goes has decayed, and one that comes is a daughter. */
    private boolean counts(BeamEdges.Edge edge) {
        if (latest == null || !latest.injection()) {
            return edge.arrives() && kicks == null;
        }
        return !edge.lone()
                && edge.index() > latest.index() + KICK_HOPS * hopSamples
                && (!edge.arrives() || kicks == null);
    }
}
