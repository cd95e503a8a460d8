package ionlines.model;

import java.util.OptionalDouble;

/**
 * One spectral line. Errors are one standard deviation.
 *
 * @param frequencyHz absolute frequency of the centroid
 * @param fwhmHz the line's own width; empty when it is not resolved
 * @param power area above the baseline, as the mean of |v|², in V² or full scale²
 * @param snrDb height of the line's peak over the baseline
 * @param method the estimator that gave the figures
 */
public record Line(
        double frequencyHz,
        double frequencySigmaHz,
        OptionalDouble fwhmHz,
        double power,
        double powerSigma,
        double snrDb,
        String method) {}
