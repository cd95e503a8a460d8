package ionlines.simulation;

/**
 * How the decay of a parent fills a species, on average.
 *
 * @param perS the ions that it gains in a second at first, over those that it has then
 * @param parentHalfLifeS infinite if the parent is stable
 */
public record Feeding(double perS, double parentHalfLifeS) {
    static final Feeding NONE = new Feeding(0, Double.POSITIVE_INFINITY);

    /** Returns what has been gained by a time and is still there, over the first ions. */
    double share(double timeS, double ownHalfLifeS) {
        double slower = Math.log(2) / Math.max(ownHalfLifeS, parentHalfLifeS);
        double apart = Math.log(2) / Math.min(ownHalfLifeS, parentHalfLifeS) - slower;
        return perS == 0
                ? 0
                : perS * Math.exp(-slower * timeS) * (apart > 0 ? -Math.expm1(-apart * timeS) / apart : timeS);
    }
}
