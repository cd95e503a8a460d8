package ionlines.masses;

import ionlines.ions.Identifier;
import ionlines.ions.Ion;
import ionlines.masses.Species.Name;
import ionlines.model.InputException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Surveys injections that hold single ions. Each ion lies off its species' mean by its own momentum, and each injection
 * by its own field. The names, the fields, the means and the law of widths are improved in turn, for all injections
 * together.
 */
final class IonByIon {
    /** The first rounds only fit the species that the pool has named. */
    private static final int SHAPE_ROUNDS = 2;

    private static final int MIN_ROUNDS = 6;
    private static final int MAX_ROUNDS = 12;
    /** An injection is used if one shift is this probable. */
    private static final double MIN_SHIFT_PROBABILITY = 0.9;
    /** The mean fields of two resonators' injections may differ by this much. */
    private static final double BAND_SHIFT = 1e-5;

    private final Identifier identifier;
    private final List<Band> bands = new ArrayList<>();

    IonByIon(Identifier identifier, List<Injection> injections) {
        this.identifier = identifier;
        List<Injection> rising = injections.stream()
                .filter(injection -> !injection.lines().isEmpty())
                .sorted(Comparator.comparingDouble(
                        injection -> injection.lines().get(0).place()))
                .toList();
        boolean single = false;
        for (int from = 0, to = 0; from < rising.size(); from = to) {
            Span span = Span.of(rising.get(from).lines());
            while (to < rising.size() && span.isNear(Span.of(rising.get(to).lines()))) {
                span = span.with(Span.of(rising.get(to++).lines()));
            }
            Pool pool = new Pool(rising.subList(from, to), span);
            Band.of(identifier, rising.subList(from, to), span, pool).ifPresent(bands::add);
            single |= pool.narrowShare() > 0.5;
        }
        if (single && bands.isEmpty()) {
            throw new InputException("the lists hold single ions, but all of them together do not fit the settings; "
                    + identifier.remedy());
        }
    }

    boolean hasScale() {
        return !bands.isEmpty();
    }

    /** Fits the bands, and tells whether any species there has lines that are narrower than its spread. */
    boolean fit() {
        if (bands.stream().noneMatch(Band::mayShowSingleIons)) {
            return false;
        }
        for (Band band : bands) {
            band.injections().forEach(injection -> injection.mergeHarmonics(band.revolutions()));
        }
        for (Band band : bands) {
            bands.stream().filter(other -> !other.equals(band)).forEach(other -> markCopies(band, other));
        }
        boolean settled = false;
        for (int round = 0; round < MIN_ROUNDS || (round < MAX_ROUNDS && !settled); round++) {
            WidthLaw law = new WidthLaw(widths(), middle());
            settled = true;
            for (Band band : bands) {
                settled &= band.improve(law, round >= SHAPE_ROUNDS);
            }
        }
        return bands.stream().anyMatch(Band::showsSingleIons);
    }

    private double middle() {
        Origin origin = bands.get(0).origin();
        return origin.inverseGammaSquared(origin.revolutionHz());
    }

    private static void markCopies(Band band, Band other) {
        List<Injection> theirs = other.injections().stream()
                .filter(injection -> Double.isFinite(injection.first().timeS()))
                .sorted(Comparator.comparingDouble(
                        injection -> injection.first().timeS()))
                .toList();
        for (Injection own : band.injections()) {
            int next = Sorted.firstFrom(
                    theirs, each -> each.first().timeS(), own.first().timeS());
            theirs.subList(Math.max(0, next - 1), Math.min(theirs.size(), next + 1)).stream()
                    .filter(own::isDuring)
                    .findFirst()
                    .ifPresent(twin -> own.markCopies(twin, band.revolutions()));
        }
    }

    private List<WidthLaw.Sample> widths() {
        return bands.stream().flatMap(band -> band.widths().stream()).toList();
    }

    /** {@code repeated} is how many stacks were left out for their frames, of {@code lists} in all. */
    Survey survey(long lists, long repeated) {
        Origin origin = bands.get(0).origin();
        Map<Ion, Tally> tallies = new HashMap<>();
        for (Band band : bands) {
            for (Species species : band.species()) {
                Name name = species.name();
                if (name != null && species.probability() > 0.5) {
                    tallies.computeIfAbsent(name.place().ion(), ion -> new Tally(origin.place(ion)))
                            .add(species, origin.y(species.mean(), name.harmonic()), band.inflation(species));
                }
            }
        }
        // An ion is in the fit only if some injection that is used has it.
        long used = 0;
        for (Band band : bands) {
            for (Injection injection : band.injections()) {
                Field field = band.field(injection);
                if (field.probability() >= MIN_SHIFT_PROBABILITY) {
                    used += injection.frames().size();
                    field.parts().forEach(part -> tally(tallies, part).ifPresent(tally -> tally.count(part)));
                }
            }
        }
        tallies.values().removeIf(Tally::isEmpty);
        if (tallies.size() > Survey.MAX_IONS) {
            throw new InputException("over " + Survey.MAX_IONS + " ions; narrow ions.candidates");
        }
        List<Tally> rising = tallies.values().stream()
                .sorted(Comparator.comparingDouble(tally -> tally.place().x()))
                .toList();
        return new Survey(
                identifier,
                origin,
                rising.stream().map(Tally::measured).toList(),
                jointFit(origin, tallies, rising),
                widths(),
                new Survey.Lists(used, lists - used - repeated, repeated, true));
    }

    private static Optional<Tally> tally(Map<Ion, Tally> tallies, Field.Part part) {
        return Optional.ofNullable(part.species().name())
                .map(name -> tallies.get(name.place().ion()))
                .filter(tally -> tally.restsOn(part.species()));
    }

    private JointFit jointFit(Origin origin, Map<Ion, Tally> tallies, List<Tally> rising) {
        Map<Tally, Integer> numbers = new HashMap<>();
        rising.forEach(tally -> numbers.put(tally, numbers.size()));
        double[] ys = rising.stream().mapToDouble(Tally::y).toArray();
        double[] steps = Arrays.stream(ys).map(origin::yPerStep).toArray();
        double[] gains = Arrays.stream(ys)
                .map(y -> origin.yPerStep(y) * origin.gain(origin.hertz(y)))
                .toArray();
        JointFit joint = new JointFit(ys, false);
        for (Band band : bands) {
            if (!band.equals(bands.get(0))) {
                joint.freeShift(
                        Arrays.stream(gains).map(gain -> BAND_SHIFT * gain).toArray());
            }
            for (Injection injection : band.injections()) {
                Field field = band.field(injection);
                double sigma = Math.sqrt(band.spread().variance(field.best().far()));
                List<JointFit.Entry> entries = new ArrayList<>();
                for (Field.Part part : field.parts()) {
                    Name name = part.species().name();
                    Integer ion = tally(tallies, part).map(numbers::get).orElse(null);
                    if (name != null && ion != null && field.probability() >= MIN_SHIFT_PROBABILITY) {
                        double y = origin.y(part.line().place(), name.harmonic());
                        double weight = part.probability()
                                * part.precision()
                                / part.line().copies();
                        entries.add(
                                new JointFit.Entry(ion, y, weight / (steps[ion] * steps[ion]), sigma * gains[ion], 0));
                    }
                }
                joint.add(entries);
            }
        }
        IntStream.range(0, ys.length)
                .forEach(ion -> joint.widen(ion, rising.get(ion).inflation()));
        return joint;
    }
}
