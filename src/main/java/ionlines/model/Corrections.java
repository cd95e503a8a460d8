package ionlines.model;

/**
 * What was done to a frame's samples before its lines were looked for.
 *
 * @param blankedSamples source samples that were cut out with pulses
 * @param driftHz the peak-to-peak motion of all lines that was taken out
 * @param injections how many were summed into a stack; zero for any other list
 */
public record Corrections(long blankedSamples, double driftHz, long injections) {
    public static final Corrections NONE = new Corrections(0, 0, 0);
}
