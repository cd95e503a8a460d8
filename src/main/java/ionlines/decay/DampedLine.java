package ionlines.decay;

/**
 * A line of a transient: amplitude·exp(i·phase)·exp((2πi·bin - decay)·t), with t from 0 to 1 over the record. Errors
 * are one standard deviation.
 *
 * @param snr the line's energy over the noise power of one bin
 */
public record DampedLine(
        double bin,
        double binSigma,
        double decay,
        double decaySigma,
        double amplitude,
        double amplitudeSigma,
        double phaseRad,
        double phaseSigmaRad,
        double power,
        double powerSigma,
        double snr) {

    Pole pole() {
        return new Pole(bin, decay);
    }

    /** Returns the height of the line's peak in the transform. */
    double height() {
        return amplitude * PoleFit.meanSquare(decay / 2);
    }

    /** Returns the line as it is in a record that many times as long. */
    DampedLine stretched(double factor) {
        double share = PoleFit.meanSquare(decay * factor) / PoleFit.meanSquare(decay);
        return new DampedLine(
                bin * factor,
                binSigma * factor,
                decay * factor,
                decaySigma * factor,
                amplitude,
                amplitudeSigma,
                phaseRad,
                phaseSigmaRad,
                power * share,
                powerSigma * share,
                snr);
    }
}
