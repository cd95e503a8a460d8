package ionlines.masses;

import ionlines.ions.Match;
import ionlines.ions.Place;
import ionlines.model.LineFlag;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Counts what one ion's mass rests on, over its harmonics and resonators. */
final class Tally {
    /** A species whose lines are tones less often than this has too many ions at a time to count them. */
    private static final double MIN_TONE_SHARE = 0.1;

    /** A species whose neighbours raise its variance more than this cannot be told from a part of theirs. */
    private static final double MAX_INFLATION = 100;

    private final Place place;
    /** Of each harmonic, the factor by which its neighbours raise its variance. */
    private final Map<Species, Double> inflations = new HashMap<>();

    private final Map<LineFlag, Double> flagged = new EnumMap<>(LineFlag.class);
    private double y;
    private double probability;
    private double parts;
    private double lines;
    private double tones;
    private double tonePower;
    private double otherPower;
    private double weight;
    private double inflatedWeight;

    Tally(Place place) {
        this.place = place;
    }

    void add(Species harmonic, double ownY, double inflation) {
        inflations.put(harmonic, inflation);
        y = ownY;
        probability = Math.max(probability, harmonic.probability());
    }

    /** A harmonic whose name is in doubt counts only if the ion has no sure one. */
    boolean restsOn(Species harmonic) {
        return inflations.containsKey(harmonic) && (harmonic.probability() >= Match.SURE || probability < Match.SURE);
    }

    void count(Field.Part part) {
        KeptLine line = part.line();
        double share = part.probability() / line.copies();
        parts += part.probability();
        lines += part.probability() * line.lines();
        tones += line.isTone() ? share : 0;
        tonePower += line.isTone() ? share * line.power() : 0;
        otherPower += line.isTone() ? 0 : share * line.power();
        weight += share * part.precision();
        inflatedWeight += share * part.precision() * inflations.getOrDefault(part.species(), 1.0);
        for (LineFlag flag : LineFlag.values()) {
            if ((line.flags() & flag.bit()) != 0) {
                flagged.merge(flag, part.probability(), Double::sum);
            }
        }
    }

    boolean isEmpty() {
        return parts < 0.5;
    }

    Place place() {
        return place;
    }

    /** Returns roughly where it is. */
    double y() {
        return y;
    }

    double inflation() {
        return inflatedWeight / weight;
    }

    MeasuredIon measured() {
        List<String> flags = flagged.entrySet().stream()
                .filter(flag -> 2 * flag.getValue() > parts)
                .map(flag -> flag.getKey().label())
                .toList();
        // Ions that lie too close for tones of their own are counted by their power.
        double ions = tones > MIN_TONE_SHARE * parts ? tones * (1 + otherPower / tonePower) : 0;
        return new MeasuredIon(
                place,
                (int) Math.round(lines),
                (int) Math.round(ions),
                0,
                probability < Match.SURE || inflation() > MAX_INFLATION,
                flags);
    }
}
