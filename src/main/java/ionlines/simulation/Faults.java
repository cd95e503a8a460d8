package ionlines.simulation;

import ionlines.model.Band;
import java.util.List;

/**
 * What a real receiver does to a ring's signal.
 *
 * @param shelves where the gain differs by {@code shelfDb}
 * @param rippleDb from crest to trough
 * @param pulsesPerS on average, at random times
 * @param pulseHeight in full scale
 * @param pulseS the time in which a pulse rings down by a factor of e; zero for one bad sample
 * @param offset added to I, in full scale
 * @param mirrorShare the power of each line's mirror image, over its own
 */
public record Faults(
        List<Band> shelves,
        double shelfDb,
        double rippleDb,
        double ripplePeriodHz,
        double pulsesPerS,
        double pulseHeight,
        double pulseS,
        double offset,
        double mirrorShare) {
    public static final Faults NONE = new Faults(List.of(), 0, 0, Double.POSITIVE_INFINITY, 0, 0, 0, 0, 0);

    /** A shelf's edges take this share of its width. */
    private static final double EDGE_SHARE = 0.03;

    /** Returns the factor on the power of lines and floor alike. */
    double gain(double frequencyHz) {
        double db = rippleDb / 2 * Math.sin(2 * Math.PI * frequencyHz / ripplePeriodHz);
        for (Band shelf : shelves) {
            double edgeHz = EDGE_SHARE * shelf.widthHz();
            db += shelfDb
                    / 2
                    * (Math.tanh((frequencyHz - shelf.lowHz()) / edgeHz)
                            - Math.tanh((frequencyHz - shelf.highHz()) / edgeHz));
        }
        return Math.pow(10, db / 10);
    }
}
