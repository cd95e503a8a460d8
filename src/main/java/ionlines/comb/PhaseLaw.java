package ionlines.comb;

import ionlines.comb.HarmonicFit.Measured;
import java.util.List;

/**
 * The starting phase of a bunch, as γ + frequency · delay, fitted to the phases of all. One bunch cannot tell the two
 * apart; its phase is then taken for γ.
 */
final class PhaseLaw {
    /** Four standard deviations. */
    private static final double SIGNIFICANT_CHI_SQUARED = 16;

    private final int count;
    private double weight;
    private double meanFrequency;
    private double meanPhase;
    private double spread;
    private double slope;
    private double chiSquared;

    /** Takes at least one bunch of finite error, the strongest first, and a γ near which to look. */
    PhaseLaw(List<Measured> bunches, double near, double period) {
        count = bunches.size();
        double first = near + Math.IEEEremainder(bunches.get(0).phase() - near, period);
        double[] phases = bunches.stream()
                .mapToDouble(bunch -> first + Math.IEEEremainder(bunch.phase() - first, 0.5))
                .toArray();
        double[] weights = bunches.stream()
                .mapToDouble(bunch -> Math.pow(bunch.phaseSigma() + 1e-9, -2))
                .toArray();
        for (int i = 0; i < count; i++) {
            weight += weights[i];
            meanFrequency += weights[i] / weight * (bunches.get(i).frequency() - meanFrequency);
            meanPhase += weights[i] / weight * (phases[i] - meanPhase);
        }
        double product = 0;
        for (int i = 0; i < count; i++) {
            double distance = bunches.get(i).frequency() - meanFrequency;
            spread += weights[i] * distance * distance;
            product += weights[i] * distance * (phases[i] - meanPhase);
            chiSquared += weights[i] * Math.pow(phases[i] - meanPhase, 2);
        }
        slope = spread > 0 ? product / spread : 0;
        chiSquared -= slope * product;
    }

    /** Tells whether the bunches keep to the law. Ions that were born apart do not. */
    boolean holds() {
        return count <= 2 || chiSquared < count - 2 + 4 * Math.sqrt(2.0 * (count - 2)) + 4;
    }

    private double scatter() {
        return count <= 2 ? 1 : Math.max(1, chiSquared / (count - 2));
    }

    /** Returns the delay that all pickups share, in samples, or zero if the phases do not show one. */
    double delay() {
        return slope * slope * spread > SIGNIFICANT_CHI_SQUARED * scatter() ? slope : 0;
    }

    double gamma() {
        return meanPhase - delay() * meanFrequency;
    }

    double gammaSigma() {
        return delay() == 0 ? Math.sqrt(scatter() / weight) : sigmaAt(0);
    }

    /** Returns the phase of a bunch, with the delay left free whether it shows or not. */
    double at(double frequency) {
        return meanPhase + slope * (frequency - meanFrequency);
    }

    double sigmaAt(double frequency) {
        return Math.sqrt(scatter() * (1 / weight + (spread > 0 ? Math.pow(frequency - meanFrequency, 2) / spread : 0)));
    }

    /** Tells whether γ differs from a given one by more than its error and a tolerance. */
    boolean contradicts(double given, double tolerance) {
        return Math.pow(gamma() - given, 2)
                > SIGNIFICANT_CHI_SQUARED * Math.pow(gammaSigma(), 2) + tolerance * tolerance;
    }
}
