package ionlines.fit;

import ionlines.baseline.Floor;
import ionlines.retrieval.BinRange;
import ionlines.retrieval.FoundLine;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * The floor and the lines of a spectrum, fitted in turn. Places count from its first bin.
 *
 * @param readings by rising frequency
 * @param candidates the peaks that did not earn their penalty, as Gaussians
 * @param lines what the readings add to each bin
 * @param floorWeights how much each bin has said about the floor, from 0 to 1
 * @param crowded whether a cluster held more terms than a fit takes
 */
public record SpectrumFit(
        List<Reading> readings,
        List<Term> candidates,
        Floor floor,
        Curve lines,
        double[] floorWeights,
        Ring ring,
        boolean crowded) {
    /** A run needs only this share of the threshold to be fitted, since a fit sees more than it does. */
    private static final double CANDIDATE_SHARE = 0.55;
    /** Whatever the rate asked for, noise must not mask more than a sliver of the floor. */
    private static final double LEAST_CANDIDATE_NATS = 5;
    /** The first guess of the floor has no error, so what was found on it is looked for again. */
    private static final int MASKED_PASSES = 2;
    /** The first floor lies on the wings of a crowd. It comes down before a search makes up for it with further terms. */
    private static final int WING_PASSES = 2;

    /** Two to each of a floor's cells. */
    private static final int CHECKED_BINS = 1024;
    /** A cluster reaches as far as its lines add this many nats to a run as long as they are wide. */
    private static final double TAIL_NATS = 0.25;

    /**
     * What to look for.
     *
     * @param thresholdNats the penalty of a line
     * @param widestBins the longest run that is tested
     * @param excluded bins that do not shape the floor
     * @param passes how often the floor may be fitted again under the lines
     * @param filter chooses among the regions that stand over the floor
     * @param isFloor tells the humps that are handed back to the floor
     * @param wings whether Lorentzian wings are common. A beam seldom has them
     */
    public record Search(
            double thresholdNats,
            int widestBins,
            List<BinRange> excluded,
            int passes,
            UnaryOperator<List<BinRange>> filter,
            Predicate<FoundLine> isFloor,
            boolean wings) {}

    /** Refits {@code floor}. The noise is asked for after each refit, for it may be measured with the floor. */
    public static SpectrumFit of(
            double[] spectrum, Floor floor, Supplier<NoiseLaw> noise, Response response, Search search) {
        Curve values = new Curve(0, spectrum);
        Curve lines = new Curve(0, new double[spectrum.length]);
        List<BinRange> regions = List.of();
        for (int pass = 0; pass < MASKED_PASSES; pass++) {
            List<BinRange> found = scan(values, floor, lines, noise.get(), search);
            if (pass == 0 || !found.equals(regions)) {
                regions = found;
                floor.refit(mask(regions, search, spectrum.length));
            }
        }
        regions = search.filter().apply(regions);
        Sweep sweep = new Sweep(values, floor, noise.get(), response, search, lines);
        List<Sweep.Part> parts = sweep.parts(regions, List.of());
        for (int pass = 0; search.wings() && sweep.findWings(parts) && pass < WING_PASSES; pass++) {
            floor.refit(lines.values(), floorWeights(parts, new Curve(0, floor.level()), noise.get(), search));
            sweep = new Sweep(values, floor, noise.get(), response, search, lines);
            List<BinRange> more = new ArrayList<>(regions);
            more.addAll(search.filter().apply(scan(values, floor, lines, noise.get(), search)));
            regions = joined(more);
            parts = sweep.parts(regions, parts);
        }
        Ring ring = sweep.learn(sweep.byStrength(parts));
        double[] weights = {};
        for (int pass = 0; ; pass++) {
            boolean changed = false;
            for (Sweep.Part part : sweep.byStrength(parts)) {
                changed |= sweep.choose(part, ring);
            }
            if (pass == search.passes() || (!changed && pass > 0)) {
                break;
            }
            for (Sweep.Part part : parts) {
                sweep.drop(part, search.isFloor());
            }
            double[] before = floor.level();
            weights = floorWeights(parts, new Curve(0, before), noise.get(), search);
            NoiseLaw earlier = noise.get();
            floor.refit(lines.values(), weights);
            List<BinRange> more = new ArrayList<>(regions);
            addTails(parts, new Curve(0, floor.level()), noise.get(), more);
            if (!earlier.equals(noise.get()) || !isWithinError(floor, before, noise.get())) {
                more.addAll(search.filter().apply(scan(values, floor, lines, noise.get(), search)));
            }
            regions = joined(more);
            sweep = new Sweep(values, floor, noise.get(), response, search, lines);
            parts = sweep.parts(regions, parts);
        }
        return of(parts, floor, lines, weights, ring);
    }

    /** Returns what a line adds to the bins, as far as that matters beside a level. */
    public Curve values(List<Term> line, Response response, double level) {
        return response.curves(Mixture.sum(line), lines.bins(), Cluster.NEGLIGIBLE * level)[0];
    }

    private static SpectrumFit of(List<Sweep.Part> parts, Floor floor, Curve lines, double[] weights, Ring ring) {
        List<Reading> readings = new ArrayList<>();
        List<Term> candidates = new ArrayList<>();
        boolean crowded = false;
        for (Sweep.Part part : parts) {
            readings.addAll(part.readings);
            crowded |= part.terms.size() >= Selection.MAX_TERMS;
            candidates.addAll(part.candidates());
        }
        readings.sort(Comparator.comparingDouble(reading -> reading.line().bin()));
        return new SpectrumFit(readings, candidates, floor, lines, weights, ring, crowded);
    }

    private static List<BinRange> scan(Curve values, Floor floor, Curve lines, NoiseLaw noise, Search search) {
        double nats = Math.max(LEAST_CANDIDATE_NATS, CANDIDATE_SHARE * search.thresholdNats());
        Curve open = search.excluded().isEmpty() ? values : values.copy();
        for (BinRange range : search.excluded()) {
            for (int k = range.from(); k < range.to(); k++) {
                open.values()[k] = floor.level()[k] + lines.at(k);
            }
        }
        return Regions.find(open, floor, lines, noise, search.widestBins(), nats);
    }

    private static boolean[] mask(List<BinRange> regions, Search search, int bins) {
        boolean[] masked = new boolean[bins];
        regions.forEach(region -> Arrays.fill(masked, region.from(), region.to(), true));
        search.excluded().forEach(range -> Arrays.fill(masked, range.from(), range.to(), true));
        return masked;
    }

    /** A line's model may be off by its own size, alike over its whole width. That counts as noise for the floor. */
    private static double[] floorWeights(List<Sweep.Part> parts, Curve floor, NoiseLaw noise, Search search) {
        double[] levels = noise.levels(floor).values();
        double[] weights = new double[levels.length];
        for (Sweep.Part part : parts) {
            for (int i = 0; i < part.terms.size(); i++) {
                Curve curve = part.curves.get(i);
                double shape = noise.shape(1 + (int) (2 * part.terms.get(i).widthBins()));
                for (int k = curve.from(); k < curve.to(); k++) {
                    double share = curve.values()[k - curve.from()] / levels[k];
                    weights[k] += shape * share * share;
                }
            }
        }
        for (int k = 0; k < weights.length; k++) {
            weights[k] = 1 / (1 + weights[k]);
        }
        for (Sweep.Part part : parts) {
            // A candidate that another test may confirm must not have lifted the floor under itself.
            for (Term seed : search.wings() ? List.<Term>of() : part.candidates()) {
                BinRange near = BinRange.around(seed.centre(), seed.centre(), 2 + 2 * Math.min(seed.widthBins(), 4))
                        .within(floor.bins());
                Arrays.fill(weights, near.from(), near.to(), 0);
            }
        }
        search.excluded().forEach(range -> Arrays.fill(weights, range.from(), range.to(), 0));
        return weights;
    }

    /** Adds the bins into which the lines of a cluster reach out of it, up to its own length on either side. */
    private static void addTails(List<Sweep.Part> parts, Curve floor, NoiseLaw noise, List<BinRange> regions) {
        Curve levels = noise.levels(floor);
        for (Sweep.Part part : parts) {
            BinRange most = part.bins.widened(part.bins.count() / 2).within(floor.bins());
            for (Reading reading : part.readings) {
                Mixture line = Mixture.sum(reading.terms());
                int step = 1 + (int) reading.widthBins();
                double share = Math.sqrt(2 * TAIL_NATS / noise.shape(step));
                int from = part.bins.from();
                int to = part.bins.to();
                while (from > most.from() && line.density(from, 1) > share * levels.at(from)) {
                    from = Math.max(most.from(), from - step);
                }
                while (to < most.to() && line.density(to, 1) > share * levels.at(to)) {
                    to = Math.min(most.to(), to + step);
                }
                if (from < part.bins.from()) {
                    regions.add(new BinRange(from, (int) reading.terms().get(0).centre() + 1));
                }
                if (to > part.bins.to()) {
                    regions.add(new BinRange(
                            (int) Math.max(0, reading.terms().get(0).centre()), to));
                }
            }
        }
    }

    private static List<BinRange> joined(List<BinRange> regions) {
        BitSet bins = new BitSet();
        regions.forEach(region -> bins.set(region.from(), Math.max(region.from(), region.to())));
        return Regions.runs(bins);
    }

    /** Tells whether an earlier level is as good as the floor's own, so that the regions found on it can stand. */
    private static boolean isWithinError(Floor floor, double[] earlier, NoiseLaw noise) {
        double[] level = floor.level();
        double[] units = noise.levels(new Curve(0, level)).values();
        for (int k = 0; k < level.length; k += 1 + level.length / CHECKED_BINS) {
            double change = (earlier[k] - level[k]) / units[k];
            if (change > 0 && change * change > 4 * floor.relativeVariance(k)) {
                return false;
            }
        }
        return true;
    }
}
