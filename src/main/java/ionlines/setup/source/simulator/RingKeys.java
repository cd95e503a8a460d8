package ionlines.setup.source.simulator;

import static ionlines.config.ValueType.flag;
import static ionlines.config.ValueType.quantity;
import static ionlines.config.ValueType.whole;

import ionlines.config.Effect;
import ionlines.config.Key;
import ionlines.config.KeyGroup;
import ionlines.config.ValueType;
import ionlines.model.Band;
import java.util.List;

/** The keys of the simulated ring and its receiver. */
final class RingKeys {
    static final KeyGroup GROUP = new KeyGroup("Simulated ring", Effect.GAP);

    static final Key<Double> RESONATOR = GROUP.key(
            "simulation.resonator.frequency", ValueType.FREQUENCY, "", "The resonance. Unset: the source's centre.");
    static final Key<Double> RESONATOR_WIDTH = GROUP.key(
            "simulation.resonator.width",
            ValueType.WIDTH,
            "",
            "Its full width at half power. Unset: a fifth of the sample rate.");
    static final Key<Double> RESONATOR_HEIGHT = GROUP.key(
            "simulation.resonator.height",
            quantity("", 0, 1e6),
            "10",
            "Its noise density on resonance, over the amplifier's.");
    static final Key<Double> INJECTION_PERIOD = GROUP.key(
            "simulation.injection.period",
            quantity("s", 0.01, 1e6),
            "",
            "The time between injections, each of which has a trigger and fills the ring anew. Unset: one filling.");
    static final Key<Double> INJECTION_JITTER = GROUP.key(
            "simulation.injection.jitter",
            quantity("", 0, 1e-3),
            "0",
            "The relative rms amount by which the magnets move all lines from one injection to the next.");
    static final Key<Double> SLIP = GROUP.key(
            "simulation.slip-factor",
            quantity("", -1, 1),
            "0.1",
            "The ring's η: relative spread of frequency over that of momentum.");
    static final Key<Double> TRANSITION_GAMMA = GROUP.key(
            "simulation.transition-gamma",
            quantity("", 0.1, 1000),
            "",
            "Gives each named species its own η, 1/γ² − 1/γt², with γ from its revolution frequency and `ring.circumference`.");
    static final Key<Double> SPREAD_FLOOR = GROUP.key(
            "simulation.spread-floor",
            quantity("", 0, 1e-2),
            "0",
            "The relative rms spread of frequency that a named species keeps where η is zero; about 0.26 ppm in the ESR.");
    static final Key<Boolean> SINGLE_IONS = GROUP.key(
            "simulation.single-ions",
            flag(),
            "false",
            "Whether each filling has a Poisson number of each named species, each ion a tone with its own momentum.");
    static final Key<Double> CHARGE_POWER = GROUP.key(
            "simulation.charge-power",
            quantity("", 1e-40, 1e6),
            "1e-10",
            "The power, in full scale², that one elementary charge gives at a harmonic on resonance.");
    static final Key<Long> ION_CHARGE =
            GROUP.key("simulation.ion.NAME.charge", whole(1, 200), "1", "Its charge state.");
    static final Key<Double> ION_COUNT = GROUP.key(
            "simulation.ion.NAME.count",
            quantity("", 1e-6, 1e15),
            "1",
            "How many are stored at first. One ion gives a tone. With `simulation.single-ions` it is the mean, and need not be whole.");
    static final Key<Double> ION_SPREAD = GROUP.key(
            "simulation.ion.NAME.momentum-spread",
            quantity("", 0, 0.1),
            "0",
            "Their relative rms momentum spread; 0 gives a tone.");
    static final Key<Double> ION_TAIL_SHARE = GROUP.key(
            "simulation.ion.NAME.tail-share",
            quantity("", 0, 1),
            "0",
            "The share of them that lie in a tail beside the line's core.");
    static final Key<Double> ION_TAIL_LENGTH = GROUP.key(
            "simulation.ion.NAME.tail-length",
            quantity("", -0.01, 0.01),
            "-5 ppm",
            "The relative change of frequency over which that tail falls by a factor of e; negative for a tail below the core.");
    static final Key<Double> ION_DAUGHTER = GROUP.key(
            "simulation.ion.NAME.daughter-shift",
            quantity("", -0.1, 0.1),
            "",
            "How much higher the line of each decay's daughter lies, relatively. For 1000 ions at most. Unset: they are lost.");
    static final Key<String> ION_PARENT = GROUP.key(
            "simulation.ion.NAME.parent",
            ValueType.parsed("the NAME of a species", text -> text),
            "",
            "Another species, whose decay fills this one smoothly, as that of many ions does.");
    static final Key<Double> ION_BRANCH = GROUP.key(
            "simulation.ion.NAME.branch",
            quantity("", 0, 1),
            "1",
            "The share of the parent's vanishing ions that become this species.");
    static final Key<Double> RECOIL = GROUP.key(
            "simulation.recoil",
            quantity("", 0, 1e-2),
            "0",
            "How far from there a daughter may start, before it is cooled in.");
    static final Key<Double> WANDER = GROUP.key(
            "simulation.beam.wander",
            quantity("", 0, 1e-3),
            "0",
            "The rms amount by which the magnets move all lines, relative to the source's centre. It starts from zero.");
    static final Key<Double> WANDER_TIME = GROUP.key(
            "simulation.beam.wander-time", quantity("s", 1e-3, 1e6), "2 s", "The time over which that wander changes.");
    static final Key<Double> RAMP = GROUP.key(
            "simulation.beam.ramp", quantity("", -1e-2, 1e-2), "0", "A steady motion of all lines, in each second.");
    static final Key<Double> COOLING_OFFSET = GROUP.key(
            "simulation.beam.cooling-offset",
            quantity("", -1e-2, 1e-2),
            "0",
            "How far from its place the beam starts.");
    static final Key<Double> COOLING_TIME = GROUP.key(
            "simulation.beam.cooling-time",
            quantity("s", 1e-3, 1e6),
            "0.4 s",
            "The time in which the cooler pulls the beam, or a daughter, in by a factor of e.");
    static final Key<Long> FRAGMENTS = GROUP.key(
            "simulation.fragments.species",
            whole(0, 2000),
            "0",
            "Adds so many made-up species, of 3 to 5000 ions of charge 30 each.");
    static final Key<Double> FRAGMENTS_REVOLUTION = GROUP.key(
            "simulation.fragments.revolution-frequency",
            ValueType.WIDTH,
            "",
            "The one for which the ring is isochronous. A fragment's line is wider the further it lies from there.");
    static final Key<Double> FRAGMENTS_RANGE = GROUP.key(
            "simulation.fragments.range",
            quantity("", 0, 0.5),
            "2%",
            "How far their revolution frequencies lie to either side.");
    static final Key<Double> FRAGMENTS_SPREAD = GROUP.key(
            "simulation.fragments.momentum-spread",
            quantity("", 0, 0.1),
            "0.02%",
            "Their relative rms momentum spread.");
    static final Key<List<Band>> SHELVES =
            GROUP.key("simulation.shelf.bands", ValueType.bands(), "", "Ranges in which the receiver's gain differs.");
    static final Key<Double> SHELF_GAIN = GROUP.key(
            "simulation.shelf.gain", quantity("dB", -60, 60), "1 dB", "By how much. A negative gain makes a notch.");
    static final Key<Double> RIPPLE_DEPTH = GROUP.key(
            "simulation.ripple.depth", quantity("dB", 0, 20), "0 dB", "A cable's standing wave, from crest to trough.");
    static final Key<Double> RIPPLE_PERIOD = GROUP.key(
            "simulation.ripple.period", ValueType.WIDTH, "", "Its period. Unset: a thirtieth of the sample rate.");
    static final Key<Double> PULSE_RATE = GROUP.key(
            "simulation.pulse.rate", quantity("Hz", 0, 1e6), "0 Hz", "Stray pulses per second, at random times.");
    static final Key<Double> PULSE_HEIGHT =
            GROUP.key("simulation.pulse.height", quantity("", 0, 1e6), "0.8", "Their height, in full scale.");
    static final Key<Double> PULSE_LENGTH = GROUP.key(
            "simulation.pulse.length",
            quantity("s", 0, 1),
            "0 s",
            "The time in which each rings down by a factor of e, as a kicker's does; 0 for one bad sample.");
    static final Key<Double> OFFSET = GROUP.key(
            "simulation.offset",
            quantity("", -1, 1),
            "0",
            "The converter's offset, in full scale, which is a line at zero frequency.");
    static final Key<Double> MIRROR = GROUP.key(
            "simulation.mirror",
            quantity("", 0, 0.1),
            "0",
            "The power of the mixer's mirror image of each line, over the line's own.");

    private RingKeys() {}
}
