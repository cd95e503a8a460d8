package ionlines.masses;

import ionlines.ions.Identifier;
import ionlines.ions.Match;
import ionlines.ions.Names;
import ionlines.ions.RingLines;
import ionlines.masses.Species.Name;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The injections that one resonator has seen, and the species in them as far as they are known. */
final class Band {
    /** Each species corrects for the others' errors while they correct for its, so whole steps would swing. */
    private static final double DAMPING = 0.7;

    private final Identifier identifier;
    private final List<Injection> injections;
    private final Span span;
    private final Origin origin;
    private final boolean mayShowSingleIons;
    private List<WidthLaw.Sample> widths = new ArrayList<>();
    private Field.Spread spread;
    private Mixture mixture;
    private final Map<Species, Double> inflations = new HashMap<>();
    private boolean showsSingleIons;

    /** Returns nothing if the injections together have no scale. */
    static Optional<Band> of(Identifier identifier, List<Injection> injections, Span span, Pool pool) {
        return identifier
                .names(pool.peaks().stream().map(pool::line).toList())
                .filter(names -> !names.contradicted())
                .map(names -> new Band(identifier, injections, span, pool, names));
    }

    private Band(Identifier identifier, List<Injection> injections, Span span, Pool pool, Names names) {
        this.identifier = identifier;
        this.injections = injections;
        this.span = span;
        origin = Origin.of(identifier.law(), names);
        mayShowSingleIons = pool.narrowShare() > 0
                || injections.stream().flatMap(each -> each.lines().stream()).anyMatch(KeptLine::isTone);
        spread = pool.spread();
        List<Species> species =
                new ArrayList<>(pool.peaks().stream().map(pool::stranger).toList());
        for (Match match : names.likeliest().toList()) {
            Species peak = species.get(match.line());
            double hertz = origin.hertz(match.hit().y());
            species.set(
                    match.line(),
                    peak.named(new Name(match.place(), match.hit().harmonic()), origin.gain(hertz), 0)
                            .measured(peak.mean(), match.hit().variance(), match.regular())
                            .withProbability(match.probability()));
            double freedom = pool.peaks().get(match.line()).count() - 0.99;
            widths.add(new WidthLaw.Sample(
                    match.ion(), origin.inverseGammaSquared(hertz), Math.pow(peak.width(), 2), 0, freedom));
        }
        // A peak without a name may be a piece of another's tail, so strangers come in once the shape is known.
        double others = species.stream()
                .filter(each -> each.name() == null)
                .mapToDouble(Species::count)
                .sum();
        species.removeIf(each -> each.name() == null);
        mixture = pool.mixture(species, others);
    }

    /** Fits the injections' fields to the species, and the species to the fields. Returns whether they have settled. */
    boolean improve(WidthLaw law, boolean choosing) {
        Cells binned = new Cells();
        List<Field.Shift> shifts = new ArrayList<>();
        for (Injection injection : injections) {
            Field field = new Field(injection, mixture, spread);
            field.addTo(binned);
            shifts.add(field.best());
        }
        double before = spread.variance();
        spread = Field.Spread.of(shifts);
        List<Cells.Cell> cells = binned.all();
        double doubt =
                Math.sqrt(Math.min(before, 10 * RingLines.median(cells.stream().mapToDouble(Cells.Cell::noise)))
                        + RingLines.median(cells.stream().mapToDouble(Cells.Cell::noise)));
        Census census = new Census(cells, mixture, new Curve(identifier, origin, span, mixture.species(), law), doubt);
        census.refit(span);
        if (choosing) {
            census.choose();
        }
        Mixture found = census.mixture(mixture);
        Map<Name, Species> earlier = new HashMap<>();
        mixture.species().forEach(each -> earlier.put(each.name(), each));
        widths = new ArrayList<>();
        inflations.clear();
        showsSingleIons = false;
        List<Species> damped = new ArrayList<>();
        for (Species each : found.species()) {
            Name name = each.name();
            Species old = name == null ? each : earlier.getOrDefault(name, each);
            Species next = each.with(
                    old.mean() + DAMPING * (each.mean() - old.mean()),
                    old.width() * Math.pow(each.width() / old.width(), DAMPING),
                    each.count());
            damped.add(next);
            if (name != null) {
                inflations.put(next, census.inflation(each));
                if (each.probability() >= Match.SURE) {
                    learn(name, each, census.moments(each), law);
                }
            }
        }
        mixture = found.with(damped);
        return census.changes() == 0 && Math.abs(Math.log(spread.variance() / before)) < 0.1;
    }

    private void learn(Name name, Species species, Moments moments, WidthLaw law) {
        double hertz = Math.exp(species.mean());
        double inverseGammaSquared = origin.inverseGammaSquared(hertz / (double) name.harmonic());
        moments.sample(name.place().ion(), inverseGammaSquared).ifPresent(widths::add);
        // Many ions would have made a line as wide as the law has it, which would show if that is more than a bin.
        double least = law.width(inverseGammaSquared) * Math.exp(-2 * Math.sqrt(law.logVariance(inverseGammaSquared)));
        boolean resolved = least * hertz * RingLines.FWHM_PER_SIGMA
                > injections.get(0).first().binHz();
        showsSingleIons |= (injections.size() >= Pool.MIN_FOR_WIDTH && moments.scatter())
                || (resolved && moments.areTonesWithin(least));
    }

    /** Returns the range of the logarithms of the revolution frequencies that the ring may hold. */
    Span revolutions() {
        return new Span(
                Math.log(origin.designHz(origin.law().x(1 + identifier.massWindow()))),
                Math.log(origin.designHz(origin.law().x(1 - identifier.massWindow()))));
    }

    boolean mayShowSingleIons() {
        return mayShowSingleIons;
    }

    boolean showsSingleIons() {
        return showsSingleIons;
    }

    List<Injection> injections() {
        return injections;
    }

    Origin origin() {
        return origin;
    }

    List<WidthLaw.Sample> widths() {
        return widths;
    }

    List<Species> species() {
        return mixture.species();
    }

    /** Returns by what factor the doubt in its lines' names raises the variance of a species' mean. */
    double inflation(Species species) {
        return inflations.getOrDefault(species, 1.0);
    }

    Field field(Injection injection) {
        return new Field(injection, mixture, spread);
    }

    Field.Spread spread() {
        return spread;
    }
}
