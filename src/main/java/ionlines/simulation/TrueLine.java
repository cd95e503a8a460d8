package ionlines.simulation;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A line that the simulator makes.
 *
 * @param coreHz where the line would be without its tail
 * @param fwhmHz of the core; zero for a tone
 * @param power at the first sample
 * @param halfLifeS infinite if stable
 * @param decayTimesS when each ion decays, rising; empty for stable ions, and for too many to follow singly
 */
record TrueLine(
        String ion,
        long harmonic,
        double revolutionHz,
        double coreHz,
        double fwhmHz,
        double tailShare,
        double tailHz,
        double power,
        double halfLifeS,
        List<Double> decayTimesS,
        Feeding feeding) {

    /** Returns the centroid. */
    double frequencyHz() {
        return coreHz + tailShare * tailHz;
    }

    /** Returns what it is known by in any injection. */
    List<Object> key() {
        return List.of(ion, harmonic);
    }

    /** Returns the tone of one of its ions, whose frequency is higher by a share. */
    TrueLine tone(double offset, double ownPower, List<Double> ownDecayS) {
        return new TrueLine(
                ion,
                harmonic,
                revolutionHz * (1 + offset),
                coreHz * (1 + offset),
                0,
                0,
                0,
                ownPower,
                halfLifeS,
                ownDecayS,
                Feeding.NONE);
    }

    Map<String, Object> fields() {
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("ion", ion);
        fields.put("harmonic", harmonic);
        fields.put("revolution_hz", revolutionHz);
        fields.put("frequency_hz", frequencyHz());
        fields.put("fwhm_hz", fwhmHz);
        fields.put("power", power);
        if (Double.isFinite(halfLifeS)) {
            fields.put("half_life_s", halfLifeS);
        }
        if (!decayTimesS.isEmpty()) {
            fields.put(
                    "decay_times_s",
                    decayTimesS.stream().mapToDouble(Double::doubleValue).toArray());
        }
        return fields;
    }

    boolean isSteady() {
        return Double.isInfinite(halfLifeS) && feeding.perS() == 0;
    }

    /** Returns its ions at a time, over those at first. */
    double survival(double timeS) {
        return left(timeS) + feeding.share(timeS, halfLifeS);
    }

    private double left(double timeS) {
        if (decayTimesS.isEmpty()) {
            return Math.pow(0.5, timeS / halfLifeS);
        }
        int found = Collections.binarySearch(decayTimesS, timeS);
        return 1 - (double) (found < 0 ? -found - 1 : found) / decayTimesS.size();
    }
}
