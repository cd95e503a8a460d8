package ionlines.simulation;

import java.util.Map;

/**
 * How a ring's lines move. All sizes are relative to the frequency.
 *
 * @param wander the standard deviation of the magnets' wander, which starts from rest
 * @param wanderS its memory
 * @param coolingOffset where the beam starts; it is pulled in by a factor of e in {@code coolingS}
 * @param daughters for the ions that have one, how much higher the daughter's line lies
 * @param recoil how far to either side a daughter may start, before it is cooled in likewise
 * @param feedings for the species that a parent fills
 */
public record Drift(
        double wander,
        double wanderS,
        double rampPerS,
        double coolingOffset,
        double coolingS,
        Map<String, Double> daughters,
        double recoil,
        Map<String, Feeding> feedings) {
    public static final Drift NONE = new Drift(0, 1, 0, 0, 1, Map.of(), 0, Map.of());

    boolean movesBeam() {
        return wander > 0 || rampPerS != 0 || coolingOffset != 0;
    }
}
