package ionlines.comb;

import java.util.List;

/**
 * Where the teeth of the comb lie (Greenwood et al., Rev. Sci. Instrum. 82, 2011, Eq. 33): a bunch of frequency f passes
 * a pickup at (m + γ + c)/f and (m + γ + ½ - c)/f.
 *
 * @param gamma the periods from the bunch's birth to the trap's centre
 * @param offsets for each pickup, c: the periods from the centre to it
 * @param start the share of the record that is left out at its beginning
 * @param toothPeriods the width of a tooth, in periods, and so in proportion to 1/f
 * @param rising true to weight teeth in proportion to their time
 */
public record Comb(double gamma, List<Double> offsets, double start, double toothPeriods, boolean rising) {
    /** Returns the phase, in periods, of one of a pickup's two teeth. */
    public double toothPhase(int pickup, int tooth) {
        return gamma + (tooth == 0 ? offsets.get(pickup) : 0.5 - offsets.get(pickup));
    }

    double weight(double sample) {
        return rising ? sample : 1;
    }

    int firstSample(int length) {
        return (int) (start * length);
    }

    /** Returns the geometric mean of the pickups' values, negative ones counting as zero. */
    static double combined(double[] values) {
        double product = 1;
        for (double value : values) {
            if (value <= 0) {
                return 0;
            }
            product *= value;
        }
        return Math.pow(product, 1.0 / values.length);
    }
}
