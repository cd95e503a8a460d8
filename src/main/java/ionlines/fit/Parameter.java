package ionlines.fit;

/**
 * A named parameter of a fit.
 *
 * @param start where the fit begins
 * @param priorSigma that of a normal prior around {@code priorMean}; infinite if there is none
 */
public record Parameter(String name, double start, double lower, double upper, double priorMean, double priorSigma) {
    private static final double FAR_SIGMAS = 30;

    public static Parameter between(String name, double start, double lower, double upper) {
        return new Parameter(name, start, lower, upper, 0, Double.POSITIVE_INFINITY);
    }

    /** Returns a nuisance, whose prior is a standard normal one. */
    public static Parameter nuisance(String name, double start) {
        return new Parameter(name, start, -FAR_SIGMAS, FAR_SIGMAS, 0, 1);
    }

    public Parameter withPrior(double mean, double sigma) {
        return new Parameter(name, start, lower, upper, mean, sigma);
    }

    public Parameter from(double otherStart) {
        return new Parameter(name, otherStart, lower, upper, priorMean, priorSigma);
    }

    double bounded(double value) {
        return Math.max(lower, Math.min(upper, value));
    }

    double priorNats(double value) {
        double z = (value - priorMean) / priorSigma;
        return z * z / 2;
    }
}
