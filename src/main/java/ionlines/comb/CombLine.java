package ionlines.comb;

/**
 * A bunch. Frequencies are in cycles per sample, and errors are one standard deviation.
 *
 * @param fwhm the full width of its peak in the comb spectrum
 * @param amplitude the height of that peak: the pulses' mean height under the teeth
 * @param power the mean square of the pulses, averaged over the pickups
 */
public record CombLine(
        double frequency, double frequencySigma, double fwhm, double amplitude, double amplitudeSigma, double power) {
    CombLine at(double newFrequency, double sigma) {
        return new CombLine(newFrequency, sigma, fwhm, amplitude, amplitudeSigma, power);
    }

    /** Returns the line of pulses that are so many times higher and narrower, but for the width of its peak. */
    CombLine scaled(double factor) {
        return new CombLine(
                frequency, frequencySigma, fwhm, amplitude * factor, amplitudeSigma * factor, power * factor);
    }
}
