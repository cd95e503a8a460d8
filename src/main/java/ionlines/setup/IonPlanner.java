package ionlines.setup;

import ionlines.config.Configuration;
import ionlines.config.Entry;
import ionlines.config.Key;
import ionlines.ions.Candidates;
import ionlines.ions.Expectations;
import ionlines.ions.Identifier;
import ionlines.ions.Ion;
import ionlines.ions.MassTables;
import ionlines.ions.Names;
import ionlines.ions.Nuclide;
import ionlines.ions.RingLaw;
import ionlines.ions.Scale;
import ionlines.masses.BeamTime;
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

    /** Returns what names the lines of stored lists, for which a scale must be set. */
    public static UnaryOperator<LineList> requiredNaming(Configuration config) {
        requireScale(config, "to identify ions");
        return naming(config);
    }

    /** Returns nothing only if it has noted a problem. */
    public static Optional<BeamTime> beamTime(Configuration config) {
        requireScale(config, "to name the ions");
        return identifier(config).map(BeamTime::new);
    }

    public static OptionalDouble circumferenceM(Configuration config) {
        return config.find(IonKeys.CIRCUMFERENCE).map(OptionalDouble::of).orElse(OptionalDouble.empty());
    }

    private static void requireScale(Configuration config, String purpose) {
        if (!IonKeys.hasScale(config)) {
            config.require(
                    IonKeys.REFERENCE,
                    purpose + ", or else ring.rigidity or ring.energy; give the settings with -c FILE");
        }
    }

    /** Tells whether the scale is the rigidity, which holds in an isochronous ring whatever γt is said to be. */
    private static boolean byRigidity(Configuration config) {
        return config.find(IonKeys.REFERENCE).isEmpty()
                && config.find(IonKeys.RIGIDITY).isPresent()
                && (config.find(IonKeys.ENERGY).isEmpty()
                        || config.find(IonKeys.TRANSITION_GAMMA).isEmpty());
    }

    private static Optional<RingLaw> law(Configuration config) {
        if (config.find(IonKeys.REFERENCE).isPresent()) {
            config.require(IonKeys.REFERENCE_HZ, "to find the line of ions.reference");
            config.require(IonKeys.REFERENCE_HARMONIC, "for the revolution frequency of ions.reference");
            if (config.find(IonKeys.TRANSITION_GAMMA).isPresent()) {
                return config.find(IonKeys.TRANSITION_GAMMA).map(RingLaw.Cooled::new);
            }
            config.require(IonKeys.CIRCUMFERENCE, "to identify ions; for a cooled beam, set ring.transition-gamma");
            return config.find(IonKeys.CIRCUMFERENCE).map(RingLaw.Isochronous::new);
        }
        config.require(IonKeys.CANDIDATES, "to find the scale without a reference line");
        config.require(IonKeys.CIRCUMFERENCE, "to turn ring.rigidity or ring.energy into a frequency");
        if (byRigidity(config)) {
            return config.find(IonKeys.CIRCUMFERENCE).map(RingLaw.Isochronous::new);
        }
        config.require(IonKeys.TRANSITION_GAMMA, "with ring.energy; for an isochronous ring, set ring.rigidity");
        return config.find(IonKeys.TRANSITION_GAMMA).map(RingLaw.Cooled::new);
    }

    /** Returns nothing if no ions are asked for, or if it has noted a problem. */
    private static Optional<Identifier> identifier(Configuration config) {
        if (!IonKeys.hasScale(config)) {
            return Optional.empty();
        }
        Optional<RingLaw> law = law(config);
        Key<?> reading = IonKeys.CANDIDATES;
        try {
            MassTables tables = new MassTables(
                    config.find(IonKeys.MASSES), config.find(IonKeys.ISOMERS), config.find(IonKeys.BINDING));
            Candidates candidates = new Candidates(tables);
            add(config, IonKeys.CANDIDATES, candidates);
            reading = IonKeys.REFERENCE;
            Optional<Ion> reference = config.find(IonKeys.REFERENCE).map(candidates::named);
            reading = IonKeys.UNKNOWN;
            Candidates unknown = new Candidates(tables);
            add(config, IonKeys.UNKNOWN, unknown);
            Map<String, Ion> ions = withUnknown(candidates.all(), unknown.all());
            if (ions.isEmpty() && config.find(IonKeys.CANDIDATES).isPresent()) {
                config.problem(IonKeys.CANDIDATES, "names no ion; give names, ranges or files");
            }
            OptionalDouble tolerance =
                    config.find(IonKeys.TOLERANCE).map(OptionalDouble::of).orElse(OptionalDouble.empty());
            return law.filter(known -> !ions.isEmpty())
                    .flatMap(known -> (reference.isPresent()
                                    ? reference(
                                            config,
                                            known,
                                            ions.getOrDefault(reference.get().name(), reference.get()))
                                    : ringScale(config))
                            .map(scale -> new Identifier(
                                    List.copyOf(ions.values()),
                                    scale,
                                    known,
                                    tolerance,
                                    config.get(IonKeys.MASS_WINDOW))));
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

    private static Optional<Scale> ringScale(Configuration config) {
        double window = config.get(IonKeys.WINDOW);
        return config.find(IonKeys.CIRCUMFERENCE)
                .map(circumferenceM -> byRigidity(config)
                        ? new Scale.Rigidity(config.get(IonKeys.RIGIDITY), circumferenceM, window)
                        : new Scale.Energy(config.get(IonKeys.ENERGY), circumferenceM, window));
    }

    private static Optional<Scale> reference(Configuration config, RingLaw law, Ion ion) {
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
        return Optional.of(new Scale.Reference(ion, hertz, harmonic, config.get(IonKeys.REFERENCE_WINDOW)));
    }

    /** Returns what names the lines of each list, and warns now and then if it cannot. */
    static UnaryOperator<LineList> naming(Configuration config) {
        Optional<Identifier> identifier = identifier(config);
        if (!IonKeys.hasScale(config)
                && (config.find(IonKeys.CANDIDATES).isPresent()
                        || config.find(IonKeys.UNKNOWN).isPresent())) {
            LoggerFactory.getLogger(IonPlanner.class)
                    .warn("There are candidates, but no line will be named. Set ions.reference with its frequency and"
                            + " harmonic, or else ring.rigidity or ring.energy.");
        }
        Throttle log = new Throttle();
        Optional<Expectations> expectations = identifier.map(Expectations::new);
        return list -> {
            Optional<Names> names = identifier.flatMap(known -> known.names(list.lines()));
            Optional<List<Line>> named = identifier.flatMap(known -> known.labelled(list.lines(), names, doubt -> {
                if (log.allows()) {
                    LoggerFactory.getLogger(IonPlanner.class).warn("List {} {}", list.seq(), doubt);
                }
            }));
            return list.with(
                            named.orElseGet(() ->
                                    list.lines().stream().map(Line::unnamed).toList()),
                            list.events())
                    .expecting(expectations.map(all -> names.map(all::of).orElse(all.bySettings())));
        };
    }
}
