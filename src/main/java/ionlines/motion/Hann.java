package ionlines.motion;

import ionlines.dsp.Widths;
import ionlines.retrieval.FoundLine;

/** What Hann's window, which the spectra of single segments have, makes of a line. */
final class Hann {
    /** So many neighbouring bins hold one independent value. */
    static final double BINS_PER_VALUE = 1.94;
    /** The variance that it adds to a line, in bins². */
    static final double VARIANCE = 1.0 / 3;
    /** The variance of the time under its power, in segments². */
    static final double TIME_VARIANCE = 0.02;

    /** The mean share of a tone that its side lobes put into a bin, times the sixth power of the distance. */
    private static final double SIDE_LOBES = 1 / (3 * Math.PI * Math.PI);

    private Hann() {}

    /** Returns the variance of a line as it is seen. */
    static double variance(FoundLine line) {
        double sigma = line.fwhmBins() / Widths.FWHM_PER_SIGMA;
        return sigma * sigma + VARIANCE;
    }

    /** Returns the share of a line in a bin at some distance: a Gaussian of the given variance, and the side lobes. */
    static double share(double distance, double variance) {
        double square = distance * distance;
        double far = square + 3 * variance;
        double core =
                square < 60 * variance ? Math.exp(-square / (2 * variance)) / Math.sqrt(2 * Math.PI * variance) : 0;
        return core + SIDE_LOBES / (far * far * far);
    }

    /** Returns the distance beyond which that share is under {@code least}. */
    static double reach(double variance, double least) {
        return Math.max(Math.sqrt(2 * variance * Math.log(1 + 1 / least)), Math.pow(SIDE_LOBES / least, 1.0 / 6));
    }

    /** Returns the share of the window's sum that lies in the first part {@code x} of a segment. */
    static double amplitudeUpTo(double x) {
        return x - Math.sin(2 * Math.PI * x) / (2 * Math.PI);
    }

    /** Returns the same for the sum of its squares. */
    static double powerUpTo(double x) {
        return x - (8 * Math.sin(2 * Math.PI * x) - Math.sin(4 * Math.PI * x)) / (12 * Math.PI);
    }
}
