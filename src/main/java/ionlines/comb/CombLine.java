package ionlines.comb;

/**
 * A bunch. Frequencies are in cycles per sample, and errors are one standard deviation.
 *
 * @param fwhm the full width of its peak in the comb spectrum
 * @param amplitude the height of that peak: the pulses' mean height under the teeth
 * @param power the mean square of the pulses, averaged over the pickups
 */
public record CombLine(
        double frequency, double frequencySigma, double fwhm, double amplitude, double amplitudeSigma, double power) {}
