package ionlines.peaks;

/**
 * How the points of a spectrum scatter around their means.
 *
 * @param dispersion the variance of a point whose mean is one
 * @param sharing how many neighbours hold one independent value, as after a window
 * @param cut the least value that the export has kept; zero if it has cut off nothing
 */
public record Noise(Law law, double dispersion, double sharing, double cut) {
    /** How the variance grows with the mean. */
    public enum Law {
        /** Not at all: Gaussian noise. */
        ADDITIVE,
        /** In proportion: Poisson noise, in counts of any size. */
        COUNTING,
        /** With its square: gamma noise, as in a power spectrum. */
        MULTIPLICATIVE;

        double growth(double mean) {
            return this == ADDITIVE ? 1 : this == COUNTING ? mean : mean * mean;
        }
    }

    public double variance(double mean) {
        return dispersion * law.growth(mean);
    }

    /** Returns what a point tells about its mean. */
    double information(double mean) {
        return 1 / (sharing * variance(mean));
    }

    /** Returns a point's value. One that was cut to zero agrees with any mean under the cut. */
    double seen(double value, double mean) {
        return value < cut && cut > 0 ? Math.min(mean, cut) : value;
    }

    /** Returns a point's negative log-likelihood, less its least. */
    double nats(double value, double mean) {
        if (law != Law.ADDITIVE && !(mean > 0)) {
            return Double.POSITIVE_INFINITY;
        }
        return switch (law) {
                    case ADDITIVE -> (value - mean) * (value - mean) / 2;
                    case COUNTING -> mean - value + (value > 0 ? value * Math.log(value / mean) : 0);
                    case MULTIPLICATIVE -> value / mean - 1 - Math.log(value / mean);
                }
                / (sharing * dispersion);
    }

    /** The same for the average of neighbouring points. */
    double nats(double average, double mean, int points) {
        return Math.max(points, sharing) * nats(average, mean);
    }
}
