package ionlines.retrieval;

import ionlines.baseline.Floor;
import ionlines.dsp.BinNoise;
import ionlines.fit.BoxScan;
import ionlines.fit.SpectrumFit;

/** Tests a floor against the bins between the lines. */
final class FloorCheck {
    /** Each test fails by chance in under one frame of a thousand. */
    private static final double RUN_NATS = 8;

    private static final double SCATTER_SIGMAS = 5;
    /** Lesser faults are significant in long frames, but move no line by much of its error. */
    private static final double LEAST_OFFSET = 0.03;

    private static final double LEAST_EXCESS_VARIANCE = 0.3;
    /** With fewer of the bins free than this, the floor is a guess. */
    private static final double LEAST_FREE_SHARE = 0.05;

    private static final double EDGE_VARIANCE = 0.01;

    /** Bins that count less than this for the floor are no test of it. */
    private static final double FREE_WEIGHT = 0.1;

    private FloorCheck() {}

    /** Tells whether the free bins are too few, lie off their expected power in some run, or scatter more than noise. */
    static boolean fails(double[] power, SpectrumFit fit, BinNoise noise) {
        Floor floor = fit.floor();
        double[] level = floor.level();
        double[] lines = fit.lines().values();
        double[] sums = new double[power.length + 1];
        int[] bins = new int[power.length];
        int free = 0;
        double squares = 0;
        double binVariance = 1 / noise.shape(1);
        double mostVariance = Math.max(EDGE_VARIANCE, binVariance);
        for (int k = 0; k < power.length; k++) {
            // At a sharp edge, the floor says itself that it is not known.
            double variance = fit.floorWeights()[k] < FREE_WEIGHT ? mostVariance : floor.relativeVariance(k);
            if (variance < mostVariance) {
                double ratio = power[k] / (level[k] + lines[k]);
                squares += (ratio - 1) * (ratio - 1) / (binVariance + variance);
                sums[free + 1] = sums[free] + ratio;
                bins[free++] = k;
            }
        }
        // The square of a gamma variable's deviation has this relative variance.
        double chance = Math.sqrt((2 + 6 / noise.shape(1)) * noise.shape(1) / noise.shape(Math.max(1, free)));
        if (free < LEAST_FREE_SHARE * power.length
                || squares / free > 1 + Math.max(LEAST_EXCESS_VARIANCE, SCATTER_SIGMAS * chance)) {
            return true;
        }
        double nats = RUN_NATS + Math.log(free);
        for (int width = 8; width <= free; width *= 2) {
            double shape = noise.shape(width);
            for (int from = 0; from + width <= free; from += width / 2) {
                double mean = (sums[from + width] - sums[from]) / width;
                if (Math.abs(mean - 1) > LEAST_OFFSET
                        && BoxScan.passesOverFloor(mean, shape, floor.relativeVariance(bins[from + width / 2]), nats)) {
                    return true;
                }
            }
        }
        return false;
    }
}
