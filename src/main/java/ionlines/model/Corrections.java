package ionlines.model;

/**
 * What was done to a frame's samples before its lines were looked for.
 *
 * @param blankedSamples source samples that were cut out with pulses
 * @param driftHz the peak-to-peak motion of all lines that was taken out
 * @param injections how many were summed into a stack; zero for any other list
 * @param passedOver how many more were empty or spoilt
 */
public record Corrections(long blankedSamples, double driftHz, long injections, long passedOver) {
    public static final Corrections NONE = new Corrections(0, 0, 0);

    public Corrections(long blankedSamples, double driftHz, long injections) {
        this(blankedSamples, driftHz, injections, 0);
    }

    public boolean isStack() {
        return injections + passedOver > 0;
    }
}
