package ionlines.model;

import java.util.HashMap;
import java.util.Map;
import java.util.OptionalDouble;

/**
 * One spectral line. Errors are one standard deviation.
 *
 * @param frequencyHz absolute frequency of the centroid
 * @param fwhmHz the line's own width; empty when it is not resolved
 * @param power area above the baseline, as the mean of |v|², in V² or full scale²
 * @param snrDb height of the line's peak over the baseline
 * @param method the estimator that gave the figures
 * @param extras what only some modes and settings give
 */
public record Line(
        double frequencyHz,
        double frequencySigmaHz,
        OptionalDouble fwhmHz,
        double power,
        double powerSigma,
        double snrDb,
        String method,
        Map<Extra, Measured> extras) {

    /** A value and its standard deviation. */
    public record Measured(double value, double sigma) {}

    /** The quantities that a line may also have. */
    public enum Extra {
        AMPLITUDE,
        PHASE_RAD,
        DECAY_PER_S,
        MASS_TO_CHARGE
    }

    public Line {
        extras = Map.copyOf(extras);
    }

    public Line with(Extra extra, Measured value) {
        Map<Extra, Measured> more = new HashMap<>(extras);
        more.put(extra, value);
        return new Line(frequencyHz, frequencySigmaHz, fwhmHz, power, powerSigma, snrDb, method, more);
    }
}
