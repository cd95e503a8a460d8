package ionlines.model;

/**
 * What a frame looks like, for drawing.
 *
 * @param firstHz absolute frequency of element 0
 * @param model on the same grid as {@code curve}, or empty
 */
public record Spectrum(Kind kind, double firstHz, double binHz, double[] curve, double[] model) {
    /** What the two curves are. */
    public enum Kind {
        /** The averaged periodogram and its baseline, in V²/Hz or full scale²/Hz. */
        PERIODOGRAM,
        /** The magnitude of the transform and the lines' absorption spectrum, as amplitudes. */
        TRANSIENT,
        /** The combined comb spectrum, as a pulse height, and no model. */
        COMB,
        /** A user's spectrum and its baseline, in the user's units. */
        GIVEN
    }
}
