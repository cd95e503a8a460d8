package ionlines.fit;

import ionlines.baseline.Floor;
import ionlines.retrieval.BinRange;
import ionlines.retrieval.FoundLine;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** One pass over the clusters of a spectrum, on a floor that stands still. Each cluster sees the others as they stand. */
final class Sweep {
    /** A speckle that was taken for a tone needs this much on either side to show its band. */
    private static final int ROOM_BINS = 8;
    /** A cluster is fitted again if what lies under its lines has changed by this much. */
    private static final double CHANGE_NATS = 0.5;

    /** Or if its noise has been measured anew, and its errors would change by this share. */
    private static final double CHANGE_SHARE = 0.05;

    /** A peak that gains less is no candidate for any test. */
    private static final double CANDIDATE_NATS = 2;

    private static final Scoring ROUGH = new Scoring(1, 10);

    /** A cluster's bins, and its lines as they stand. */
    static final class Part {
        final BinRange bins;
        final int peaks;
        List<Term> terms = new ArrayList<>();
        /** The terms that it began with. */
        List<Term> seeds = List.of();

        /** What the residuals of its lines hint at. */
        List<Term> hints = List.of();

        List<Reading> readings = List.of();
        /** What its lines add to all bins. */
        List<Curve> curves = List.of();
        /** The floor and the other lines when it was last fitted, and what it then expected. */
        Optional<Curve> under = Optional.empty();

        /** How much the noise then let its bins tell. */
        double information;

        boolean hasWings() {
            return !terms.stream().allMatch(Term::isGaussian);
        }

        /** Returns the peaks that did not earn their penalty. */
        List<Term> candidates() {
            List<Term> candidates = new ArrayList<>(seeds);
            candidates.removeIf(seed -> isNear(seed, terms));
            for (Term hint : hints) {
                if (!isNear(hint, terms) && !isNear(hint, candidates)) {
                    candidates.add(hint);
                }
            }
            return candidates;
        }

        private static boolean isNear(Term peak, List<Term> terms) {
            return terms.stream()
                    .anyMatch(term ->
                            Math.abs(term.centre() - peak.centre()) <= 2 * Term.widthParameter(term.widthBins()));
        }

        Part(BinRange bins, int peaks) {
            this.bins = bins;
            this.peaks = peaks;
        }
    }

    private final Curve values;
    private final Floor floor;
    private final NoiseLaw noise;
    private final Response response;
    private final double thresholdNats;
    private final Ring unknown;
    private final Curve level;
    private final Curve levels;
    private final Curve lines;
    private final double[] sums;
    private final boolean wings;

    /** Keeps {@code lines}, the sum of all lines, up to date. */
    Sweep(Curve values, Floor floor, NoiseLaw noise, Response response, SpectrumFit.Search search, Curve lines) {
        this.values = values;
        this.floor = floor;
        this.noise = noise;
        this.response = response;
        thresholdNats = search.thresholdNats();
        unknown = Ring.unknown(search.wings());
        this.lines = lines;
        wings = search.wings();
        level = new Curve(0, floor.level());
        levels = noise.levels(level);
        sums = BoxScan.runningSums(noise.ratios(values, level));
    }

    /** Cuts regions into clusters. Lines that are known already go to the cluster that holds them. */
    List<Part> parts(List<BinRange> regions, List<Part> known) {
        Valleys valleys = new Valleys(sums, noise);
        List<Part> parts = new ArrayList<>();
        int next = 0;
        for (int r = 0; r < regions.size(); r++) {
            // A weak line is wider than the runs that gave it away.
            BinRange room = new BinRange(
                    r == 0 ? 0 : (regions.get(r - 1).to() + regions.get(r).from()) / 2,
                    r + 1 == regions.size()
                            ? values.to()
                            : (regions.get(r).to() + regions.get(r + 1).from()) / 2);
            BinRange region = regions.get(r)
                    .widened(Math.max(ROOM_BINS, regions.get(r).count() / 4))
                    .within(room);
            int first = next;
            while (next < known.size()
                    && known.get(next).bins.from() + known.get(next).bins.to() <= 2 * room.to()) {
                next++;
            }
            List<Part> old = known.subList(first, next);
            if (!old.isEmpty()
                    && old.get(0).bins.from() <= regions.get(r).from()
                    && old.get(old.size() - 1).bins.to() >= regions.get(r).to()
                    && isUnbroken(old)) {
                parts.addAll(old);
                continue;
            }
            List<Reading> readings = new ArrayList<>();
            for (Part part : old) {
                readings.addAll(part.readings);
                set(part, List.of());
            }
            List<Part> fresh = new ArrayList<>();
            valleys.clusters(region).forEach(stretches -> fresh.add(seeded(stretches, readings)));
            if (wings) {
                findWings(fresh);
            } else if (fresh.size() > 1) {
                // They lie on each other's tails, which must be about right before any of them chooses.
                byStrength(fresh).forEach(this::settle);
            }
            parts.addAll(fresh);
        }
        return parts;
    }

    private static boolean isUnbroken(List<Part> row) {
        for (int i = 1; i < row.size(); i++) {
            if (row.get(i - 1).bins.to() != row.get(i).bins.from()) {
                return false;
            }
        }
        return true;
    }

    /** Starts each peak that has no line yet as a Gaussian that covers its strongest run of bins. */
    private Part seeded(List<BinRange> stretches, List<Reading> known) {
        Part part = new Part(
                new BinRange(
                        stretches.get(0).from(),
                        stretches.get(stretches.size() - 1).to()),
                stretches.size());
        Cluster cluster = cluster(part, new double[0][]);
        List<Term> terms = new ArrayList<>();
        for (BinRange stretch : stretches) {
            int before = terms.size();
            for (Reading reading : known) {
                if (stretch.holds(reading.terms().get(0).centre())) {
                    terms.addAll(reading.terms());
                }
            }
            if (terms.size() == before) {
                terms.add(cluster.gaussian(cluster.floor(), BoxScan.strongest(sums, stretch, noise)));
            }
        }
        set(part, terms);
        part.seeds = terms;
        return part;
    }

    /** Returns the parts with the strongest first, for their tails matter to the rest. */
    List<Part> byStrength(List<Part> parts) {
        List<Part> sorted = new ArrayList<>(parts);
        sorted.sort(Comparator.comparingDouble(part -> sums[part.bins.from()] - sums[part.bins.to()]));
        return sorted;
    }

    private void settle(Part part) {
        Selection rough = new Selection(cluster(part, new double[0][]), unknown, thresholdNats);
        set(part, rough.fit(part.terms, ROUGH).fit().point().terms());
    }

    /** Offers wings to the lines of each crowd, whose neighbours would else fill their place. Tells whether any has them. */
    boolean findWings(List<Part> parts) {
        for (Part part : byStrength(parts)) {
            Selection selection = selection(part, unknown);
            Residuals plain = selection.residuals(selection.fit(part.terms));
            List<List<Term>> lines = part.terms.stream().map(List::of).toList();
            set(part, selection.withWings(plain, lines).fit().point().terms());
        }
        return parts.stream().anyMatch(Part::hasWings);
    }

    /** Learns the ring from the strongest of the parts that hold one line. */
    Ring learn(List<Part> parts) {
        List<Ring.Witness> witnesses = new ArrayList<>();
        int asked = 0;
        for (Part part : parts) {
            if (part.peaks == 1 && !part.terms.isEmpty() && asked++ < Ring.WITNESSES) {
                Selection selection = selection(part, unknown);
                Residuals found = selection.search(part.terms);
                set(part, found.fit().point().terms());
                if (found.lines().size() == 1) {
                    witnesses.add(new Ring.Witness(selection, found.choice()));
                }
            }
        }
        return unknown.learn(witnesses);
    }

    /** Chooses a part's lines, unless it has done so on nearly the same ground. Tells whether it did. */
    boolean choose(Part part, Ring ring) {
        Curve under = level.over(part.bins);
        others(part).addTo(under, 1);
        if (part.under.isPresent()
                && changeNats(part, under, part.under.get()) < CHANGE_NATS
                && Math.abs(information(part) - part.information) <= 2 * CHANGE_SHARE * part.information) {
            return false;
        }
        List<Term> start = part.terms.isEmpty() ? part.seeds : part.terms;
        Residuals found = selection(part, ring.at((part.bins.from() + part.bins.to()) / 2.0))
                .search(start);
        List<Term> inside = new ArrayList<>(found.fit().point().terms());
        // A term that presses against the cluster's end stands for the wing of a line beyond it.
        if (wings
                && inside.removeIf(
                        term -> !part.bins.holds(term.centre() - 0.05) || !part.bins.holds(term.centre() + 0.05))) {
            Selection selection = selection(part, ring.at((part.bins.from() + part.bins.to()) / 2.0));
            found = selection.residuals(selection.fit(inside));
        }
        if (found.lines().isEmpty() && part.under.isEmpty() && !wings) {
            // Another test may yet confirm it, and needs its best place and width.
            Selection lenient = new Selection(cluster(part, new double[0][]), unknown, CANDIDATE_NATS);
            part.seeds = lenient.search(start).fit().point().terms();
        }
        set(part, found.fit().point().terms());
        part.readings = found.readings();
        part.hints = found.hints();
        part.under = Optional.of(under);
        part.information = information(part);
        return true;
    }

    /** Takes some lines out of a part, which will then be fitted again. */
    void drop(Part part, Predicate<FoundLine> which) {
        List<Reading> kept = new ArrayList<>(part.readings);
        if (kept.removeIf(reading -> which.test(reading.line()))) {
            set(part, kept.stream().flatMap(reading -> reading.terms().stream()).toList());
            part.readings = kept;
            part.under = Optional.empty();
        }
    }

    private Curve means(Part part) {
        Curve means = level.over(part.bins);
        lines.over(part.bins).addTo(means, 1);
        return means;
    }

    private double information(Part part) {
        Curve sigmas = lines.over(part.bins).times(noise.weights(means(part)));
        return sigmas.dot(sigmas);
    }

    private double changeNats(Part part, Curve under, Curve before) {
        Curve change = under.copy();
        before.addTo(change, -1);
        change.times(noise.weights(means(part)));
        return change.dot(change) / 2;
    }

    private Selection selection(Part part, Ring ring) {
        return new Selection(
                cluster(part, floor.errorCurves(part.bins.from(), part.bins.count())), ring, thresholdNats);
    }

    private Cluster cluster(Part part, double[][] floorErrors) {
        return new Cluster(
                values.over(part.bins),
                level.over(part.bins),
                floorErrors,
                others(part),
                levels.at((part.bins.from() + part.bins.to()) / 2),
                noise,
                response);
    }

    private Curve others(Part part) {
        Curve others = lines.over(part.bins);
        for (Curve curve : part.curves) {
            curve.over(part.bins).addTo(others, -1);
        }
        for (int k = 0; k < others.values().length; k++) {
            others.values()[k] = others.values()[k] > 0 ? others.values()[k] : 0;
        }
        return others;
    }

    private void set(Part part, List<Term> terms) {
        part.curves.forEach(curve -> curve.addTo(lines, -1));
        part.terms = terms;
        part.curves = new ArrayList<>();
        for (Term term : terms) {
            int bin = (int) Math.max(0, Math.min(values.to() - 1, term.centre()));
            Curve curve = response.curves(term.mixture(), values.bins(), Cluster.NEGLIGIBLE * levels.at(bin))[0];
            curve.addTo(lines, 1);
            part.curves.add(curve);
        }
    }
}
