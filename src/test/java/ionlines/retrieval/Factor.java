package ionlines.retrieval;

import ionlines.Seeds;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/** What the yardstick crosses. A value that is listed several times is drawn that much more often. */
enum Factor {
    SHAPE("tone", "gaussian", "parabola", "skewed", "flat", "lorentzian", "tailed", "triangle", "mixed", "mixed"),
    /** The rms width in bins; a Lorentzian's half width. */
    WIDTH("0.4..1.2", "1.2..4", "4..12"),
    /** The height over the floor in dB. */
    LEVEL("0..10", "10..25", "25..45", "0..45"),
    /** The number of lines, unless they would cover more than a third of the span. */
    CROWD("0", "1", "4", "4", "12", "12", "40"),
    FLOOR("even", "resonance", "resonance", "ripple", "shelf", "skirts", "1/f"),
    AVERAGES("1", "4", "16", "16", "64", "64", "256"),
    WINDOW("hann", "hann", "hann", "hann", "hann", "hamming", "blackman-harris", "kaiser", "flat-top", "rectangular"),
    NUISANCE("none", "none", "none", "wander", "gain", "offset", "mirror", "pulses", "late", "dying");

    // List.of is immutable.
    @SuppressWarnings("ImmutableEnumChecker")
    private final List<String> choices;

    Factor(String... choices) {
        this.choices = List.of(choices);
    }

    List<String> choices() {
        return choices.stream().distinct().toList();
    }

    /** Draws each factor independently of the others. */
    static Map<Factor, String> drawn(long seed) {
        SplittableRandom random = Seeds.random(seed);
        Map<Factor, String> values = new EnumMap<>(Factor.class);
        for (Factor factor : values()) {
            values.put(factor, factor.choices.get(random.nextInt(factor.choices.size())));
        }
        // The window weighs the parts of a segment unequally, so a few segments cannot give a passing beam's mean
        // power.
        if (Integer.parseInt(values.get(AVERAGES)) < 8
                && List.of("late", "dying").contains(values.get(NUISANCE))) {
            values.put(NUISANCE, "none");
        }
        return values;
    }
}
