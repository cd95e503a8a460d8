package ionlines.setup.keys;

import static ionlines.config.ValueType.choice;
import static ionlines.config.ValueType.flag;
import static ionlines.config.ValueType.quantity;
import static ionlines.config.ValueType.whole;

import ionlines.config.Effect;
import ionlines.config.Key;
import ionlines.config.KeyGroup;
import ionlines.config.ValueType;
import ionlines.model.Band;
import java.util.List;
import java.util.Optional;

/** The keys that the modes of analysis share. */
public final class AnalysisKeys {
    public static final KeyGroup GROUP = new KeyGroup("Analysis", config -> true);

    public static final Key<String> MODE = GROUP.key(
            "analysis.mode",
            choice(List.of("schottky", "transient", "comb")),
            "schottky",
            "Noise lines of a ring, decaying oscillations, or pulses at pickups.",
            Effect.RESTART);
    public static final Key<List<Band>> BANDS = GROUP.key(
            "analysis.bands",
            ValueType.bands(),
            "",
            "Absolute ranges in which lines are wanted. Unset: the whole usable span.");
    public static final Key<List<Band>> EXCLUDE = GROUP.key(
            "analysis.exclude",
            ValueType.bands(),
            "",
            "Absolute ranges, such as those of known spurs, that give no lines and do not shape the floor.");
    public static final Key<Boolean> FOLLOW_DRIFT = GROUP.key(
            "analysis.follow-drift",
            flag(),
            "true",
            "Whether the [motion of lines](schottky.md#beams-that-move) within a frame is taken out before averaging.");
    public static final Key<Boolean> FOLLOW_PRESENCE = GROUP.key(
            "analysis.follow-presence",
            flag(),
            "true",
            "Whether a line that [begins or ends](schottky.md#beams-that-come-and-go) within a frame says when, and is read from the time in which it is there.");
    public static final Key<Boolean> FIND_SIDEBANDS = GROUP.key(
            "analysis.find-sidebands",
            flag(),
            "true",
            "Whether a modulated line is given its [skirts and side bands](schottky.md#side-bands), which then count as no ions.");
    public static final Key<Boolean> CUT_PULSES = GROUP.key(
            "analysis.cut-pulses",
            flag(),
            "true",
            "Whether Schottky mode cuts out irregular pulses, such as a kicker's or bad samples.");
    public static final Key<Optional<Long>> LINES = GROUP.key(
            "analysis.lines",
            whole(1, 16).orAuto(),
            "auto",
            "Lines per band. A given count keeps the strongest, or makes up the number with tones, significant or not.");
    public static final Key<Boolean> REFINE = GROUP.key(
            "analysis.refine",
            flag(),
            "true",
            "`false` reports what harmonic retrieval or diagonalization gives, without the likelihood fit.");
    public static final Key<Optional<Long>> HELPERS = GROUP.key(
            "analysis.helpers",
            whole(0, 64).orAuto(),
            "auto",
            "Threads that analyse frames side by side, each with a frame's memory; the lists are the same. `auto`: one per core, up to 8.");
    public static final Key<Double> FALSE_ALARMS = GROUP.key(
            "detection.false-alarms",
            quantity("", 1e-12, 100),
            "0.01",
            "The most lines that noise alone may give per frame, on average.");

    private AnalysisKeys() {}
}
