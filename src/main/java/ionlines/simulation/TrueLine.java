package ionlines.simulation;

import java.util.Collections;
import java.util.List;

/**
 * A line that the simulator makes.
 *
 * @param fwhmHz zero for a tone
 * @param power at the first sample
 * @param halfLifeS infinite if stable
 * @param decayTimesS when each ion decays, rising; empty for stable ions, and for too many to follow singly
 */
public record TrueLine(
        String ion,
        long harmonic,
        double revolutionHz,
        double frequencyHz,
        double fwhmHz,
        double power,
        double halfLifeS,
        List<Double> decayTimesS) {

    /** Returns the share of the ions that is left. */
    double survival(double timeS) {
        if (decayTimesS.isEmpty()) {
            return Math.pow(0.5, timeS / halfLifeS);
        }
        int found = Collections.binarySearch(decayTimesS, timeS);
        return 1 - (double) (found < 0 ? -found - 1 : found) / decayTimesS.size();
    }
}
