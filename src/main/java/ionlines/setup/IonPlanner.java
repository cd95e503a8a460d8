package ionlines.setup;

import ionlines.config.Configuration;
import ionlines.config.Entry;
import ionlines.config.Key;
import ionlines.ions.Candidates;
import ionlines.ions.Identifier;
import ionlines.ions.Ion;
import ionlines.ions.MassMeasurement;
import ionlines.ions.MassTables;
import ionlines.ions.Nuclide;
import ionlines.ions.RingLaw;
import ionlines.model.InputException;
import ionlines.model.Line;
import ionlines.model.LineList;
import ionlines.setup.keys.IonKeys;
import ionlines.text.Throttle;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** Builds the identification of ions from its keys. Problems go to the configuration. */
public final class IonPlanner {
    private IonPlanner() {}

    /** Returns what names the lines of stored lists, for which a reference must be set. */
    public static UnaryOperator<LineList> requiredNaming(Configuration config) {
        config.require(IonKeys.REFERENCE, "to identify ions; give the settings with -c FILE");
        return naming(config);
    }

    /** Returns nothing only if it has noted a problem. */
    public static Optional<MassMeasurement> measurement(Configuration config) {
        config.require(IonKeys.REFERENCE, "to measure masses; give the settings with -c FILE");
        return identifier(config).map(MassMeasurement::new);
    }

    /** Returns nothing if no ions are asked for, or if it has noted a problem. */
    private static Optional<Identifier> identifier(Configuration config) {
        if (config.find(IonKeys.REFERENCE).isEmpty()) {
            return Optional.empty();
        }
        config.require(IonKeys.REFERENCE_HZ, "to find the line of ions.reference");
        config.require(IonKeys.REFERENCE_HARMONIC, "for the revolution frequency of ions.reference");
        Optional<RingLaw> law = config.find(IonKeys.TRANSITION_GAMMA).map(RingLaw.Cooled::new);
        if (law.isEmpty()) {
            config.require(IonKeys.CIRCUMFERENCE, "to identify ions; for a cooled beam, set ring.transition-gamma");
            law = config.find(IonKeys.CIRCUMFERENCE).map(RingLaw.Isochronous::new);
        }
        Key<?> reading = IonKeys.CANDIDATES;
        try {
            MassTables tables = new MassTables(
                    config.find(IonKeys.MASSES), config.find(IonKeys.ISOMERS), config.find(IonKeys.BINDING));
            Candidates candidates = new Candidates(tables);
            add(config, IonKeys.CANDIDATES, candidates);
            reading = IonKeys.REFERENCE;
            Ion reference = candidates.named(config.get(IonKeys.REFERENCE));
            reading = IonKeys.UNKNOWN;
            Candidates unknown = new Candidates(tables);
            add(config, IonKeys.UNKNOWN, unknown);
            Map<String, Ion> ions = withUnknown(candidates.all(), unknown.all());
            return law.flatMap(known -> identifier(
                    config, known, List.copyOf(ions.values()), ions.getOrDefault(reference.name(), reference)));
        } catch (IllegalArgumentException e) {
            config.problem(reading, String.valueOf(e.getMessage()));
        } catch (InputException e) {
            config.problem(e);
        }
        return Optional.empty();
    }

    private static void add(Configuration config, Key<Entry> key, Candidates ions) {
        config.find(key).ifPresent(entry -> ions.add(entry.value().split("\\s#", 2)[0], entry.folder()));
    }

    /** Returns the ions of both lists by name. A nuclide that is unknown is so in every charge state. */
    private static Map<String, Ion> withUnknown(List<Ion> candidates, List<Ion> unknown) {
        Set<Nuclide> nuclides = unknown.stream().map(Ion::nuclide).collect(Collectors.toSet());
        Map<String, Ion> ions = new LinkedHashMap<>();
        Stream.concat(candidates.stream(), unknown.stream())
                .forEach(ion -> ions.put(ion.name(), nuclides.contains(ion.nuclide()) ? ion.asUnknown() : ion));
        return ions;
    }

    private static Optional<Identifier> identifier(Configuration config, RingLaw law, List<Ion> ions, Ion reference) {
        if (config.find(IonKeys.REFERENCE_HZ).isEmpty()
                || config.find(IonKeys.REFERENCE_HARMONIC).isEmpty()) {
            return Optional.empty();
        }
        double hertz = config.get(IonKeys.REFERENCE_HZ);
        long harmonic = config.get(IonKeys.REFERENCE_HARMONIC);
        if (law.slope(hertz / (double) harmonic) >= 0) {
            config.problem(
                    IonKeys.REFERENCE_HARMONIC, "makes the ion faster than light; check it, and ring.circumference");
        }
        return Optional.of(new Identifier(
                ions,
                reference,
                hertz,
                harmonic,
                config.get(IonKeys.REFERENCE_WINDOW),
                law,
                config.find(IonKeys.TOLERANCE).map(OptionalDouble::of).orElse(OptionalDouble.empty()),
                config.get(IonKeys.MASS_WINDOW)));
    }

    /** Returns what names the lines of each list, and warns now and then if it cannot. */
    static UnaryOperator<LineList> naming(Configuration config) {
        Optional<Identifier> identifier = identifier(config);
        Throttle log = new Throttle();
        return list -> {
            Optional<List<Line>> named = identifier.flatMap(known -> known.identify(list.lines(), doubt -> {
                if (log.allows()) {
                    LoggerFactory.getLogger(IonPlanner.class).warn("List {} {}", list.seq(), doubt);
                }
            }));
            return list.with(
                    named.orElseGet(
                            () -> list.lines().stream().map(Line::unnamed).toList()),
                    list.events());
        };
    }
}
