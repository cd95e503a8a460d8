package ionlines.motion;

import ionlines.dsp.Segments;
import ionlines.retrieval.BinRange;

/** A receiver's gain acts on the floor as it does on the lines, and the floor has far more bins to show it. */
final class Gain {
    private Gain() {}

    /** Returns the nats by which the noise is likelier to differ between the frame's first and last quarter. */
    static double changeNats(Segments segments, BinRange usable) {
        double[][] quarters = segments.quarters();
        int early = segments.count() / 4;
        int late = segments.count() - 3 * segments.count() / 4;
        // A quarter's share of a bin has a beta distribution whatever the floor, and no line counts for more than
        // noise.
        double expected = (double) early / (early + late);
        double excess = 0;
        for (int k = usable.from(); k < usable.to(); k++) {
            double sum = early * quarters[0][k] + late * quarters[3][k];
            excess += sum > 0 ? early * quarters[0][k] / sum - expected : 0;
        }
        double variance = expected * (1 - expected) / (early + late + 1) * usable.count() * Hann.BINS_PER_VALUE;
        return excess * excess / (2 * variance);
    }
}
