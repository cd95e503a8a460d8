package ionlines.masses;

import ionlines.masses.Cells.Cell;
import ionlines.masses.Curve.Expected;
import ionlines.masses.Neighbourhood.Trial;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides which species a band holds, and what they are called. Each species competes with every other candidate for its
 * place, with a stranger and with nothing at all; and each candidate or stranger may come in. The best score wins.
 */
final class Census {
    /** Species are fitted together if they lie within so many of their widths, and so many at most. */
    private static final double NEIGHBOUR_WIDTHS = 3;

    private static final int MAX_NEIGHBOURS = 4;
    private static final int MAX_RIVALS = 8;
    private static final int MAX_STRANGERS = 500;
    /** A newcomer is fitted with its neighbours only if a few steps by itself gain this much. */
    private static final double PROMISE_NATS = 0.5;

    private static final int PROMISE_STEPS = 4;
    /** A shape is tried on so many of the largest species. Their fits, and the search for it, take so many steps. */
    private static final int SHAPE_SPECIES = 12;

    private static final int SHAPE_STEPS = 8;

    private final List<Cell> cells;
    private final Curve curve;
    private final double doubt;
    private final double[] densities;
    private final List<Species> species;
    private double background;
    private Shape shape;
    private int changes;

    /** {@code doubt} is the largest usual error of a cell's place. */
    Census(List<Cell> cells, Mixture mixture, Curve curve, double doubt) {
        this.cells = cells;
        this.curve = curve;
        this.doubt = doubt;
        species = new ArrayList<>(mixture.species());
        background = mixture.background();
        shape = mixture.shape();
        densities = new double[cells.size()];
        sumDensities();
    }

    /** Returns how many species have come, gone or changed their name. */
    int changes() {
        return changes;
    }

    /** Fits the shape, the species that are there, and the background. */
    void refit(Span span) {
        List<Species> largest = species.stream()
                .filter(each -> each.name() != null)
                .sorted(Comparator.comparingDouble(each -> -each.count()))
                .limit(SHAPE_SPECIES)
                .toList();
        List<Neighbourhood> stretches =
                largest.stream().map(each -> around(List.of(each))).toList();
        Map<Shape, Double> scores = new HashMap<>();
        ToDoubleFunction<Shape> score = tried -> scores.computeIfAbsent(
                tried,
                any -> IntStream.range(0, largest.size())
                                .mapToDouble(i -> stretches
                                        .get(i)
                                        .with(tried)
                                        .fit(List.of(largest.get(i)), SHAPE_STEPS)
                                        .score())
                                .sum()
                        - tried.cost());
        for (int step = 0; step < SHAPE_STEPS; step++) {
            shape = Collections.max(shape.rivals(), Comparator.comparingDouble(score));
        }
        sumDensities();
        for (Species each : List.copyOf(species)) {
            replace(List.of(each), around(List.of(each)).fit(List.of(each)).species());
        }
        double count = IntStream.range(0, densities.length)
                .mapToDouble(i -> cells.get(i).count() * background / densities[i])
                .sum();
        background = (count + 0.5) / span.width();
        sumDensities();
    }

    /** Lets species go, change their names, and come in. */
    void choose() {
        // A review refits its neighbours, so the species are found again by their place.
        List.copyOf(species).stream()
                .sorted(Comparator.comparingDouble(Species::count).thenComparingDouble(Species::mean))
                .forEach(each -> species.stream()
                        .filter(now -> each.name() == null
                                ? now.name() == null
                                : each.name().equals(now.name()))
                        .min(Comparator.comparingDouble(now -> Math.abs(now.mean() - each.mean())))
                        .ifPresent(this::review));
        curve.candidates().forEach(this::admit);
        admitStrangers();
    }

    Mixture mixture(Mixture before) {
        return before.with(species).with(background, shape);
    }

    private void sumDensities() {
        Arrays.fill(densities, background);
        species.forEach(each -> add(densities, 0, each, 1));
    }

    private int from(Species each) {
        return Sorted.firstFrom(cells, Cell::place, each.mean() - reach(each));
    }

    private int to(Species each) {
        return Sorted.firstFrom(cells, Cell::place, each.mean() + reach(each));
    }

    private double reach(Species each) {
        return Math.hypot(Shape.REACH * each.width(), Shape.NOISE_REACH * doubt);
    }

    /** Takes the densities of the cells from {@code first} on. */
    private void add(double[] some, int first, Species each, int sign) {
        int end = Math.min(to(each), first + some.length);
        for (int i = Math.max(first, from(each)); i < end; i++) {
            double value = cells.get(i).density(each, shape).value();
            some[i - first] = Math.max(background, some[i - first] + sign * value);
        }
    }

    private Neighbourhood around(List<Species> free) {
        return around(free, List.of());
    }

    /** Returns the stretch of the {@code free} species and of some newcomers, with the former taken out. */
    private Neighbourhood around(List<Species> free, List<Species> newcomers) {
        List<Species> all = joined(free, newcomers);
        int first = all.stream().mapToInt(this::from).min().orElseThrow();
        int end = all.stream().mapToInt(this::to).max().orElseThrow();
        double[] held = Arrays.copyOfRange(densities, first, end);
        free.forEach(each -> add(held, first, each, -1));
        return new Neighbourhood(cells.subList(first, end), held, shape, curve);
    }

    private static List<Species> joined(List<Species> some, List<Species> others) {
        return Stream.concat(some.stream(), others.stream()).toList();
    }

    private List<Species> neighbours(Species each) {
        return species.stream()
                .filter(other -> !other.equals(each)
                        && Math.abs(other.mean() - each.mean()) < NEIGHBOUR_WIDTHS * (other.width() + each.width()))
                .sorted(Comparator.comparingDouble(other -> Math.abs(other.mean() - each.mean())))
                .limit(MAX_NEIGHBOURS)
                .toList();
    }

    private void replace(List<Species> old, List<Species> fitted) {
        for (Species each : old) {
            species.remove(each);
            add(densities, 0, each, -1);
        }
        for (Species each : fitted) {
            species.add(each);
            add(densities, 0, each, 1);
        }
    }

    private boolean isStored(Species.@Nullable Name name) {
        return name != null && species.stream().anyMatch(each -> name.equals(each.name()));
    }

    private void review(Species each) {
        List<Species> neighbours = neighbours(each);
        List<Species> rivals = new ArrayList<>(List.of(each));
        if (each.name() != null) {
            rivals.add(Species.stranger(each.mean(), each.width(), each.count()));
        }
        curve.candidates().stream()
                .filter(due -> Math.abs(due.mean().mean() - each.mean())
                        < due.reach() + 4 * Math.hypot(due.species().width(), doubt) / Math.sqrt(each.count()))
                .filter(due -> !isStored(due.species().name()))
                .sorted(Comparator.comparingDouble(due -> Math.abs(due.mean().mean() - each.mean())))
                .limit(MAX_RIVALS)
                .forEach(due ->
                        rivals.add(due.species().with(each.mean(), due.species().width(), each.count())));
        List<Species> old = joined(List.of(each), neighbours);
        Neighbourhood stretch = around(old, rivals);
        List<Trial> trials = new ArrayList<>();
        rivals.forEach(rival -> trials.add(stretch.fit(joined(List.of(rival), neighbours))));
        trials.add(stretch.fit(heirs(each, neighbours)));
        Trial best =
                trials.stream().max(Comparator.comparingDouble(Trial::score)).orElseThrow();
        List<Species> kept = new ArrayList<>(best.species());
        if (kept.size() > neighbours.size()) {
            double odds = trials.stream()
                    .mapToDouble(trial -> Math.exp(trial.score() - best.score()))
                    .sum();
            kept.set(0, kept.get(0).withProbability(1 / odds));
        }
        changes += trials.indexOf(best) == 0 ? 0 : 1;
        replace(old, kept);
    }

    /** The nearest neighbour starts with the lines of a species that goes, since the fit would be slow to find them. */
    private static List<Species> heirs(Species gone, List<Species> neighbours) {
        List<Species> heirs = new ArrayList<>(neighbours);
        if (!heirs.isEmpty()) {
            Species heir = heirs.get(0);
            Peak both = new Peak(0, 0, heir.mean(), heir.width(), heir.count())
                    .with(new Peak(0, 0, gone.mean(), gone.width(), gone.count()));
            heirs.set(0, heir.with(both.mean(), both.width(), both.count()));
        }
        return heirs;
    }

    /** A candidate is tried at its own place, and at the cell near it that the others explain least. */
    private void admit(Expected due) {
        Species start = due.species();
        double reach = due.reach() + 4 * Math.hypot(start.width(), doubt);
        int first = Sorted.firstFrom(cells, Cell::place, start.mean() - reach);
        int end = Sorted.firstFrom(cells, Cell::place, start.mean() + reach);
        if (first == end || isStored(start.name())) {
            return;
        }
        int odd = first;
        double best = 0;
        double near = 0;
        for (int i = first; i < end; i++) {
            Cell cell = cells.get(i);
            double variance = cell.noise() + cell.share() * start.width() * start.width();
            double odds = cell.count() * due.mean().blurred(variance).density(cell.place()) / densities[i];
            odd = odds > best ? i : odd;
            best = Math.max(best, odds);
            near += cell.square(start) < variance ? cell.count() : 0;
        }
        if (!admit(start.with(cells.get(odd).place(), start.width(), 1))) {
            admit(start.with(start.mean(), start.width(), 1 + near / 10));
        }
    }

    private boolean admit(Species start) {
        Trial alone = around(List.of(), List.of(start)).fit(List.of(start), PROMISE_STEPS);
        if (alone.gain() < PROMISE_NATS) {
            return false;
        }
        List<Species> neighbours = neighbours(alone.species().get(0));
        Neighbourhood stretch = around(neighbours, alone.species());
        Trial with = stretch.fit(joined(alone.species(), neighbours));
        if (with.score() <= stretch.fit(neighbours).score()) {
            return false;
        }
        replace(neighbours, with.species());
        changes++;
        review(with.species().get(0));
        return true;
    }

    /** Strangers are looked for among the lines that are left to the background. */
    private void admitStrangers() {
        int[] left = IntStream.range(0, cells.size())
                .filter(i -> 2 * background > densities[i])
                .toArray();
        List<Peak> peaks = Peak.of(
                Arrays.stream(left).mapToDouble(i -> cells.get(i).place()).toArray(),
                Arrays.stream(left).mapToDouble(i -> cells.get(i).count()).toArray());
        for (Peak peak : peaks) {
            long strangers =
                    species.stream().filter(each -> each.name() == null).count();
            if (peak.count() > 1 && strangers < MAX_STRANGERS) {
                double width = Math.sqrt(
                        Math.pow(peak.width(), 2) + cells.get(left[peak.from()]).noise());
                admit(Species.stranger(peak.mean(), width, peak.count()));
            }
        }
    }

    /** Returns by what factor its neighbours and the background raise the variance of a species' mean. */
    double inflation(Species each) {
        List<Species> all = joined(List.of(each), neighbours(each));
        return around(all).inflation(all);
    }

    /** Returns the means over a species' lines, with the weights that suit an estimate of their spread. */
    Moments moments(Species each) {
        Moments moments = new Moments();
        for (int i = from(each), end = to(each); i < end; i++) {
            Cell cell = cells.get(i);
            moments.add(cell, each, cell.density(each, shape).value() / densities[i]);
        }
        return moments;
    }
}
