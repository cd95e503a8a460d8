package ionlines.setup.keys;

import static ionlines.config.ValueType.choice;
import static ionlines.config.ValueType.flag;
import static ionlines.config.ValueType.quantity;
import static ionlines.config.ValueType.whole;

import ionlines.analysis.MassScale;
import ionlines.config.Effect;
import ionlines.config.Key;
import ionlines.config.KeyGroup;
import ionlines.config.ValueType;
import ionlines.text.Words;
import java.util.List;

/** The keys of both trap modes: shots, and the masses of their lines. */
public final class ShotKeys {
    public static final KeyGroup GROUP =
            new KeyGroup("Shots and masses in a trap", config -> Mode.of(config) != Mode.SCHOTTKY);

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

    public static final Key<Long> LENGTH = GROUP.key(
            "shot.length", whole(2, 1 << 24), "", "Samples per shot. Unset: a recording is one shot.", Effect.GAP);
    public static final Key<Long> AVERAGES = GROUP.key(
            "shot.averages", whole(1, 100_000_000), "1", "Shots that are averaged, sample by sample, for one list.");
    public static final Key<Boolean> FIND_SINGLE_IONS = GROUP.key(
            "shot.find-single-ions",
            flag(),
            "true",
            "Whether transient mode first follows [ions that drift far, jump or are lost](traps.md#single-ions), and fits no decay where there is none.");
    public static final Key<Boolean> FIND_OVERTONES = GROUP.key(
            "shot.find-overtones",
            flag(),
            "true",
            "Whether the harmonics of such an ion are flagged `overtone`, and help to measure it. If not, they count as ions.");
    public static final Key<List<MassScale.Reference>> REFERENCES = GROUP.key(
            "mass.references",
            REFERENCE.list(100),
            "",
            "Lines of known mass to charge, such as `131.904 at 100 kHz`. With them, every line gets a mass to charge.");
    public static final Key<List<Double>> CONSTANTS = GROUP.key(
            "mass.constants",
            quantity("", -1e30, 1e30).list(2),
            "",
            "A, or A and B, of `mass.law`, with f in hertz. They stand in for `mass.references`, so a shot needs no reference in it.");
    public static final Key<Double> UNIT_AMPLITUDE = GROUP.key(
            "mass.unit-amplitude",
            quantity("", 1e-30, 1e12),
            "",
            "The `amplitude` that one elementary charge gives, in volts or full scale. With it, every ion gets a `charge` and a `mass_u`.");
    public static final Key<String> LAW = GROUP.key(
            "mass.law",
            choice(List.of("electrostatic", "icr", "icr-two-terms")),
            "",
            "A/f², A/f, or A/f + B/f². Unset: `electrostatic` in comb mode or with `mass.unit-amplitude`, and else `icr`.");
    public static final Key<Double> TOLERANCE = GROUP.key(
            "mass.tolerance",
            quantity("", 1e-9, 0.1),
            "100 ppm",
            "The strongest line this close to a reference's frequency is taken for it.");

    private ShotKeys() {}
}
