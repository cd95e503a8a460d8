package ionlines.retrieval;

import ionlines.dsp.Widths;
import java.util.Arrays;
import java.util.List;

/**
 * A band of noise, or with no width a tone: a Gaussian, perhaps convolved with a second profile. It is defined by its
 * autocorrelation, in which convolutions are products and a window is one more factor.
 *
 * @param variance of the Gaussian, in bins²
 * @param extraBins half width of the second profile
 */
record Component(double power, double centre, double variance, Profile profile, double extraBins) {
    /** What the Gaussian is convolved with. */
    enum Profile {
        NOTHING,
        /** Heavy tails. */
        LORENTZIAN,
        /** A flat top, as from a beam that fills the acceptance or a drifting tone. */
        RECTANGLE
    }

    /** Fitting √(variance + this²) is well behaved both for tones and for wide lines. */
    static final double WIDTH_OFFSET_BINS = 0.5;

    static Component gaussian(double power, double centre, double variance) {
        return new Component(power, centre, variance, Profile.NOTHING, 0);
    }

    static boolean isOneGaussian(List<Component> components) {
        return components.size() == 1 && components.get(0).profile == Profile.NOTHING;
    }

    /** Returns the density of the Lorentzian tail, {@code distance} bins from the centre and well outside the core. */
    double farTail(double distance) {
        return profile == Profile.LORENTZIAN ? power * extraBins / (Math.PI * distance * distance) : 0;
    }

    /** The parameters are log power, centre, offset width and, with a second profile, its half width. */
    int parameterCount() {
        return profile == Profile.NOTHING ? 3 : 4;
    }

    double[] parameters() {
        double[] all = {Math.log(power), centre, offsetWidth(), extraBins};
        return Arrays.copyOf(all, parameterCount());
    }

    Component withParameters(double[] values, int at) {
        return new Component(
                Math.exp(values[at]),
                values[at + 1],
                Math.max(0, values[at + 2] * values[at + 2] - WIDTH_OFFSET_BINS * WIDTH_OFFSET_BINS),
                profile,
                profile == Profile.NOTHING ? 0 : values[at + 3]);
    }

    private double offsetWidth() {
        return Math.sqrt(variance + WIDTH_OFFSET_BINS * WIDTH_OFFSET_BINS);
    }

    /** Returns the standard deviation of a Gaussian of about the same width at half height. */
    double sigmaBins() {
        return switch (profile) {
            case NOTHING -> Math.sqrt(variance);
            case RECTANGLE -> Math.sqrt(variance + extraBins * extraBins / 3);
            case LORENTZIAN -> {
                // Olivero and Longbothum's approximation to the Voigt width
                double lorentz = 2 * extraBins / Widths.FWHM_PER_SIGMA;
                yield 0.5346 * lorentz + Math.sqrt(0.2166 * lorentz * lorentz + variance);
            }
        };
    }

    /** Returns the lag beyond which the autocorrelation is nil. */
    double maxLag() {
        return Math.sqrt(40 / (2 * Math.PI * Math.PI * variance));
    }

    /** Returns the factor by which the Gaussian alone has lowered the autocorrelation at a lag. */
    double gaussianAt(double lag) {
        return variance == 0 ? 1 : Math.exp(-2 * Math.PI * Math.PI * variance * lag * lag);
    }

    /**
     * Writes the autocorrelation's envelope and its derivatives by the offset width and by the half width.
     *
     * @param lag in segments, not negative
     * @param gaussian what {@link #gaussianAt} gives, which is cheaper by recurrence for even lags
     */
    void envelope(double lag, double gaussian, double[] out) {
        double gauss = power * gaussian;
        double x = 2 * Math.PI * extraBins * lag;
        double factor = 1;
        double slope = 0;
        if (profile == Profile.LORENTZIAN) {
            factor = Math.exp(-x);
            slope = -factor;
        } else if (profile == Profile.RECTANGLE && x > 1e-6) {
            factor = Math.sin(x) / x;
            slope = (Math.cos(x) - factor) / x;
        }
        out[0] = gauss * factor;
        out[1] = -4 * Math.PI * Math.PI * offsetWidth() * lag * lag * out[0];
        out[2] = gauss * slope * 2 * Math.PI * lag;
    }
}
