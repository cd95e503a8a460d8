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
 * @param known how much of the set-up is taken as given; {@link CombFinder} finds the rest in each shot
 */
public record Comb(double gamma, List<Double> offsets, double start, double toothPeriods, boolean rising, Known known) {
    /** How much of the set-up is given. */
    public enum Known {
        /** Only the offsets. γ is a first guess, for a shot with no clear bunch. */
        OFFSETS,
        /** The offsets and γ, which is tested. */
        GAMMA,
        /** Everything: the pickups are ideal, as in the published method. */
        ALL
    }

    public Comb {
        if (!Double.isFinite(gamma) || offsets.isEmpty() || !offsets.stream().allMatch(Double::isFinite)) {
            throw new IllegalArgumentException("gamma and offsets must be finite, with one offset for each pickup");
        }
        if (!(start >= 0 && start < 1 && toothPeriods >= 0 && toothPeriods < 1)) {
            throw new IllegalArgumentException("start and toothPeriods must be at least 0 and under 1");
        }
        offsets = List.copyOf(offsets);
    }

    /** Makes the comb of ideal pickups. */
    public Comb(double gamma, List<Double> offsets, double start, double toothPeriods, boolean rising) {
        this(gamma, offsets, start, toothPeriods, rising, Known.ALL);
    }

    Comb with(double foundGamma, List<Double> liveOffsets) {
        return new Comb(foundGamma, liveOffsets, start, toothPeriods, rising);
    }

    /** Returns how much of the k-th harmonic a pickup's two pulses leave, from -1 to 1. */
    double harmonicShare(int pickup, int k) {
        return Math.cos(2 * Math.PI * k * (0.25 - offsets.get(pickup)));
    }

    /** Returns the phase, in periods, of one of a pickup's two teeth. */
    public double toothPhase(int pickup, int tooth) {
        if (pickup < 0 || pickup >= offsets.size()) {
            throw new IllegalArgumentException("pickup must be from 0 to " + (offsets.size() - 1) + ", not " + pickup);
        }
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
