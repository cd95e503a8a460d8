package ionlines.comb;

import org.hipparchus.complex.Complex;

/**
 * The response of the pickups' amplifiers: a high pass of first order, times a low pass of second order. Frequencies are
 * in cycles per sample.
 *
 * @param highPass the corner of the AC coupling, or zero; far below it, the amplifier differentiates
 * @param resonance that of the low pass, or infinity
 * @param quality its Q; it rings from 1 on, and under 0.3 it is a plain low pass with its corner at Q · resonance
 */
public record Amplifier(double highPass, double resonance, double quality) {
    public static final Amplifier FLAT = new Amplifier(0, Double.POSITIVE_INFINITY, 1);

    public boolean hasLowPass() {
        return Double.isFinite(resonance);
    }

    public boolean isFlat() {
        return highPass == 0 && !hasLowPass();
    }

    Complex at(double frequency) {
        return new Complex(1, -highPass / frequency)
                .multiply(inverseLowPass(frequency))
                .reciprocal();
    }

    Complex inverseLowPass(double frequency) {
        double x = frequency / resonance;
        return new Complex(1 - x * x, x / quality);
    }
}
