package ionlines.setup.keys;

import static ionlines.config.ValueType.path;
import static ionlines.config.ValueType.quantity;
import static ionlines.config.ValueType.whole;

import ionlines.config.Configuration;
import ionlines.config.Entry;
import ionlines.config.Key;
import ionlines.config.KeyGroup;
import ionlines.config.ValueType;
import java.nio.file.Path;
import java.util.stream.Stream;

/** The keys that name the ions in a ring. */
public final class IonKeys {
    public static final KeyGroup GROUP = new KeyGroup("Ions in a ring", IonKeys::hasScale);

    private static final ValueType<Double> RATIO = quantity("", 1e-9, 0.5);
    private static final ValueType<Entry> IONS =
            new ValueType<>("names, ranges and files, with commas between", entry -> entry, Entry::value);

    public static final Key<Path> MASSES =
            GROUP.key("ions.masses", path(), "", "AME2020's `mass_1.mas20`, or the table of 2016 or 2012.");
    public static final Key<Path> ISOMERS =
            GROUP.key("ions.isomers", path(), "", "The table of NUBASE2020, 2016 or 2012.");
    public static final Key<Path> BINDING = GROUP.key(
            "ions.binding",
            path(),
            "",
            "Total electron binding energies: CSV of element, charge and eV. Unset: a formula.");
    public static final Key<Entry> CANDIDATES =
            GROUP.key("ions.candidates", IONS, "", "The [ions that may be there](masses.md#candidates).");
    public static final Key<Entry> UNKNOWN = GROUP.key(
            "ions.unknown",
            IONS,
            "",
            "The nuclides whose [masses are to be measured](masses.md#measuring-masses). They are candidates too, and never calibrate.");
    public static final Key<String> REFERENCE = GROUP.key(
            "ions.reference",
            ValueType.parsed("an ion such as 58Ni28+", name -> name),
            "",
            "The ion of a known line. Without one, set `ring.rigidity` or `ring.energy`.");
    public static final Key<Double> REFERENCE_HZ =
            GROUP.key("ions.reference-frequency", quantity("Hz", 1, 1e12), "", "Roughly where that line is.");
    public static final Key<Long> REFERENCE_HARMONIC =
            GROUP.key("ions.reference-harmonic", whole(1, 1_000_000), "", "Its harmonic number.");
    public static final Key<Double> REFERENCE_WINDOW = GROUP.key(
            "ions.reference-window",
            RATIO,
            "200 ppm",
            "The strongest line this close is the reference; of several over half its power, the nearest.");
    public static final Key<Double> TOLERANCE = GROUP.key(
            "ions.tolerance",
            RATIO,
            "",
            "How far an ion's frequency may be from the calibration: three standard deviations. Unset: each list's own scatter.");
    public static final Key<Double> MASS_WINDOW = GROUP.key(
            "ions.mass-window",
            RATIO,
            "5%",
            "Candidates further in mass to charge from the reference, or without one from the middle ion, are taken as not stored.");
    public static final Key<Double> CIRCUMFERENCE = GROUP.key(
            "ring.circumference",
            quantity("m", 0.1, 1e5),
            "",
            "The orbit's length, for an isochronous ring or with `ring.energy`.");
    public static final Key<Double> TRANSITION_GAMMA = GROUP.key(
            "ring.transition-gamma",
            quantity("", 0.1, 1000),
            "",
            "γt, for a cooled beam. It overrides the circumference.");

    public static final Key<Double> RIGIDITY = GROUP.key(
            "ring.rigidity",
            quantity("Tm", 1e-4, 1e5),
            "",
            "The magnetic rigidity of an isochronous ring, [in place of a reference line](masses.md#without-a-known-line).");
    public static final Key<Double> ENERGY = GROUP.key(
            "ring.energy",
            quantity("MeV/u", 1e-6, 1e7),
            "",
            "The kinetic energy of a cooled beam, in place of a reference line. It needs `ring.transition-gamma`.");
    public static final Key<Double> WINDOW = GROUP.key(
            "ring.window",
            RATIO,
            "0.2%",
            "How far the revolution frequencies may be from those that `ring.rigidity` or `ring.energy` gives.");

    private IonKeys() {}

    /** Tells whether any key says where the ions' lines are to be looked for. */
    public static boolean hasScale(Configuration config) {
        return Stream.of(REFERENCE, RIGIDITY, ENERGY)
                .anyMatch(key -> config.find(key).isPresent());
    }
}
