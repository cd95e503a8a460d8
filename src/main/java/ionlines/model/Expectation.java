package ionlines.model;

import java.util.List;

/**
 * Where the candidates' lines belong in one list. It serves for drawing, and is in no format of the lists.
 *
 * @param candidates the same for all lists under one set of settings
 * @param curve by rising mass to charge, dense enough for a cubic through four points. It covers the candidates that may
 *     be stored
 * @param calibrated whether the list's own lines gave the curve, and not the settings alone
 */
public record Expectation(List<Candidate> candidates, List<Point> curve, boolean calibrated) {
    /** An ion that a line may be. */
    public record Candidate(String name, double massToCharge) {}

    /** The true revolution frequency may be {@code reachHz} away. */
    public record Point(double massToCharge, double revolutionHz, double reachHz) {}
}
