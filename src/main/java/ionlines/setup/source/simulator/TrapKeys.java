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
    static final Key<Double> SINGLE_IONS = GROUP.key(
            "simulation.trap.ions",
            quantity("", 0, 1000),
            "",
            "The mean number of [single ions](traps.md#single-ions) in a shot, drawn evenly from the species. Unset: each species is a cloud.");
    static final Key<Double> CHARGE_SPREAD = GROUP.key(
            "simulation.trap.charge-spread",
            quantity("", 0, 0.5),
            "5 %",
            "The scatter of their charges within a species. The amplitude goes with the charge, and the frequency with its root.");
    static final Key<Double> DRIFT = GROUP.key(
            "simulation.trap.drift",
            quantity("", -1e9, 1e9),
            "0",
            "Their mean drift in hertz per second. Each has half to one and a half times that.");
    static final Key<Double> JUMP_TIME = GROUP.key(
            "simulation.trap.time-to-jump",
            quantity("s", 1e-9, 1e9),
            "",
            "The mean time until an ion's frequency jumps, which it does once at most. Unset: never.");
    static final Key<Double> JUMP = GROUP.key(
            "simulation.trap.jump",
            quantity("Hz", 0, 1e9),
            "100 Hz",
            "The largest jump, up or down. The least is a tenth of it.");
    static final Key<Double> LOSS_TIME = GROUP.key(
            "simulation.trap.time-to-loss",
            quantity("s", 1e-9, 1e9),
            "",
            "The mean time until an ion is lost. Unset: never.");
    static final Key<Double> DUTY = GROUP.key(
            "simulation.trap.duty",
            quantity("", 0.05, 0.95),
            "",
            "The share of a period that an ion spends in the pickup, which gives it overtones. Unset: a pure cosine.");

    private TrapKeys() {}
}
