package ionlines.counting;

import java.util.function.DoubleUnaryOperator;
import org.hipparchus.special.Beta;
import org.hipparchus.special.Gamma;

/**
 * The decays of some ions, each of which was watched until it decayed or its filling ended.
 *
 * @param watchedS the time of all ions together
 * @param unwatchedS what those that decayed would have added to it
 * @param widening by how much doubt about the steps widens the error of counting
 */
public record Decays(long ions, long decays, double watchedS, double unwatchedS, double widening) {
    /** Where no decay at all is so likely that the interval cannot miss above, it may miss below this often. */
    private static final double LONE_TAIL = 0.25;

    private static final int HALVINGS = 22;

    /** The rate of greatest likelihood, whether or not the ions outlive the record. */
    public double perS() {
        return (double) decays / watchedS;
    }

    /** Without a decay, this is the rate that would have given one. */
    public double sigmaPerS() {
        return widening * Math.sqrt((double) Math.max(1, decays)) / watchedS;
    }

    /** Returns the lowest rate of the 68% interval, which is zero without a decay. */
    public double lowPerS() {
        return decays == 0
                ? 0
                : widened(root(rate -> 1 - slower(rate) - (none(rate) > Staircase.TAIL ? LONE_TAIL : Staircase.TAIL)));
    }

    public double highPerS() {
        return decays == 0
                ? -Math.log(Staircase.TAIL) / watchedS
                : widened(root(rate -> Staircase.TAIL - slower(rate)));
    }

    private double widened(double rate) {
        return perS() * Math.pow(rate / perS(), widening);
    }

    /** Returns where a rising function of the rate passes zero, within eight errors. */
    private double root(DoubleUnaryOperator function) {
        double step = Math.exp(4 / Math.sqrt((double) decays));
        double rate = perS();
        for (int i = 0; i < HALVINGS; i++, step = Math.sqrt(step)) {
            rate *= function.applyAsDouble(rate) > 0 ? 1 / step : step;
        }
        return rate;
    }

    private double none(double rate) {
        return Math.exp(-rate * (watchedS + unwatchedS));
    }

    /**
     * Returns the chance that a true rate gives a lower estimate than this one (Bartholomew, Technometrics 5, 361, 1963).
     * The number of decays is binomial, and the sum of their times is close to a beta distribution.
     */
    private double slower(double rate) {
        double windowS = (watchedS + unwatchedS) / (double) ions;
        double lives = rate * windowS;
        double decayed = -Math.expm1(-lives);
        // The mean and the variance of a decay's time, in windows.
        double mean = lives < 1e-3 ? 0.5 - lives / 12 : 1 / lives - 1 / Math.expm1(lives);
        double variance = lives < 1e-2 ? 1 / 12.0 : 1 / (lives * lives) - Math.pow(2 * Math.sinh(lives / 2), -2);
        double expected = (double) ions * decayed;
        double reach = 8 * Math.sqrt(expected * (1 - decayed)) + 8;
        double chance = none(rate);
        for (long count = (long) Math.max(1, expected - reach);
                count <= Math.min(ions, (long) (expected + reach));
                count++) {
            double d = (double) count;
            double left = (double) (ions - count);
            double share = (d / perS() / windowS - left) / d;
            double size = d * mean * (1 - mean) / variance - 1;
            double later =
                    share <= 0 ? 1 : share >= 1 ? 0 : 1 - Beta.regularizedBeta(share, mean * size, (1 - mean) * size);
            chance += later
                    * Math.exp(Gamma.logGamma(d + left + 1)
                            - Gamma.logGamma(d + 1)
                            - Gamma.logGamma(left + 1)
                            + d * Math.log(decayed)
                            - left * lives);
        }
        return chance;
    }
}
