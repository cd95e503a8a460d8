package ionlines.ions;

import ionlines.ions.RingLines.Hit;

/**
 * A line as a harmonic of a candidate.
 *
 * @param regular the probability, if the match is right, that the ion lies within the scatter and is no stray
 * @param firm whether the other ions fix the curve here about as well as this line would
 */
public record Match(Place place, Hit hit, double probability, double regular, boolean firm) {
    /** A name is given at odds of 20 to 1. Most are far surer: wrong ones come from the few near this limit. */
    public static final double SURE = 0.95;

    public int line() {
        return hit.line();
    }

    public Ion ion() {
        return place.ion();
    }

    public boolean sure() {
        return probability >= SURE;
    }

    Anchor anchor() {
        return new Anchor(line(), ion(), hit.harmonic());
    }

    Match withProbability(double value) {
        return new Match(place, hit, value, regular, firm);
    }
}
