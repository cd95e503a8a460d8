package ionlines.setup.source.simulator;

import ionlines.comb.Comb;
import ionlines.config.Configuration;
import ionlines.setup.keys.CombKeys;
import ionlines.setup.keys.Mode;
import ionlines.simulation.SimulatedSource;
import ionlines.simulation.TrapSettings;
import ionlines.simulation.TrapSimulator;
import ionlines.simulation.TrappedIons;
import java.util.stream.IntStream;

/** Builds the simulated trap from its keys. Problems go to the configuration. */
final class TrapPlanner {
    private final Configuration config;
    private final Simulation simulation;
    private final double rateHz;

    TrapPlanner(Configuration config, Simulation simulation) {
        this.config = config;
        this.simulation = simulation;
        rateHz = simulation.rateHz();
    }

    SimulatedSource trap(int length, boolean pauses) {
        Comb comb = CombKeys.comb(config);
        int pickups = Mode.of(config) == Mode.COMB ? comb.offsets().size() : 0;
        for (String name : simulation.ions()) {
            if (config.get(SimulationKeys.ION_REVOLUTION.labelled(name)) >= rateHz / 2) {
                config.problem(
                        SimulationKeys.ION_REVOLUTION.labelled(name),
                        "is beyond half the sample rate; raise source.sample-rate");
            }
        }
        return new TrapSimulator(new TrapSettings(
                rateHz,
                length,
                Math.max(length, pauses ? Math.round(config.get(TrapKeys.SHOT_PERIOD) * rateHz) : 0),
                simulation.samples(),
                simulation.paced(),
                config.get(SimulationKeys.SEED),
                config.get(SimulationKeys.NOISE),
                config.get(SimulationKeys.ADC_BITS).intValue(),
                IntStream.range(0, pickups)
                        .mapToObj(c -> new double[] {comb.toothPhase(c, 0), comb.toothPhase(c, 1)})
                        .toList(),
                config.get(TrapKeys.BUNCH),
                config.get(TrapKeys.DIFFUSION),
                simulation.ions().stream()
                        .map(name -> new TrapSettings.Ion(
                                name,
                                config.get(SimulationKeys.ION_REVOLUTION.labelled(name)),
                                config.get(TrapKeys.ION_AMPLITUDE.labelled(name)),
                                config.get(TrapKeys.ION_PHASE.labelled(name)),
                                Math.log(2) / Simulation.halfLifeS(config, name)))
                        .toList(),
                config.find(TrapKeys.SINGLE_IONS).map(this::single)));
    }

    private TrappedIons single(double meanCount) {
        if (Mode.of(config) == Mode.COMB) {
            config.problem(TrapKeys.SINGLE_IONS, "comb mode has bunches; remove it, or set analysis.mode = transient");
        }
        return new TrappedIons(
                meanCount,
                config.get(TrapKeys.CHARGE_SPREAD),
                config.get(TrapKeys.DRIFT),
                1 / config.find(TrapKeys.JUMP_TIME).orElse(Double.POSITIVE_INFINITY),
                config.get(TrapKeys.JUMP),
                1 / config.find(TrapKeys.LOSS_TIME).orElse(Double.POSITIVE_INFINITY),
                config.find(TrapKeys.DUTY).orElse(0.0));
    }
}
