package ionlines.comb;

/**
 * A bunch. Frequencies are in cycles per sample, and errors are one standard deviation.
 *
 * @param fwhm the full width of its peak in the comb spectrum
 * @param amplitude the height of that peak: the pulses' mean height under the teeth
 * @param power the mean square of the pulses, averaged over the pickups
 * @param area the mean area of a pulse, with time counted in periods. It is in proportion to the bunch's charge
 */
public record CombLine(
        double frequency,
        double frequencySigma,
        double fwhm,
        double amplitude,
        double amplitudeSigma,
        double power,
        double area,
        double areaSigma) {
    /** Makes a line whose area is not known, and is given as zero. */
    public CombLine(
            double frequency,
            double frequencySigma,
            double fwhm,
            double amplitude,
            double amplitudeSigma,
            double power) {
        this(frequency, frequencySigma, fwhm, amplitude, amplitudeSigma, power, 0, 0);
    }

    CombLine at(double newFrequency, double sigma) {
        return new CombLine(newFrequency, sigma, fwhm, amplitude, amplitudeSigma, power, area, areaSigma);
    }

    /** Returns the line of pulses that are so many times higher and narrower, but for the width of its peak. */
    CombLine scaled(double factor) {
        return new CombLine(
                frequency,
                frequencySigma,
                fwhm,
                amplitude * factor,
                amplitudeSigma * factor,
                power * factor,
                area,
                areaSigma);
    }
}
