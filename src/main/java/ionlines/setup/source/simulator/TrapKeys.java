package ionlines.setup.source.simulator;

import static ionlines.config.ValueType.quantity;

import ionlines.config.Effect;
import ionlines.config.Key;
import ionlines.config.KeyGroup;

/** The keys of the simulated trap. */
final class TrapKeys {
    static final KeyGroup GROUP = new KeyGroup("Simulated trap", Effect.GAP);

    static final Key<Double> SHOT_PERIOD = GROUP.key(
            "simulation.shot-period",
            quantity("s", 1e-6, 1e6),
            "0.5 s",
            "The time between a trap's shots under `run`. `simulate` writes them without pauses.");
    static final Key<Double> BUNCH = GROUP.key(
            "simulation.bunch.width",
            quantity("", 1e-4, 0.2),
            "0.02",
            "The full width of a pulse at first, in periods.");
    static final Key<Double> DIFFUSION = GROUP.key(
            "simulation.bunch.diffusion", quantity("", 0, 1e-3), "0", "What each turn adds to that width, in periods.");
    static final Key<Double> ION_AMPLITUDE = GROUP.key(
            "simulation.ion.NAME.amplitude",
            quantity("", 0, 1e6),
            "0.1",
            "In a trap, the first height of its oscillation or pulses, in full scale.");
    static final Key<Double> ION_PHASE = GROUP.key(
            "simulation.ion.NAME.phase",
            quantity("rad", -7, 7),
            "0",
            "The phase of its oscillation, in transient mode.");

    private TrapKeys() {}
}
