package ionlines.station;

import static ionlines.config.ValueType.choice;
import static ionlines.config.ValueType.flag;
import static ionlines.config.ValueType.path;
import static ionlines.config.ValueType.quantity;
import static ionlines.config.ValueType.whole;

import ionlines.config.Entry;
import ionlines.config.Key;
import ionlines.config.ValueType;
import ionlines.denoise.Denoiser;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** The settings of baselines, denoising, ions and tracks. */
final class PhysicsKeys {
    private static final KeyList DECLARED = new KeyList();
    private static final ValueType<Double> RATIO = quantity("", 1e-9, 0.5);

    static final Key<String> BASELINE = DECLARED.key(
            "baseline.method",
            choice(List.of("brpls", "arpls", "airpls", "asls", "svd", "background")),
            "brpls",
            "How the [baseline](spectra.md#baselines) is found.");
    static final Key<Optional<Double>> LAMBDA = DECLARED.key(
            "baseline.lambda",
            quantity("", 1e-3, 1e30).orAuto(),
            "auto",
            "The smoothness λ of the first four methods.");
    static final Key<Optional<Boolean>> LOG = DECLARED.key(
            "baseline.log",
            flag().orAuto(),
            "auto",
            "Whether `spectrum` works on the logarithm. `auto`: if the noise grows with the value. Schottky mode always does.");
    static final Key<Path> BACKGROUND = DECLARED.key(
            "baseline.background", path(), "", "A spectrum without beam as CSV, such as `analyze --curves` writes.");
    static final Key<Optional<Long>> ROWS = DECLARED.key(
            "denoise.rows", whole(1, Denoiser.MAX_ROWS).orAuto(), "auto", "The rows of the partial circulant matrix.");
    static final Key<Optional<Long>> RANK = DECLARED.key(
            "denoise.rank", whole(1, Denoiser.MAX_RANK).orAuto(), "auto", "The singular vectors that are kept.");
    static final Key<Boolean> DETREND = DECLARED.key(
            "denoise.detrend", flag(), "true", "Whether a gap between the two ends is closed before denoising.");
    static final Key<String> DETECTION = DECLARED.key(
            "detection.method",
            choice(List.of("likelihood", "pwr")),
            "likelihood",
            "`pwr` takes Schottky mode's candidates from the denoised spectrum, by prominence over width.");

    static final Key<Path> MASSES = DECLARED.key("ions.masses", path(), "", "AME2020's `mass_1.mas20`.");
    static final Key<Path> ISOMERS = DECLARED.key("ions.isomers", path(), "", "NUBASE2020's table.");
    static final Key<Path> BINDING = DECLARED.key(
            "ions.binding",
            path(),
            "",
            "Total electron binding energies: CSV of element, charge and eV. Unset: a formula.");
    static final Key<Entry> CANDIDATES = DECLARED.key(
            "ions.candidates",
            new ValueType<>("names, ranges and files, with commas between", entry -> entry, Entry::value),
            "",
            "The [ions that may be there](ions.md#candidates).");
    static final Key<String> REFERENCE = DECLARED.key(
            "ions.reference",
            ValueType.parsed("an ion such as 58Ni28+", name -> name),
            "",
            "The ion of a known line. Unset: no identification.");
    static final Key<Double> REFERENCE_HZ =
            DECLARED.key("ions.reference-frequency", quantity("Hz", 1, 1e12), "", "Roughly where that line is.");
    static final Key<Long> REFERENCE_HARMONIC =
            DECLARED.key("ions.reference-harmonic", whole(1, 1_000_000), "", "Its harmonic number.");
    static final Key<Double> REFERENCE_WINDOW = DECLARED.key(
            "ions.reference-window",
            RATIO,
            "200 ppm",
            "The strongest line this close is the reference; of several over half its power, the nearest.");
    static final Key<Double> TOLERANCE = DECLARED.key(
            "ions.tolerance",
            RATIO,
            "5 ppm",
            "How far an ion's frequency may be from the law: three standard deviations.");
    static final Key<Double> MASS_WINDOW = DECLARED.key(
            "ions.mass-window",
            RATIO,
            "5%",
            "Candidates further from the reference in mass to charge are taken as not stored.");
    static final Key<Double> CIRCUMFERENCE = DECLARED.key(
            "ring.circumference", quantity("m", 0.1, 1e5), "", "The orbit's length, for an isochronous ring.");
    static final Key<Double> TRANSITION_GAMMA = DECLARED.key(
            "ring.transition-gamma",
            quantity("", 0.1, 1000),
            "",
            "γt, for a cooled beam. It overrides the circumference.");

    static final Key<Optional<Double>> TRACK_STEP = DECLARED.key(
            "tracks.step",
            quantity("Hz", 0, 1e12).orAuto(),
            "auto",
            "How far a line may move in a frame, beyond its steady drift and errors. `auto`: 1.5 bins.");
    static final Key<Long> TRACK_ABSENCE =
            DECLARED.key("tracks.max-absence", whole(2, 100), "3", "The frames in a row that a line may miss.");
    static final Key<Double> TRACK_JUMP =
            DECLARED.key("tracks.max-jump", RATIO, "200 ppm", "How far from its parent a daughter may appear.");

    private PhysicsKeys() {}

    static List<Key<?>> all() {
        return DECLARED.all();
    }
}
