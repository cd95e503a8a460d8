package ionlines.retrieval.clusters;

import ionlines.dsp.BinNoise;
import ionlines.linalg.Series;
import java.util.Arrays;

/**
 * The spectrum of one line: a Gaussian, convolved with a profile.
 *
 * @param variance of the Gaussian, in bins²
 * @param extras the profile's parameters
 */
public record Shape(double power, double centre, double variance, Profile profile, double... extras) {
    /** Fitting √(variance + this²) is well behaved both for tones and for wide lines. */
    public static final double WIDTH_OFFSET_BINS = 0.5;
    /** Log power, centre and offset width come before the profile's parameters. */
    public static final int CORE_PARAMETERS = 3;

    /** Under this standard deviation, a line's windowed bins are too few and too correlated for honest errors. */
    public static final double NARROW_SIGMA_BINS = 2;
    /** Up to this one, an odd shape or a speckled band may be a row of tones, which only the unwindowed bins show. */
    private static final double DOUBTFUL_SIGMA_BINS = 8;

    private static final int SPECKLED_AVERAGES = 8;
    private static final double STEP = 1e-6;

    public static Shape gaussian(double power, double centre, double variance) {
        return new Shape(power, centre, variance, Profile.GAUSSIAN);
    }

    public boolean isGaussian() {
        return profile == Profile.GAUSSIAN;
    }

    /** Tells whether the line is to be read again from the unwindowed bins. */
    public boolean isNarrow(BinNoise noise) {
        boolean doubtful = noise.averages() < SPECKLED_AVERAGES || !isGaussian();
        return sigmaBins() < (doubtful ? DOUBTFUL_SIGMA_BINS : NARROW_SIGMA_BINS);
    }

    public int parameterCount() {
        return CORE_PARAMETERS + extras.length;
    }

    public void writeParameters(double[] values, int at) {
        values[at] = Math.log(power);
        values[at + 1] = centre;
        values[at + 2] = offsetWidth();
        System.arraycopy(extras, 0, values, at + CORE_PARAMETERS, extras.length);
    }

    public Shape withParameters(double[] values, int at) {
        return new Shape(
                Math.exp(values[at]),
                values[at + 1],
                Math.max(0, values[at + 2] * values[at + 2] - WIDTH_OFFSET_BINS * WIDTH_OFFSET_BINS),
                profile,
                isGaussian() ? extras : Arrays.copyOfRange(values, at + CORE_PARAMETERS, at + parameterCount()));
    }

    /** Returns the same shape at another place, magnified. */
    Shape placed(double newCentre, double zoom) {
        double[] scaled = extras.clone();
        for (int i = 0; i < scaled.length; i++) {
            scaled[i] *= profile.extras.get(i).length ? zoom : 1;
        }
        return new Shape(power, newCentre, variance * zoom * zoom, profile, scaled);
    }

    public double offsetWidth() {
        return Math.sqrt(variance + WIDTH_OFFSET_BINS * WIDTH_OFFSET_BINS);
    }

    /** Returns the standard deviation of the whole line. */
    public double sigmaBins() {
        return Math.sqrt(variance + Math.max(0, profile.variance(extras)));
    }

    public double centroid() {
        return centre + profile.mean(extras);
    }

    /** Returns the derivatives of the centroid by the parameters. */
    double[] centroidSlopes() {
        double[] slopes = new double[parameterCount()];
        slopes[1] = 1;
        for (int i = 0; i < extras.length; i++) {
            double[] nudged = extras.clone();
            nudged[i] += STEP;
            slopes[CORE_PARAMETERS + i] = (profile.mean(nudged) - profile.mean(extras)) / STEP;
        }
        return slopes;
    }

    /**
     * Writes the autocorrelation at a lag, and its derivatives by the first {@code count} parameters, as real and
     * imaginary parts in turn. The first, by log power, is the value itself. All are multiplied by {@code re + i im},
     * which brings the turn that the centre gives. {@code out} has room for all parameters.
     */
    public void correlation(double lag, double re, double im, int count, double[] out) {
        if (isGaussian()) {
            out[0] = 1;
            out[1] = 0;
        } else {
            profile.correlation(extras, lag, out, 2 * CORE_PARAMETERS);
        }
        double rad = 2 * Math.PI * lag;
        if (count > 1) {
            double byWidth = -rad * rad * offsetWidth();
            out[2] = -rad * out[1];
            out[3] = rad * out[0];
            out[4] = byWidth * out[0];
            out[5] = byWidth * out[1];
        }
        double size = power * Series.exp(-rad * rad * variance / 2);
        for (int p = 0; p < count; p++) {
            double real = out[2 * p];
            out[2 * p] = size * (real * re - out[2 * p + 1] * im);
            out[2 * p + 1] = size * (real * im + out[2 * p + 1] * re);
        }
    }
}
