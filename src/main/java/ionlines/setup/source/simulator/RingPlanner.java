package ionlines.setup.source.simulator;

import ionlines.config.Configuration;
import ionlines.setup.keys.SourceKeys;
import ionlines.simulation.Drift;
import ionlines.simulation.Faults;
import ionlines.simulation.Fragments;
import ionlines.simulation.Injections;
import ionlines.simulation.SimulatedSource;
import ionlines.simulation.SimulationSettings;
import ionlines.simulation.Simulator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Builds the simulated ring from its keys. Problems go to the configuration. */
final class RingPlanner {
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
        double slip = config.get(RingKeys.SLIP);
        return new SimulationSettings.Ion(
                name,
                config.get(SimulationKeys.ION_REVOLUTION.labelled(name)),
                config.get(RingKeys.ION_CHARGE.labelled(name)).intValue(),
                config.get(RingKeys.ION_COUNT.labelled(name)),
                Math.abs(slip) * config.get(RingKeys.ION_SPREAD.labelled(name)),
                Simulation.halfLifeS(config, name),
                config.get(RingKeys.ION_TAIL_SHARE.labelled(name)),
                config.get(RingKeys.ION_TAIL_LENGTH.labelled(name)));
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
        for (String name : simulation.ions()) {
            config.find(RingKeys.ION_DAUGHTER.labelled(name)).ifPresent(shift -> daughters.put(name, shift));
        }
        return new Drift(
                config.get(RingKeys.WANDER),
                config.get(RingKeys.WANDER_TIME),
                config.get(RingKeys.RAMP),
                config.get(RingKeys.COOLING_OFFSET),
                config.get(RingKeys.COOLING_TIME),
                daughters,
                config.get(RingKeys.RECOIL));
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
