package ionlines.model;

import java.util.Map;
import java.util.function.Supplier;

/**
 * What a frame looks like, for drawing.
 *
 * @param firstHz absolute frequency of element 0
 * @param model on the same grid as {@code curve}, or empty
 * @param columns makes further curves on that grid, by their names in a file, if one is to be written
 */
public record Spectrum(
        Kind kind,
        double firstHz,
        double binHz,
        double[] curve,
        double[] model,
        Supplier<Map<String, double[]>> columns) {
    /** Makes a spectrum without further curves. */
    public Spectrum(Kind kind, double firstHz, double binHz, double[] curve, double[] model) {
        this(kind, firstHz, binHz, curve, model, Map::of);
    }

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
