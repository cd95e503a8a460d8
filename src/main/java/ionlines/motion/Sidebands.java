package ionlines.motion;

import ionlines.dsp.Segments;
import ionlines.linalg.Matrices;
import ionlines.model.LineFlag;
import ionlines.retrieval.BinRange;
import ionlines.retrieval.FoundLine;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Gives each carrier the lines that its modulation has made, as its {@link Beats} tell. Those that stand apart are
 * flagged, and the others become part of it. Its power is that of them all.
 */
final class Sidebands {
    /** The strongest lines show a modulation best, so the search ends after so many tests in vain. */
    private static final int MAX_MISSES = 32;
    /** The lines that a carrier may own, the nearest first. */
    private static final int MAX_NEIGHBOURS = 32;
    /** It has no more once so many in a row were not its own. */
    private static final int MAX_FAILURES = 4;

    /** A line, and the carrier of which it is a side band. */
    record Owned(TimedLine line, Optional<TimedLine> parent) {
        Owned(TimedLine line) {
            this(line, Optional.empty());
        }
    }

    private final Segments segments;
    private final double[] power;
    private final double[] floor;
    private final BinRange usable;
    private final Beats beats;
    private final List<TimedLine> all;
    private int misses;
    /** What modulates one line tends to modulate all, so only the first must overcome the odds. */
    private boolean modulated;

    private Sidebands(Reading reading, BinRange usable) {
        segments = reading.segments();
        power = segments.meanPower();
        floor = reading.floor();
        all = reading.lines();
        this.usable = usable;
        beats = new Beats(
                segments,
                power,
                floor,
                usable,
                all.stream().map(TimedLine::aligned).toList());
    }

    /** Returns the lines in any order. Those with a path besides the {@code common} one stay as they are. */
    static List<Owned> in(Reading reading, BinRange usable, Optional<Path> common) {
        Sidebands search = new Sidebands(reading, usable);
        List<Owned> done = new ArrayList<>();
        List<TimedLine> free = new ArrayList<>();
        for (TimedLine line : reading.lines()) {
            if (line.paths().stream().allMatch(path -> common.equals(Optional.of(path)))) {
                free.add(line);
            } else {
                done.add(new Owned(line));
            }
        }
        free.sort(Comparator.comparingDouble(line -> -line.aligned().power()));
        while (!free.isEmpty() && search.misses < MAX_MISSES) {
            TimedLine strongest = free.remove(0);
            List<TimedLine> members = search.members(strongest, free);
            free.removeAll(members);
            done.addAll(search.family(strongest, members));
        }
        free.forEach(line -> done.add(new Owned(line)));
        return done;
    }

    /** Returns the weaker lines that are likelier as its modulation. */
    private List<TimedLine> members(TimedLine strongest, List<TimedLine> weaker) {
        FoundLine carrier = strongest.aligned();
        List<TimedLine> neighbours = weaker.stream()
                .sorted(Comparator.comparingInt(line -> Math.abs(Beats.lag(carrier, line.aligned()))))
                .limit(MAX_NEIGHBOURS)
                .toList();
        Map<TimedLine, Double> gains = distant(carrier, neighbours);
        BinRange band = band(carrier, gaining(gains));
        for (TimedLine other : neighbours) {
            // Lines that are not there together do not beat either.
            boolean together =
                    !strongest.presence().hasEdge() || other.presence().sharesEdges(strongest.presence());
            if (together && isNear(carrier, other.aligned())) {
                gains.put(other, beats.ofNear(carrier, other.aligned(), band));
            }
        }
        List<TimedLine> sure = gaining(gains);
        modulated |=
                sure.stream().mapToDouble(line -> gains.getOrDefault(line, 0.0)).sum() > Beats.MODULATION_NATS;
        gains.entrySet().removeIf(entry -> {
            boolean expected = isExpected(carrier, entry.getKey().aligned(), sure);
            return !(modulated && entry.getValue() + (expected ? Beats.COINCIDENCE_NATS : 0) > 0);
        });
        return List.copyOf(gains.keySet());
    }

    private static List<TimedLine> gaining(Map<TimedLine, Double> gains) {
        return gains.keySet().stream()
                .filter(line -> gains.getOrDefault(line, 0.0) > 0)
                .toList();
    }

    /** Returns the nats of those that were worth a test. */
    private Map<TimedLine, Double> distant(FoundLine carrier, List<TimedLine> neighbours) {
        List<TimedLine> distant = neighbours.stream()
                .filter(line -> !isNear(carrier, line.aligned()))
                .toList();
        // Side bands come in pairs, which spares most lines the test. The strongest line need not be their middle.
        boolean paired = distant.stream().limit(MAX_FAILURES).anyMatch(line -> isMirrored(carrier, line.aligned()));
        Map<TimedLine, Double> gains = new LinkedHashMap<>();
        int failures = 0;
        for (TimedLine line : distant) {
            if (failures < MAX_FAILURES && (paired || isMirrored(carrier, line.aligned()))) {
                TimedLine first = gaining(gains).stream().findFirst().orElse(line);
                double nats = beats.ofDistant(carrier, line.aligned(), first.aligned());
                failures = nats > 0 ? 0 : failures + 1;
                gains.put(line, nats);
            }
        }
        if (gaining(gains).isEmpty()) {
            misses += failures;
        } else {
            // Lines that share a modulation cancel the beats of each other's side bands too.
            List<FoundLine> strangers = strangers(usable, gaining(gains));
            gains.keySet()
                    .removeIf(line -> strangers.stream().anyMatch(other -> claim(other, line) > claim(carrier, line)));
        }
        return gains;
    }

    /** Tells whether a line lies where a modulation puts power: in the skirts, or at a multiple of a side band's distance. */
    private static boolean isExpected(FoundLine carrier, FoundLine line, List<TimedLine> sidebands) {
        return isNear(carrier, line)
                || sidebands.stream().map(TimedLine::aligned).anyMatch(other -> {
                    double order = Math.rint((line.bin() - carrier.bin()) / (other.bin() - carrier.bin()));
                    double miss = line.bin() - carrier.bin() - order * (other.bin() - carrier.bin());
                    return Math.abs(miss) < Beats.SIGMAS * Math.hypot(line.binSigma(), order * other.binSigma());
                });
    }

    /** Returns how much of a line a carrier's modulation could make, up to a common factor. */
    private static double claim(FoundLine carrier, TimedLine line) {
        return carrier.equals(line.aligned())
                ? 0
                : carrier.power() / Math.pow(carrier.bin() - line.aligned().bin(), 2);
    }

    private static boolean isNear(FoundLine carrier, FoundLine line) {
        return Math.abs(Beats.lag(carrier, line)) < Beats.LEAST_LAG;
    }

    private boolean isMirrored(FoundLine carrier, FoundLine line) {
        int lag = Beats.lag(carrier, line);
        // So near, the carrier's own lobe hides whether it is.
        return Math.abs(lag) <= Beats.LEAST_LAG + 1 || excess(carrier.bin() - lag) > excess(carrier.bin() + lag) / 3;
    }

    private double excess(double bin) {
        return excess(BinRange.around(bin, bin, 1.5));
    }

    private double excess(BinRange wanted) {
        BinRange bins = wanted.within(usable);
        return Matrices.sum(power, bins.from(), bins.to()) - Matrices.sum(floor, bins.from(), bins.to());
    }

    /** Returns the bins that hold a carrier and its members. */
    private BinRange band(FoundLine carrier, List<TimedLine> members) {
        double reach = members.stream()
                .map(TimedLine::aligned)
                .mapToDouble(line -> Math.abs(line.bin() - carrier.bin()) + line.fwhmBins())
                .reduce(Beats.LEAST_LAG + 2 * carrier.fwhmBins(), Math::max);
        return BinRange.around(carrier.bin(), carrier.bin(), reach + Beats.LEAST_LAG)
                .within(usable);
    }

    private List<Owned> family(TimedLine strongest, List<TimedLine> members) {
        BinRange band = band(strongest.aligned(), members);
        List<TimedLine> family = new ArrayList<>(members);
        family.add(0, strongest);
        FoundLine sum = Blur.sum(family.stream().map(TimedLine::aligned).toList());
        // A deep modulation leaves the carrier weaker than its side bands, or nothing of it.
        double centre = family.stream()
                .map(line -> (strongest.aligned().bin() + line.aligned().bin()) / 2)
                .min(Comparator.comparingDouble(bin -> Math.abs(bin - sum.bin())))
                .orElseThrow();
        List<TimedLine> apart = family.stream()
                .filter(line -> Math.abs(line.aligned().bin() - centre)
                        > Math.max(1, line.aligned().fwhmBins()))
                .toList();
        List<TimedLine> core =
                family.stream().filter(line -> !apart.contains(line)).toList();
        FoundLine carrier;
        boolean entangled = core.size() != 1
                || apart.stream().anyMatch(line -> isNear(core.get(0).aligned(), line.aligned()));
        if (entangled || hasSteadyAmplitude(core.get(0).aligned(), band)) {
            carrier = Carrier.read(segments, power, floor, band, strongest.aligned(), strangers(band, family));
        } else if (members.isEmpty()) {
            return List.of(new Owned(strongest));
        } else {
            carrier = core.get(0).aligned().withPower(sum.power(), sum.powerSigma());
        }
        TimedLine parent = strongest.with(carrier);
        List<Owned> owned = new ArrayList<>(List.of(new Owned(parent)));
        apart.forEach(line -> owned.add(
                new Owned(line.with(line.aligned().flaggedIf(true, LineFlag.SIDEBAND)), Optional.of(parent))));
        return owned;
    }

    private boolean hasSteadyAmplitude(FoundLine line, BinRange band) {
        return line.fwhmBins() > 0 && beats.ofWidth(line, band) > Beats.MODULATION_NATS;
    }

    private List<FoundLine> strangers(BinRange band, List<TimedLine> family) {
        return all.stream()
                .filter(line -> band.holds(line.aligned().bin()) && !family.contains(line))
                .map(TimedLine::aligned)
                .toList();
    }
}
