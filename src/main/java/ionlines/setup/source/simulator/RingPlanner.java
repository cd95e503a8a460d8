package ionlines.setup.source.simulator;

import ionlines.config.Configuration;
import ionlines.config.Key;
import ionlines.setup.keys.IonKeys;
import ionlines.setup.keys.SourceKeys;
import ionlines.simulation.Drift;
import ionlines.simulation.Faults;
import ionlines.simulation.Feeding;
import ionlines.simulation.Fragments;
import ionlines.simulation.Injections;
import ionlines.simulation.SimulatedSource;
import ionlines.simulation.SimulationSettings;
import ionlines.simulation.Simulator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Builds the simulated ring from its keys. Problems go to the configuration. */
final class RingPlanner {
    private static final double LIGHT_M_PER_S = 299_792_458;

    private final Configuration config;
    private final Simulation simulation;
    private final double rateHz;

    RingPlanner(Configuration config, Simulation simulation) {
        this.config = config;
        this.simulation = simulation;
        rateHz = simulation.rateHz();
    }

    SimulatedSource ring() {
        double centerHz = config.find(SourceKeys.CENTER).orElse(0.0);
        double resonatorHz = config.find(RingKeys.RESONATOR).orElse(centerHz);
        // A resonance outside the sampled band would fold into it; such a resonator adds no noise here.
        boolean inBand = Math.abs(resonatorHz - centerHz) <= rateHz / 2;
        SimulationSettings settings = new SimulationSettings(
                rateHz,
                centerHz,
                SourceKeys.optional(config, SourceKeys.BANDWIDTH),
                simulation.samples(),
                simulation.paced(),
                config.get(SimulationKeys.SEED),
                config.get(RingKeys.CHARGE_POWER),
                config.get(SimulationKeys.NOISE),
                resonatorHz,
                config.find(RingKeys.RESONATOR_WIDTH).orElse(rateHz / 5),
                inBand ? config.get(RingKeys.RESONATOR_HEIGHT) : 0,
                config.get(SimulationKeys.ADC_BITS).intValue(),
                Stream.concat(simulation.ions().stream().map(this::ion), fragments().stream())
                        .toList(),
                faults(),
                drift());
        return config.find(RingKeys.INJECTION_PERIOD)
                .<SimulatedSource>map(periodS -> new Injections(
                        settings, Math.max(1, Math.round(periodS * rateHz)), config.get(RingKeys.INJECTION_JITTER)))
                .orElseGet(() -> new Simulator(settings));
    }

    private SimulationSettings.Ion ion(String name) {
        boolean single = config.get(RingKeys.SINGLE_IONS);
        double count = config.get(RingKeys.ION_COUNT.labelled(name));
        if (!single && count != Math.rint(count)) {
            config.problem(
                    RingKeys.ION_COUNT.labelled(name), "is not whole; for a mean number, set simulation.single-ions");
        }
        return new SimulationSettings.Ion(
                name,
                config.get(SimulationKeys.ION_REVOLUTION.labelled(name)),
                config.get(RingKeys.ION_CHARGE.labelled(name)).intValue(),
                count,
                Math.hypot(
                        slipFactor(name) * config.get(RingKeys.ION_SPREAD.labelled(name)),
                        config.get(RingKeys.SPREAD_FLOOR)),
                Simulation.halfLifeS(config, name),
                config.get(RingKeys.ION_TAIL_SHARE.labelled(name)),
                config.get(RingKeys.ION_TAIL_LENGTH.labelled(name)),
                single);
    }

    private double slipFactor(String name) {
        Optional<Double> transition = config.find(RingKeys.TRANSITION_GAMMA);
        if (transition.isEmpty()) {
            return config.get(RingKeys.SLIP);
        }
        config.require(IonKeys.CIRCUMFERENCE, "for simulation.transition-gamma");
        Key<Double> revolution = SimulationKeys.ION_REVOLUTION.labelled(name);
        double beta =
                config.get(revolution) * config.find(IonKeys.CIRCUMFERENCE).orElse(0.0) / LIGHT_M_PER_S;
        if (beta >= 1) {
            config.problem(revolution, "is faster than light on an orbit of ring.circumference; lower one of the two");
        }
        return 1 - beta * beta - 1 / (transition.get() * transition.get());
    }

    private List<SimulationSettings.Ion> fragments() {
        int species = config.get(RingKeys.FRAGMENTS).intValue();
        if (species > 0) {
            config.require(RingKeys.FRAGMENTS_REVOLUTION, "to simulate fragments");
        }
        return config.find(RingKeys.FRAGMENTS_REVOLUTION)
                .map(hz -> new Fragments(
                                species,
                                hz,
                                config.get(RingKeys.FRAGMENTS_RANGE),
                                config.get(RingKeys.FRAGMENTS_SPREAD))
                        .ions(config.get(SimulationKeys.SEED), config.get(RingKeys.SLIP)))
                .orElse(List.of());
    }

    private Drift drift() {
        Map<String, Double> daughters = new HashMap<>();
        Map<String, Feeding> feedings = new HashMap<>();
        for (String name : simulation.ions()) {
            config.find(RingKeys.ION_DAUGHTER.labelled(name)).ifPresent(shift -> daughters.put(name, shift));
            config.find(RingKeys.ION_PARENT.labelled(name))
                    .ifPresent(parent -> feeding(name, parent).ifPresent(fed -> feedings.put(name, fed)));
        }
        return new Drift(
                config.get(RingKeys.WANDER),
                config.get(RingKeys.WANDER_TIME),
                config.get(RingKeys.RAMP),
                config.get(RingKeys.COOLING_OFFSET),
                config.get(RingKeys.COOLING_TIME),
                daughters,
                config.get(RingKeys.RECOIL),
                feedings);
    }

    private Optional<Feeding> feeding(String name, String parent) {
        Key<String> key = RingKeys.ION_PARENT.labelled(name);
        if (parent.equals(name) || !simulation.ions().contains(parent)) {
            config.problem(key, "is no other simulated species; give the NAME in that one's keys");
            return Optional.empty();
        }
        if (config.get(RingKeys.SINGLE_IONS)) {
            config.problem(key, "single ions have daughters by their daughter-shift; remove this key");
        }
        double halfLifeS = Simulation.halfLifeS(config, parent);
        double parents =
                config.get(RingKeys.ION_COUNT.labelled(parent)) / config.get(RingKeys.ION_COUNT.labelled(name));
        return Optional.of(new Feeding(
                config.get(RingKeys.ION_BRANCH.labelled(name)) * parents * Math.log(2) / halfLifeS, halfLifeS));
    }

    private Faults faults() {
        return new Faults(
                config.find(RingKeys.SHELVES).orElse(List.of()),
                config.get(RingKeys.SHELF_GAIN),
                config.get(RingKeys.RIPPLE_DEPTH),
                config.get(RingKeys.RIPPLE_DEPTH) > 0
                        ? config.find(RingKeys.RIPPLE_PERIOD).orElse(rateHz / 30)
                        : Double.POSITIVE_INFINITY,
                config.get(RingKeys.PULSE_RATE),
                config.get(RingKeys.PULSE_HEIGHT),
                config.get(RingKeys.PULSE_LENGTH),
                config.get(RingKeys.OFFSET),
                config.get(RingKeys.MIRROR));
    }
}
