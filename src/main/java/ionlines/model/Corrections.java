package ionlines.model;

/**
 * What was done to a frame's samples before its lines were looked for.
 *
 * @param blankedSamples source samples that were cut out with pulses
 */
public record Corrections(long blankedSamples) {
    public static final Corrections NONE = new Corrections(0);
}
