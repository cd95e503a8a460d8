package ionlines.station;

import static ionlines.config.ValueType.choice;
import static ionlines.config.ValueType.flag;
import static ionlines.config.ValueType.quantity;

import ionlines.analysis.MassScale;
import ionlines.comb.Comb;
import ionlines.config.Configuration;
import ionlines.config.Key;
import ionlines.config.ValueType;
import ionlines.text.Words;
import java.util.List;

/** The settings of the trap modes. */
final class TrapKeys {
    private static final KeyList DECLARED = new KeyList();
    private static final ValueType<Double> MASS = quantity("", 1e-9, 1e12);
    private static final ValueType<Double> FREQUENCY = quantity("Hz", 1e-9, 1e12);
    private static final ValueType<MassScale.Reference> REFERENCE = new ValueType<>(
            "MASS at FREQUENCY",
            entry -> {
                String[] halves = entry.value().split("\\s+at\\s+|@", -1);
                if (halves.length != 2) {
                    throw new IllegalArgumentException("is not a list of masses and frequencies");
                }
                return new MassScale.Reference(
                        MASS.parser().apply(entry.with(halves[0])),
                        FREQUENCY.parser().apply(entry.with(halves[1])));
            },
            reference -> Words.number(reference.massToCharge(), 15) + " at " + Words.number(reference.frequencyHz())
                    + " Hz");

    static final Key<Double> GAMMA = DECLARED.key(
            "comb.gamma",
            quantity("", -10, 10),
            "0.25",
            "γ: the periods from the shot's first sample to the bunch's first pass of the trap's centre.");
    static final Key<List<Double>> OFFSETS = DECLARED.key(
            "comb.offsets",
            quantity("", -0.25, 0.25).list(64),
            "0",
            "For each channel, c: the periods from the trap's centre to its pickup.");
    static final Key<Double> START = DECLARED.key(
            "comb.start", quantity("", 0, 0.95), "0.1", "The share of the shot that is left out at its beginning.");
    static final Key<Double> TOOTH = DECLARED.key(
            "comb.tooth-width",
            quantity("", 0, 0.1),
            "0.004",
            "In periods, and so in proportion to 1/f. Wider teeth average more noise, and cost resolution once they near the pulses' width.");
    static final Key<String> WEIGHTING = DECLARED.key(
            "comb.weighting",
            choice(List.of("uniform", "linear")),
            "uniform",
            "`linear` weights teeth by their time, for up to a third more resolving power.");
    static final Key<Boolean> DISCRIMINATOR = DECLARED.key(
            "comb.discriminator",
            flag(),
            "true",
            "Whether to look only where the FFT shows the first two harmonics. `false` is slower and finds weaker bunches.");

    static final Key<List<MassScale.Reference>> REFERENCES = DECLARED.key(
            "mass.references",
            REFERENCE.list(100),
            "",
            "Lines of known mass to charge, such as `131.904 at 100 kHz`. With them, every line gets a mass to charge.");
    static final Key<String> LAW = DECLARED.key(
            "mass.law",
            choice(List.of("electrostatic", "icr", "icr-two-terms")),
            "",
            "A/f², A/f, or A/f + B/f². Unset: `electrostatic` in comb mode, `icr` in transient mode.");
    static final Key<Double> TOLERANCE = DECLARED.key(
            "mass.tolerance",
            quantity("", 1e-9, 0.1),
            "100 ppm",
            "The strongest line this close to a reference's frequency is taken for it.");

    static final Key<Double> SHOT_PERIOD = DECLARED.key(
            "simulation.shot-period",
            quantity("s", 1e-6, 1e6),
            "0.5 s",
            "The time between a trap's shots under `run`. `simulate` writes them without pauses.");
    static final Key<Double> BUNCH = DECLARED.key(
            "simulation.bunch.width",
            quantity("", 1e-4, 0.2),
            "0.02",
            "The full width of a pulse at first, in periods.");
    static final Key<Double> DIFFUSION = DECLARED.key(
            "simulation.bunch.diffusion", quantity("", 0, 1e-3), "0", "What each turn adds to that width, in periods.");
    static final Key<Double> ION_AMPLITUDE = DECLARED.key(
            "simulation.ion.NAME.amplitude",
            quantity("", 0, 1e6),
            "0.1",
            "In a trap, the first height of its oscillation or pulses, in full scale.");
    static final Key<Double> ION_PHASE = DECLARED.key(
            "simulation.ion.NAME.phase",
            quantity("rad", -7, 7),
            "0",
            "The phase of its oscillation, in transient mode.");

    private TrapKeys() {}

    static List<Key<?>> all() {
        return DECLARED.all();
    }

    static Comb comb(Configuration config) {
        return new Comb(
                config.get(GAMMA),
                config.get(OFFSETS),
                config.get(START),
                config.get(TOOTH),
                config.get(WEIGHTING).equals("linear"));
    }
}
