package ionlines.masses;

import ionlines.ions.Acceptance;
import ionlines.ions.Calibration;
import ionlines.ions.Calibration.Point;
import ionlines.ions.Identifier;
import ionlines.ions.Place;
import ionlines.ions.Scale;
import ionlines.masses.Species.Name;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/** What the species of a band, and the law of widths, lead one to expect of each candidate there. */
final class Curve {
    /** Strays lie up to so many times the scatter away, if that is more than a wrong mass explains. */
    private static final double STRAY_SCATTERS = 4;
    /** The doubt in the logarithm of a width of which nothing is known. */
    private static final double LOOSE_LOG_WIDTH = 1.5;

    private static final double USUAL_WIDTH = 3e-6;
    /** The user says that the reference is stored. */
    private static final double REFERENCE_ODDS = 100;
    /** Bounds the work at very high harmonics. */
    private static final int MAX_HARMONICS = 64;

    /** The priors of one species, and the odds that it is stored. */
    record Expected(Species species, Prior mean, Prior logWidth, double odds) {
        double reach() {
            return 4 * Math.sqrt(mean.variance() + mean.strayVariance());
        }
    }

    private final Origin origin;
    private final Span span;
    private final WidthLaw law;
    private final long strangers;
    private final Map<Place, List<Point>> points = new HashMap<>();
    private final Calibration calibration;
    private final Map<Name, Expected> expected = new HashMap<>();
    private final List<Expected> rising;

    Curve(Identifier identifier, Origin origin, Span span, List<Species> species, WidthLaw law) {
        this.origin = origin;
        this.span = span;
        this.law = law;
        strangers = species.stream().filter(each -> each.name() == null).count();
        Map<Name, Double> stored = new HashMap<>();
        // The origin was named from all injections together, and holds the curve even if it is alone.
        List<Point> all = new ArrayList<>(
                List.of(new Point(0, 0, 2 * origin.place(origin.ion()).strayVariance(), 1)));
        for (Species each : species) {
            if (each.name() != null) {
                stored.put(each.name(), each.probability());
                points.computeIfAbsent(each.name().place(), any -> new ArrayList<>())
                        .add(point(each, each.name()));
            }
        }
        // An ion's harmonics share its departure from the curve, so together they are one point.
        points.replaceAll((place, own) -> own.stream()
                .map(point -> new Point(point.x(), point.y(), point.variance(), point.share() / own.size()))
                .toList());
        points.keySet().removeIf(place -> place.ion().unknown());
        points.values().stream()
                .flatMap(List::stream)
                .sorted(Comparator.comparingDouble(Point::y))
                .forEach(all::add);
        calibration = identifier.tolerance().isPresent()
                ? Calibration.design(
                                origin.law(),
                                origin.revolutionHz(),
                                identifier.tolerance().getAsDouble() / 3)
                        .with(all)
                : origin.calibration(all);
        List<Name> names = identifier.candidates().stream()
                .filter(ion -> identifier.mayBeStored(ion, origin.ion()))
                .flatMap(ion -> names(origin.place(ion)).stream())
                .collect(Collectors.toCollection(ArrayList::new));
        // The user has asked for the unknown ions because they are likelier to be there.
        Map<Boolean, Acceptance> shares = Map.of(false, new Acceptance(), true, new Acceptance());
        names.forEach(name -> share(shares, name).add(name.place().x(), 1, stored.getOrDefault(name, 0.0)));
        names.addAll(stored.keySet());
        for (Name name : names) {
            boolean given = identifier.scale() instanceof Scale.Reference reference
                    && reference.ion().equals(name.place().ion());
            double odds = share(shares, name).odds(name.place().x(), stored.getOrDefault(name, 0.0));
            expected.put(name, expect(name, given ? REFERENCE_ODDS : odds));
        }
        rising = expected.values().stream()
                .sorted(Comparator.comparingDouble(each -> each.mean().mean()))
                .toList();
    }

    private static Acceptance share(Map<Boolean, Acceptance> shares, Name name) {
        return shares.getOrDefault(name.place().ion().unknown(), new Acceptance());
    }

    private Point point(Species species, Name name) {
        double y = origin.y(species.measure().place(), name.harmonic());
        return new Point(
                name.place().x(),
                y,
                species.measure().variance() + name.place().variance(),
                species.probability() * species.measure().regular());
    }

    private List<Name> names(Place place) {
        Calibration.Value due = calibration.at(place.x());
        double hertz = origin.hertz(due.y());
        double reach = 4 * Math.sqrt(due.variance() + place.strayVariance()) + 4 * width(hertz);
        long first = (long) Math.ceil(Math.exp(span.low() - reach) / hertz);
        long last = (long) (Math.exp(span.high() + reach) / hertz);
        return LongStream.rangeClosed(Math.max(1, first), Math.min(last, first + MAX_HARMONICS))
                .mapToObj(harmonic -> new Name(place, harmonic))
                .toList();
    }

    private double width(double hertz) {
        return law.width(origin.inverseGammaSquared(hertz));
    }

    private Expected expect(Name name, double odds) {
        Place place = name.place();
        Calibration.Value due =
                calibration.without(points.getOrDefault(place, List.of())).at(place.x());
        double hertz = origin.hertz(due.y());
        double scatter = calibration.scatter() * calibration.scatter();
        double perStep = Math.pow(origin.yPerStep(due.y()), 2);
        Prior mean = new Prior(
                Math.log(hertz * (double) name.harmonic()),
                (due.variance() + scatter + place.variance()) / perStep,
                (place.strayVariance() + STRAY_SCATTERS * STRAY_SCATTERS * scatter) / perStep);
        Prior logWidth = new Prior(
                Math.log(width(hertz)),
                law.logVariance(origin.inverseGammaSquared(hertz)),
                LOOSE_LOG_WIDTH * LOOSE_LOG_WIDTH);
        Species species = Species.stranger(mean.mean(), width(hertz), 1)
                .named(name, origin.gain(hertz), law.lean(origin.inverseGammaSquared(hertz)));
        return new Expected(species, mean, logWidth, odds);
    }

    /** A stranger may be anywhere in the band, and have any width. */
    Expected of(Species species) {
        Expected own = species.name() == null ? null : expected.get(species.name());
        return own != null
                ? own
                : new Expected(
                        species,
                        new Prior(species.mean(), span.width() * span.width() / (2 * Math.PI), 0),
                        new Prior(Math.log(USUAL_WIDTH), LOOSE_LOG_WIDTH * LOOSE_LOG_WIDTH, 0),
                        (double) strangers + 0.5);
    }

    /** Returns all candidates, by rising place. */
    List<Expected> candidates() {
        return rising;
    }
}
