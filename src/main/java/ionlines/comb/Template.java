package ionlines.comb;

import java.util.stream.IntStream;
import org.hipparchus.complex.Complex;

/**
 * The harmonics that the calibrating bunch gives at each pickup. Any other bunch gives a multiple of them.
 *
 * @param gains twice the area of a pulse, in periods, with its sign; zero for a dead pickup
 * @param delays in samples, after the earliest pickup
 */
record Template(Comb comb, Shape shape, double[] gains, double[] delays) {
    /** A pulse whose k-th harmonic is exp(-(k / reach)^exponent), behind an amplifier. A Gaussian has the exponent 2. */
    record Shape(double reach, double exponent, Amplifier amplifier) {
        double pulse(int k) {
            return Math.exp(-Math.pow(k / reach, exponent));
        }

        Complex at(int k, double frequency) {
            return amplifier.at(k * frequency).multiply(pulse(k));
        }

        /** Returns the pulse's area over its height, in periods, which is about its full width. */
        double width() {
            return 1
                    / (1
                            + 2
                                    * IntStream.rangeClosed(1, (int) (4 * reach))
                                            .mapToDouble(this::pulse)
                                            .sum());
        }
    }

    /** Returns the k-th harmonic at each pickup, for a bunch whose two pulses lie on either side of time zero. */
    Complex[] at(int k, double frequency) {
        Complex common = shape.at(k, frequency);
        return IntStream.range(0, gains.length)
                .mapToObj(c -> common.multiply(gains[c] * comb.harmonicShare(c, k))
                        .multiply(Spectra.turned(-k * frequency * delays[c])))
                .toArray(Complex[]::new);
    }

    int[] live() {
        return IntStream.range(0, gains.length).filter(c -> gains[c] != 0).toArray();
    }

    /** Returns the height of the pulses before the amplifier, as the geometric mean of the live pickups. */
    double height() {
        return Comb.combined(IntStream.of(live())
                .mapToDouble(c -> Math.abs(gains[c]) / 2 / shape.width())
                .toArray());
    }
}
