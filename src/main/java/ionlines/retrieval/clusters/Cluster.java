package ionlines.retrieval.clusters;

import ionlines.dsp.BinNoise;
import ionlines.linalg.Matrices;
import ionlines.linalg.Series;
import ionlines.retrieval.BinRange;

/**
 * A stretch of the averaged periodogram whose lines are fitted together. The arrays start at {@code bins.from()}.
 *
 * @param floorErrors see {@link ionlines.baseline.Floor#errorCurves}
 * @param others what the lines of other clusters add to these bins
 */
public record Cluster(
        BinRange bins,
        double[] power,
        double[] floor,
        double[][] floorErrors,
        double[] others,
        BinNoise noise,
        WindowResponse response) {
    /** A line is followed down to this share of the floor, so that no fit can notice where it ends. */
    public static final double NEGLIGIBLE = 1e-4;

    /** Returns the floor, moved along its error curves. It may be the floor itself. */
    public double[] floor(double[] nuisance) {
        if (nuisance.length == 0) {
            return floor;
        }
        double[] moved = new double[floor.length];
        for (int m = 0; m < nuisance.length; m++) {
            Matrices.addScaled(moved, nuisance[m], floorErrors[m]);
        }
        for (int k = 0; k < moved.length; k++) {
            moved[k] = floor[k] * Series.exp(moved[k]);
        }
        return moved;
    }

    /** See {@link WindowResponse#curves}. */
    Curve[] curves(Shape shape, int count) {
        return response.curves(shape, bins, NEGLIGIBLE * middleFloor(), count);
    }

    double middleFloor() {
        return floor[floor.length / 2];
    }
}
