package ionlines.fit;

import ionlines.fit.Resonator.Ion;
import ionlines.fit.ResonatorModel.Means;
import ionlines.fit.ResonatorModel.Parts;
import ionlines.retrieval.BinRange;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Chooses a resonator's ions and peaks by one score. Runs of bins that the model misses suggest the moves. */
final class ResonatorSearch {
    static final int MAX_IONS = 16;

    /** An ion's width is free over decades, which gives noise more ways to imitate it than a peak. */
    private static final double WIDTH_NATS = 2;

    private static final Scoring ROUGH = new Scoring(0.2, 25);
    /** A move must gain this, so that the search cannot go round in circles. */
    private static final double LEAST_GAIN = 0.5;

    private static final int PARTS = 16;
    /** So many runs above the model are followed up, and so many below. */
    private static final int RUNS = 2;
    /** A run shows at least this share of what its ion or peak gains. */
    private static final double RUN_SHARE = 0.3;

    private static final double[] WIDTH_FACTORS = {0.1, 0.3, 1, 3};

    /** A fit counts as its bins times the square of its poles. This takes under a minute on a desktop. */
    private static final long MAX_WORK = 100_000_000;

    private final BiFunction<double[], double[], NoiseLaw> noiseOf;
    private final double thresholdNats;
    private ResonatorModel model;
    private long work;

    /** The noise follows from the values and their means, and is asked for again after each move. */
    ResonatorSearch(ResonatorModel model, BiFunction<double[], double[], NoiseLaw> noiseOf, double thresholdNats) {
        this.model = model;
        this.noiseOf = noiseOf;
        this.thresholdNats = thresholdNats;
    }

    ResonatorModel model() {
        return model;
    }

    boolean isSpent() {
        return work >= MAX_WORK;
    }

    /** Stops once the work is spent, or the peaks have so many terms. */
    Parts best(Parts guess, int mostTerms) {
        Fit<Means> best = settled(guess);
        for (int move = 0;
                move < 2 * (MAX_IONS + mostTerms) && best.point().parts.peaks().size() < mostTerms;
                move++) {
            // A wide dip pulls the bare tank away, so its first ion is also tried on the tank as it was guessed.
            Stream<Parts> fresh = move == 0 ? additions(model.at(guess).point()) : Stream.empty();
            Fit<Means> from = best;
            Optional<Fit<Means>> better = better(from, Stream.concat(additions(from.point()), fresh))
                    .or(() -> better(from, exchanges(from.point().parts)));
            if (better.isEmpty()) {
                break;
            }
            best = settled(better.get().point().parts);
        }
        return best.point().parts;
    }

    private Fit<Means> settled(Parts parts) {
        Means means = model.fit(parts, ROUGH).point();
        model = model.with(noiseOf.apply(model.values().values(), expected(means)));
        return model.fit(means.parts, ROUGH);
    }

    /** A mean of zero marks a bin that says nothing about the noise. */
    private double[] expected(Means means) {
        double[] expected = new double[model.bins()];
        Arrays.setAll(expected, k -> model.blank()[k] ? 0 : means.sum.values()[k]);
        return expected;
    }

    private double penalty(Parts parts) {
        return parts.ions().size() * (thresholdNats + WIDTH_NATS)
                + Grouping.of(
                                parts.peaks(),
                                Ring.unknown(true),
                                thresholdNats,
                                model.response().variance())
                        .penaltyNats();
    }

    private double score(Fit<Means> fit) {
        return fit.cost() + penalty(fit.point().parts);
    }

    private Optional<Fit<Means>> better(Fit<Means> than, Stream<Parts> starts) {
        double goal = score(than) - LEAST_GAIN;
        return starts.takeWhile(start -> !isSpent())
                .map(start -> tried(start, goal))
                .filter(fit -> score(fit) < goal)
                .min(Comparator.comparingDouble(this::score));
    }

    private Fit<Means> tried(Parts start, double goal) {
        long poles = start.ions().size() + 1L;
        work += model.bins() * poles * poles;
        return model.fit(start, ROUGH.towards(goal - penalty(start)));
    }

    /** Returns the runs that lie furthest above the model or below it, the strongest first. */
    List<BoxScan.Box> runs(Means means, boolean above) {
        int[] owners = new int[model.bins()];
        Arrays.setAll(owners, k -> (int) ((long) k * PARTS / owners.length));
        BoxScan.Box[] runs =
                BoxScan.extremes(model.noise().ratios(means.filled(), means.sum), owners, PARTS, model.noise());
        return IntStream.range(0, PARTS)
                .mapToObj(part -> runs[2 * part + (above ? 0 : 1)])
                .filter(run -> run.bins().count() > 0 && run.gain() > RUN_SHARE * thresholdNats)
                .sorted(Comparator.comparingDouble(run -> -run.gain()))
                .limit(RUNS)
                .toList();
    }

    private Stream<Parts> additions(Means means) {
        Parts parts = means.parts;
        List<Stream<Parts>> families = new ArrayList<>();
        for (BoxScan.Box run : runs(means, true)) {
            Term peak = gaussian(means, run.bins());
            families.add(Stream.of(peak, peak.part(1, 0, 0)).map(term -> parts.withPeaks(plus(parts.peaks(), term))));
            families.add(lopsided(means, peak));
        }
        runs(means, false).forEach(run -> families.add(dips(parts, run.bins())));
        families.add(splits(parts));
        return families.stream().flatMap(this::likeliest);
    }

    private Stream<Parts> likeliest(Stream<Parts> family) {
        return family
                .filter(parts -> parts.ions().size() <= MAX_IONS)
                .map(model::at)
                .filter(fit -> Double.isFinite(fit.cost()))
                .min(Comparator.comparingDouble(Fit::cost))
                .map(fit -> fit.point().parts)
                .stream();
    }

    /** Takes each ion or peak away, and puts nothing in its place or another kind of thing. */
    private Stream<Parts> exchanges(Parts parts) {
        List<Term> peaks = parts.peaks();
        Stream<Parts> fewer = Stream.concat(
                IntStream.range(0, parts.ions().size()).mapToObj(i -> parts.withIons(less(parts.ions(), i))),
                IntStream.range(0, peaks.size()).mapToObj(i -> parts.withPeaks(less(peaks, i))));
        Stream<Parts> ionsForPeaks = IntStream.range(0, peaks.size())
                .boxed()
                .flatMap(i -> likeliest(
                        lopsided(model.at(parts.withPeaks(less(peaks, i))).point(), peaks.get(i))));
        Stream<Parts> peaksForIons = IntStream.range(0, parts.ions().size())
                .mapToObj(i -> model.at(parts.withIons(less(parts.ions(), i))).point())
                .flatMap(means -> runs(means, true).stream()
                        .limit(1)
                        .map(run -> means.parts.withPeaks(plus(peaks, gaussian(means, run.bins())))));
        Stream<Parts> winged = IntStream.range(0, peaks.size())
                .filter(i -> peaks.get(i).isGaussian())
                .mapToObj(i -> parts.withPeaks(plus(less(peaks, i), withWings(peaks.get(i)))));
        // The likelihood of a dip that is about a bin wide has a maximum for each window.
        Stream<Parts> sharp = model.windows().stream().map(parts::behind);
        return Stream.of(fewer, merges(parts), ionsForPeaks, peaksForIons, winged, sharp)
                .flatMap(moves -> moves);
    }

    private static Term withWings(Term peak) {
        return Term.of(Voigt.SHAPE, peak.power(), peak.centre(), Math.max(0.3, peak.widthBins()), 0.5);
    }

    private Term gaussian(Means means, BinRange run) {
        double level = means.sum.at(run.from());
        return new Cluster(
                        means.filled(), means.sum, new double[0][], means.sum, level, model.noise(), model.response())
                .gaussian(means.sum, run);
    }

    private Stream<Parts> dips(Parts parts, BinRange run) {
        return each(0.25, 0.5, 0.75).flatMap(share -> {
            double place = run.from() - 0.49 + share * run.count();
            double width = run.count() * Math.hypot(1, parts.resonator().susceptance(place));
            return Arrays.stream(WIDTH_FACTORS)
                    .mapToObj(factor -> parts.withIons(plus(parts.ions(), new Ion(place, factor * width))));
        });
    }

    /** Off the centre, an ion has a peak beside its dip, where it cancels the susceptance and the tank has its full height. */
    private Stream<Parts> lopsided(Means means, Term peak) {
        Parts parts = means.parts;
        double susceptance = parts.resonator().susceptance(peak.centre());
        double height = means.gain[(int) Math.max(0, Math.min(model.bins() - 1, peak.centre()))];
        double seenWidth = peak.power() / (Math.PI / 2 * height);
        return each(0.5, 1, 2, 4)
                .flatMap(factor -> each(-0.25, 0, 0.25)
                        .map(shift -> new Ion(
                                peak.centre() + shift - factor * seenWidth * susceptance / 2,
                                factor * seenWidth * (1 + susceptance * susceptance)))
                        .map(ion -> parts.withIons(plus(parts.ions(), ion))));
    }

    /** Two close ions make one dip, with a narrow peak in it. */
    private static Stream<Parts> splits(Parts parts) {
        return IntStream.range(0, parts.ions().size()).boxed().flatMap(i -> {
            Ion ion = parts.ions().get(i);
            return each(0.05, 0.12, 0.3, 0.7)
                    .flatMap(apart -> each(0.25, 0.5, 0.75).map(share -> {
                        double distance = apart * ion.width();
                        Ion low = new Ion(ion.place() - (1 - share) * distance, share * ion.width());
                        Ion high = new Ion(ion.place() + share * distance, (1 - share) * ion.width());
                        return parts.withIons(plus(plus(less(parts.ions(), i), low), high));
                    }));
        });
    }

    /** Makes one of each ion and the next above it. */
    private static Stream<Parts> merges(Parts parts) {
        List<Ion> ions = parts.ions().stream()
                .sorted(Comparator.comparingDouble(Ion::place))
                .toList();
        return IntStream.range(1, ions.size()).mapToObj(i -> {
            Ion low = ions.get(i - 1);
            Ion high = ions.get(i);
            double width = low.width() + high.width();
            Ion both = new Ion(low.place() + (high.place() - low.place()) * high.width() / width, width);
            return parts.withIons(plus(less(less(ions, i), i - 1), both));
        });
    }

    private static Stream<Double> each(double... values) {
        return Arrays.stream(values).boxed();
    }

    private static <T> List<T> plus(List<T> list, T more) {
        return Stream.concat(list.stream(), Stream.of(more)).toList();
    }

    private static <T> List<T> less(List<T> list, int index) {
        List<T> rest = new ArrayList<>(list);
        rest.remove(index);
        return rest;
    }
}
