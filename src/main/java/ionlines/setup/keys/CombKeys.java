package ionlines.setup.keys;

import static ionlines.config.ValueType.choice;
import static ionlines.config.ValueType.flag;
import static ionlines.config.ValueType.quantity;

import ionlines.comb.Comb;
import ionlines.config.Configuration;
import ionlines.config.Key;
import ionlines.config.KeyGroup;
import java.util.List;
import java.util.Optional;

/** The keys of comb mode. */
public final class CombKeys {
    public static final KeyGroup GROUP = new KeyGroup("Comb", config -> Mode.of(config) == Mode.COMB);

    public static final Key<Optional<Double>> GAMMA = GROUP.key(
            "comb.gamma",
            quantity("", -10, 10).orAuto(),
            "auto",
            "γ: the periods from the shot's first sample to the bunch's first pass of the trap's centre. `auto`: each shot [shows it](traps.md#calibration).");
    public static final Key<Boolean> CALIBRATE = GROUP.key(
            "comb.calibrate",
            flag(),
            "true",
            "Whether each shot calibrates γ, the pickups and the amplifier. `false` takes them for ideal, as the published method does.");
    public static final Key<List<Double>> OFFSETS = GROUP.key(
            "comb.offsets",
            quantity("", -0.25, 0.25).list(64),
            "0",
            "For each channel, c: the periods from the trap's centre to its pickup.");
    public static final Key<Double> START = GROUP.key(
            "comb.start", quantity("", 0, 0.95), "0.1", "The share of the shot that is left out at its beginning.");
    public static final Key<Double> TOOTH = GROUP.key(
            "comb.tooth-width",
            quantity("", 0, 0.1),
            "0.004",
            "In periods, and so in proportion to 1/f. Wider teeth average more noise, and cost resolution once they near the pulses' width.");
    public static final Key<String> WEIGHTING = GROUP.key(
            "comb.weighting",
            choice(List.of("uniform", "linear")),
            "uniform",
            "`linear` weights teeth by their time, for up to a third more resolving power.");
    public static final Key<Boolean> DISCRIMINATOR = GROUP.key(
            "comb.discriminator",
            flag(),
            "true",
            "Whether to look only where the FFT shows the first two harmonics. `false` is slower and finds weaker bunches.");

    /** That of ions which are born at rest in a mirror. */
    private static final double USUAL_GAMMA = 0.25;

    private CombKeys() {}

    public static Comb comb(Configuration config) {
        return new Comb(
                config.get(GAMMA).orElse(USUAL_GAMMA),
                config.get(OFFSETS),
                config.get(START),
                config.get(TOOTH),
                config.get(WEIGHTING).equals("linear"),
                !config.get(CALIBRATE)
                        ? Comb.Known.ALL
                        : config.get(GAMMA).isPresent() ? Comb.Known.GAMMA : Comb.Known.OFFSETS);
    }
}
