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
import java.util.stream.Stream;

/**
 * Gives each carrier the lines that its modulation has made, as its {@link Beats} tell. Those that stand apart are
 * flagged, and the others become part of it. Its power is that of them all.
 */
final class Sidebands {
    /** The strongest lines show a modulation best, so the search ends after so many tests in vain. */
    private static final int MAX_MISSES = 32;
    /** Or when so many bins have shown none. In a crowd, each test takes in many lines. */
    private static final int MAX_IDLE_BINS = 1024;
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
    /** Whether a line was tested while those odds still stood. */
    private boolean doubted;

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
        List<Owned> families = search.families(free);
        // The lines that were tested before the modulation showed have it too.
        done.addAll(search.doubted && search.modulated ? search.families(free) : families);
        return done;
    }

    private List<Owned> families(List<TimedLine> strongestFirst) {
        List<TimedLine> free = new ArrayList<>(strongestFirst);
        List<Owned> done = new ArrayList<>();
        misses = 0;
        while (!free.isEmpty() && misses < MAX_MISSES && (modulated || beats.binsRead() < MAX_IDLE_BINS)) {
            TimedLine strongest = free.remove(0);
            List<TimedLine> members = members(strongest, free);
            free.removeAll(members);
            done.addAll(family(strongest, members));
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
        for (TimedLine other : neighbours) {
            // Lines that are not there together do not beat either.
            boolean together =
                    !strongest.presence().hasEdge() || other.presence().sharesEdges(strongest.presence());
            if (together && adjoins(carrier, other.aligned())) {
                BinRange band = band(carrier, with(gaining(gains), other));
                gains.merge(other, beats.ofNear(carrier, other.aligned(), band), Math::max);
            }
        }
        List<TimedLine> sure = gaining(gains);
        modulated |=
                sure.stream().mapToDouble(line -> gains.getOrDefault(line, 0.0)).sum() > Beats.MODULATION_NATS;
        if (!modulated && !gains.isEmpty() && !doubted) {
            modulated = Gain.changeNats(segments, usable) > Beats.MODULATION_NATS;
            doubted = !modulated;
        }
        gains.entrySet().removeIf(entry -> {
            boolean expected = isExpected(carrier, entry.getKey().aligned(), sure);
            return !(modulated && entry.getValue() + (expected ? Beats.COINCIDENCE_NATS : 0) > 0);
        });
        return List.copyOf(gains.keySet());
    }

    private static List<TimedLine> with(List<TimedLine> lines, TimedLine first) {
        return Stream.concat(Stream.of(first), lines.stream()).toList();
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
            List<FoundLine> family = new ArrayList<>(List.of(carrier));
            for (TimedLine line : List.copyOf(gains.keySet())) {
                if (claim(strangers, line.aligned()) > claim(family, line.aligned())) {
                    gains.remove(line);
                } else if (gains.getOrDefault(line, 0.0) > 0) {
                    family.add(line.aligned());
                }
            }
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

    /** Returns the most that the modulation of one of the carriers could make of a line, up to a common factor. */
    private static double claim(List<FoundLine> carriers, FoundLine line) {
        return carriers.stream()
                .filter(carrier -> !carrier.equals(line))
                .mapToDouble(carrier -> carrier.power() / Math.pow(carrier.bin() - line.bin(), 2))
                .reduce(0, Math::max);
    }

    private static boolean isNear(FoundLine carrier, FoundLine line) {
        return Math.abs(Beats.lag(carrier, line)) < Beats.LEAST_LAG
                || Math.abs(line.bin() - carrier.bin()) < line.fwhmBins() / 2;
    }

    /** So near, the carrier's own lobe and skirts hide whether a line has an image. */
    private static boolean adjoins(FoundLine carrier, FoundLine line) {
        return isNear(carrier, line) || Math.abs(Beats.lag(carrier, line)) <= Beats.LEAST_LAG + 1;
    }

    private boolean isMirrored(FoundLine carrier, FoundLine line) {
        int lag = Beats.lag(carrier, line);
        return adjoins(carrier, line) || excess(carrier.bin() - lag) > excess(carrier.bin() + lag) / 3;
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
        List<TimedLine> family = with(members, strongest);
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
        boolean ownsFloor = strongest.aligned().tone() && beats.ofFloor(band) > Beats.MODULATION_NATS;
        if (entangled || ownsFloor || hasSkirt(core.get(0), band)) {
            modulated |= !entangled;
            carrier =
                    Carrier.read(segments, power, floor, ownsFloor, band, strongest.aligned(), strangers(band, family));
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

    /** Tells whether a line's width, or the power around a tone that its fit left over, makes no beats. */
    private boolean hasSkirt(TimedLine core, BinRange band) {
        FoundLine line = core.aligned();
        if (line.fwhmBins() > 0) {
            return beats.ofWidth(line, band) > Beats.MODULATION_NATS;
        }
        double left = excess(BinRange.around(line.bin(), line.bin(), Beats.LEAST_LAG - 1)) - line.power();
        return left > Beats.SIGMAS * line.powerSigma()
                && core.presence().isSteady()
                && strangers(band, List.of(core)).isEmpty()
                && beats.ofNear(line, new FoundLine(line.bin(), 0, 1, left, 0, 0, false), band) > Beats.MODULATION_NATS;
    }

    private List<FoundLine> strangers(BinRange band, List<TimedLine> family) {
        return all.stream()
                .filter(line -> band.holds(line.aligned().bin()) && !family.contains(line))
                .map(TimedLine::aligned)
                .toList();
    }
}
