package ionlines.masses;

import ionlines.ions.RingLines;

/**
 * What is expected of a species' mean, or of the logarithm of its width. A few species stray, through a wrong table mass
 * or a blend, and have {@code strayVariance} more.
 */
record Prior(double mean, double variance, double strayVariance) {
    private static final double STRAY_SHARE = 0.03;

    private double regular(double value) {
        return (1 - STRAY_SHARE) * RingLines.normal(value - mean, variance);
    }

    double density(double value) {
        return regular(value)
                + STRAY_SHARE * RingLines.normal(value - mean, variance + strayVariance)
                + Double.MIN_NORMAL;
    }

    /** Returns the probability that a species with this value is no stray. */
    double regularShare(double value) {
        return regular(value) / density(value);
    }

    /** Returns it as it looks through a measurement of this variance. */
    Prior blurred(double more) {
        return new Prior(mean, variance + more, strayVariance);
    }

    /** Returns the likeliest value, given a measurement. */
    double best(double measured, double measuredVariance) {
        boolean regular = blurred(measuredVariance).regularShare(measured) > 0.5;
        double own = regular ? variance : variance + strayVariance;
        return mean + (measured - mean) * own / (own + measuredVariance);
    }
}
