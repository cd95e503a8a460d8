package ionlines.masses;

import ionlines.ions.Identifier;
import ionlines.model.Flag;
import ionlines.model.Line;
import ionlines.model.LineList;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Gathers the lists of one setting of the ring, and finds the ions in all of them together. */
public final class BeamTime {
    /** Each line is kept, in some 60 bytes. */
    public static final int MAX_LINES = 10_000_000;
    /** The next frame of a filling is looked for among so many lists, since resonators may share a station's name. */
    private static final int MAX_INTERLEAVED = 4;

    private final Identifier identifier;
    private final List<KeptList> lists = new ArrayList<>();
    private long lines;

    public BeamTime(Identifier identifier) {
        this.identifier = identifier;
    }

    public Identifier identifier() {
        return identifier;
    }

    /** Keeps the list's lines, without their names. Returns false if that passes the limit. */
    public boolean add(LineList list) {
        // An oscillator that is off adds to every frequency, which no drift of the ring does.
        boolean locked = !list.flags().contains(Flag.UNLOCKED) && !list.flags().contains(Flag.MISTUNED);
        List<KeptLine> kept = list.lines().stream()
                .filter(line -> locked && identifier.mayBeIon(line))
                .map(Line::throughout)
                .map(KeptLine::of)
                .sorted(Comparator.comparingDouble(KeptLine::place))
                .toList();
        lists.add(KeptList.of(list, kept));
        // A list takes as much memory as a few lines.
        lines += Math.max(5, kept.size());
        return lines <= MAX_LINES;
    }

    /**
     * Returns the ions, or nothing if no list has a scale. Where a stack has summed frames that are here too, only one
     * of them counts: the frames if they show single ions, and else the stack, which shows weaker lines.
     */
    public Optional<Survey> survey() {
        Set<KeptList> summed = Collections.newSetFromMap(new IdentityHashMap<>());
        List<Injection> injections = new ArrayList<>(injections());
        long repeated = 0;
        for (KeptList stack : lists.stream().filter(KeptList::isStack).toList()) {
            List<KeptList> frames = framesOf(stack);
            summed.addAll(frames);
            if (frames.isEmpty()) {
                injections.add(new Injection(stack));
            } else {
                repeated++;
            }
        }
        IonByIon pooled = new IonByIon(identifier, injections);
        if (pooled.fit()) {
            return Optional.of(pooled.survey(lists.size(), repeated));
        }
        List<KeptList> once =
                lists.stream().filter(list -> !summed.contains(list)).toList();
        return LineByLine.survey(identifier, once, summed.size(), pooled.hasScale());
    }

    private List<Injection> injections() {
        Map<List<String>, List<Injection>> sources = new LinkedHashMap<>();
        for (KeptList list : lists) {
            List<Injection> own = sources.computeIfAbsent(list.source(), any -> new ArrayList<>());
            boolean taken = list.isStack();
            for (int back = 1; !taken && back <= Math.min(MAX_INTERLEAVED, own.size()); back++) {
                Injection earlier = own.get(own.size() - back);
                if (earlier.first().overlaps(list)) {
                    taken = earlier.join(list);
                    break;
                }
            }
            if (!taken) {
                own.add(new Injection(list));
            }
        }
        return sources.values().stream().flatMap(List::stream).toList();
    }

    /** A stack does not say when it ends, only how many injections it took from its start on. */
    private List<KeptList> framesOf(KeptList stack) {
        List<KeptList> frames = new ArrayList<>();
        long injections = 0;
        for (KeptList frame : lists) {
            if (!frame.isStack()
                    && frame.source().equals(stack.source())
                    && isAfterStart(frame, stack)
                    && frame.overlaps(stack)) {
                injections += !frames.isEmpty() && frame.follows(frames.get(frames.size() - 1)) ? 0 : 1;
                if (stack.isLive() ? frame.seq() > stack.seq() : injections > stack.summed()) {
                    break;
                }
                frames.add(frame);
            }
        }
        return frames;
    }

    private static boolean isAfterStart(KeptList frame, KeptList stack) {
        double sinceS = frame.timeS() - stack.timeS();
        return (Double.isNaN(sinceS) ? frame.startS() - stack.startS() : sinceS) > -frame.durationS() / 2;
    }
}
