package ionlines.setup.source.simulator;

import static ionlines.config.ValueType.flag;
import static ionlines.config.ValueType.quantity;
import static ionlines.config.ValueType.whole;

import gov.aps.jca.dbr.TIME;
import ionlines.config.Effect;
import ionlines.config.Key;
import ionlines.config.KeyGroup;
import ionlines.config.ValueType;

/** The keys that the simulators of ring and trap share. */
final class SimulationKeys {
    static final KeyGroup GROUP = new KeyGroup("Simulator", Effect.GAP);

    private static final ValueType<Double> TIME = quantity("s", 1e-9, 1e9);

    static final Key<Long> SEED = GROUP.key(
            "simulation.seed",
            whole(0, Long.MAX_VALUE),
            "1",
            "The same seed gives the same samples, with the same version of Java.");
    static final Key<Boolean> PACED = GROUP.key(
            "simulation.paced", flag(), "true", "Whether `run` gets the samples in real time, as from a live source.");
    static final Key<Double> DURATION = GROUP.key(
            "simulation.duration",
            TIME,
            "",
            "When the samples end. Unset: never for `run`; for `simulate`, after `run.frames` frames, or one.");
    static final Key<Double> NOISE = GROUP.key(
            "simulation.noise-density",
            quantity("", 0, 1e6),
            "1e-11",
            "The amplifier's white noise, in full scale² per Hz.");
    static final Key<Long> ADC_BITS = GROUP.key(
            "simulation.adc-bits", whole(0, 24), "14", "The converter's resolution; 0 for neither steps nor rails.");
    static final Key<Double> ION_REVOLUTION = GROUP.key(
            "simulation.ion.NAME.revolution-frequency",
            ValueType.WIDTH,
            "",
            "Adds a species, of this revolution or oscillation frequency. NAME is any label without dots.");
    static final Key<Double> ION_HALF_LIFE = GROUP.key(
            "simulation.ion.NAME.half-life",
            TIME,
            "",
            "In the laboratory; in a trap, that of the signal's amplitude. Unset: stable.");

    private SimulationKeys() {}
}
