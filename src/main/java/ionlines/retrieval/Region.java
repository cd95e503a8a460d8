package ionlines.retrieval;

import ionlines.dsp.BinNoise;
import ionlines.linalg.Matrices;
import java.util.List;

/**
 * A stretch of the averaged periodogram with the noise floor under it. The arrays start at {@code bins.from()}.
 *
 * @param floorErrors see {@link NoiseFloor#errorCurves}
 */
record Region(
        BinRange bins, double[] power, double[] floor, double[][] floorErrors, BinNoise noise, WindowedShapes shapes) {

    /** Returns the floor, moved along its error curves. */
    double[] floor(double[] nuisance) {
        double[] shift = new double[floor.length];
        for (int m = 0; m < nuisance.length; m++) {
            Matrices.addScaled(shift, nuisance[m], floorErrors[m]);
        }
        for (int k = 0; k < shift.length; k++) {
            shift[k] = floor[k] * Math.exp(shift[k]);
        }
        return shift;
    }

    /** Returns the periodogram that the components and the floor would give. */
    double[] expected(List<Component> components, double[] nuisance) {
        double[] expected = floor(nuisance);
        Matrices.addScaled(expected, 1, shapes.values(components, bins));
        return expected;
    }

    /** Returns the power of each bin over its expected value. */
    double[] ratio(double[] expected) {
        double[] ratio = new double[power.length];
        for (int k = 0; k < ratio.length; k++) {
            ratio[k] = power[k] / expected[k];
        }
        return ratio;
    }
}
