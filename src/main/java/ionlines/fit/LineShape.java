package ionlines.fit;

import java.util.List;

/** A family of profiles. It has a width, may have further parameters, and knows nothing of the search. */
public interface LineShape {
    /** The shapes that a line is offered. */
    static List<LineShape> menu() {
        return List.of(Gaussian.SHAPE, Skewed.SHAPE, Voigt.SHAPE, Dome.SHAPE, Tail.SHAPE);
    }

    /** Returns what the shape must gain over a Gaussian, where nothing is known of the other lines. */
    double penaltyNats();

    /** Returns the profile around zero, with an area of one. Its Gaussians must move smoothly with the parameters. */
    Mixture profile(double widthBins, double[] extras);

    /** Returns the further parameters, starting from the given values, for a fit over so many bins. */
    default List<Parameter> extras(double[] values, int spanBins) {
        return List.of();
    }

    /** Returns starts for a fit to a line of this outline: none, if the shape cannot suit it. */
    List<Term> guesses(Outline outline);

    default boolean isSymmetric() {
        return true;
    }
}
