package ionlines.setup.keys;

import static ionlines.config.ValueType.choice;
import static ionlines.config.ValueType.flag;
import static ionlines.config.ValueType.path;
import static ionlines.config.ValueType.quantity;
import static ionlines.config.ValueType.whole;

import ionlines.config.Key;
import ionlines.config.KeyGroup;
import ionlines.config.ValueType;
import ionlines.denoise.Denoiser;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** The keys of baselines and denoising. */
public final class BaselineKeys {
    public static final KeyGroup GROUP =
            new KeyGroup("Baseline and denoising", config -> Mode.of(config) == Mode.SCHOTTKY);

    public static final Key<String> METHOD = GROUP.key(
            "baseline.method",
            choice(List.of("brpls", "arpls", "airpls", "asls", "svd", "background")),
            "brpls",
            "How the [baseline](spectra.md#baselines) is found.");
    public static final Key<Double> MIN_WIDTH = GROUP.key(
            "baseline.min-width",
            ValueType.WIDTH,
            "",
            "The full width of the narrowest hump of the noise floor; anything narrower is a line. Unset: a twentieth of the span.");
    public static final Key<Boolean> WIDE_LINES = GROUP.key(
            "baseline.wide-lines",
            flag(),
            "true",
            "Whether a hump that is wider than `baseline.min-width` is a line too, if it has the shape of a beam rather than that of a resonance.");
    public static final Key<Optional<Double>> LAMBDA = GROUP.key(
            "baseline.lambda",
            quantity("", 1e-3, 1e30).orAuto(),
            "auto",
            "The smoothness λ of the first four methods.");
    public static final Key<Optional<Boolean>> LOG = GROUP.key(
            "baseline.log",
            flag().orAuto(),
            "auto",
            "Whether `spectrum` works on the logarithm. `auto`: if the noise grows with the value. Schottky mode always does.");
    public static final Key<Path> BACKGROUND = GROUP.key(
            "baseline.background", path(), "", "A spectrum without beam as CSV, such as `analyze --curves` writes.");
    public static final Key<Optional<Long>> ROWS = GROUP.key(
            "denoise.rows", whole(1, Denoiser.MAX_ROWS).orAuto(), "auto", "The rows of the partial circulant matrix.");
    public static final Key<Optional<Long>> RANK = GROUP.key(
            "denoise.rank", whole(1, Denoiser.MAX_RANK).orAuto(), "auto", "The singular vectors that are kept.");
    public static final Key<Boolean> DETREND = GROUP.key(
            "denoise.detrend", flag(), "true", "Whether a gap between the two ends is closed before denoising.");
    public static final Key<String> DETECTION = GROUP.key(
            "detection.method",
            choice(List.of("likelihood", "pwr")),
            "likelihood",
            "`pwr` takes Schottky mode's candidates from the denoised spectrum, by prominence over width.");
    public static final Key<String> DIPS = GROUP.key(
            "detection.dips",
            choice(List.of("auto", "true", "false", "resonator")).orFlag(),
            "auto",
            "`true`: the lines of `spectrum` point down, as in a transmittance. `resonator`: the spectrum or frame is a [Penning trap's](traps.md#penning-traps). `auto`: `true` if dips stand out three times as far as peaks, and a trap's spectrum is flagged.");
    public static final Key<Optional<Boolean>> DECIBELS = GROUP.key(
            "spectrum.decibels",
            flag().orAuto(),
            "auto",
            "Whether the values that `spectrum` reads, and those of the spectrograms that `stack` reads, are [decibels](spectra.md#decibels), which are turned into power before the fit. `auto`: if the heading or the format says so.");

    private BaselineKeys() {}
}
