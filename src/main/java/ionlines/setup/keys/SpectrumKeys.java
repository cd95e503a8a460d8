package ionlines.setup.keys;

import static ionlines.config.ValueType.choice;
import static ionlines.config.ValueType.quantity;
import static ionlines.config.ValueType.whole;

import ionlines.config.Key;
import ionlines.config.KeyGroup;
import ionlines.config.ValueType;
import ionlines.dsp.Downconverter;
import ionlines.dsp.Periodogram;
import java.util.List;
import java.util.Optional;

/** The keys that turn samples into Schottky mode's spectrum. */
public final class SpectrumKeys {
    public static final KeyGroup GROUP = new KeyGroup("Schottky spectrum", config -> Mode.of(config) == Mode.SCHOTTKY);

    public static final Key<Double> DDC_FREQUENCY = GROUP.key(
            "ddc.frequency",
            ValueType.FREQUENCY,
            "",
            "The absolute frequency to centre on. Unset: the middle of the source's span.");
    public static final Key<Long> DECIMATION = GROUP.key(
            "ddc.decimation",
            whole(1, Downconverter.MAX_FACTOR),
            "1",
            "Divides the sample rate. Above 1, the middle 0.8 of the new rate is analysed.");
    public static final Key<Optional<Long>> LENGTH = GROUP.key(
            "spectrum.length",
            whole(Periodogram.MIN_LENGTH, 1 << 28).orAuto(),
            "auto",
            "Samples per segment, after decimation. Powers of two are fastest.");
    public static final Key<Optional<Long>> AVERAGES =
            GROUP.key("spectrum.averages", whole(1, 100_000_000).orAuto(), "auto", "Segments per frame.");
    public static final Key<String> WINDOW = GROUP.key(
            "spectrum.window",
            choice(List.of(
                    "hann", "hamming", "blackman", "blackman-harris", "nuttall", "flat-top", "kaiser", "rectangular")),
            "hann",
            "The window for detection and shape fits. Narrow lines are measured without one.");
    public static final Key<Double> KAISER_BETA =
            GROUP.key("spectrum.kaiser-beta", quantity("", 0, 40), "9", "The parameter of the Kaiser window.");

    private SpectrumKeys() {}
}
