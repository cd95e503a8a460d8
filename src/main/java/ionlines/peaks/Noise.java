package ionlines.peaks;

import ionlines.fit.Curve;
import ionlines.fit.NoiseLaw;
import ionlines.linalg.Medians;

/**
 * How the points of a ready-made spectrum scatter around their means.
 *
 * @param dispersions for each point, its variance if its mean were one
 * @param typical the median of those
 * @param sharing how many neighbours hold one independent value, as after a window
 * @param misfit the share of the variance that is alike over many more points, as a floor's misfit is
 * @param blank the points that say nothing, or only that they lie under the cut
 * @param cut the least value that the export has kept; zero if it has cut off nothing
 */
public record Noise(
        Law law, double[] dispersions, double typical, double sharing, double misfit, boolean[] blank, double cut)
        implements NoiseLaw {
    /** A gamma variable whose mean is this many standard deviations is as good as Gaussian. */
    private static final double GAUSSIAN_SIGMAS = 30;

    /** Added to a mean, in counts, this keeps one count on an empty floor at three standard deviations. */
    private static final double LEAST_COUNTS = 0.1;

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

        /** Returns a value on the scale where the variance does not grow. */
        double even(double value) {
            return this == ADDITIVE ? value : this == COUNTING ? 2 * Math.sqrt(value) : Math.log(value);
        }

        double fromEven(double even) {
            return this == ADDITIVE ? even : this == COUNTING ? even * even / 4 : Math.exp(even);
        }
    }

    Noise with(Law other, double[] sizes, double shared, double missed) {
        return new Noise(other, sizes, Medians.of(sizes, 0, sizes.length), shared, missed, blank, cut);
    }

    public double variance(int point, double mean) {
        return dispersions[point] * law.growth(mean);
    }

    /** Returns how many standard deviations make a level. */
    double levelSigmas() {
        return law == Law.MULTIPLICATIVE ? Math.min(GAUSSIAN_SIGMAS, 1 / Math.sqrt(typical)) : GAUSSIAN_SIGMAS;
    }

    /** Returns the typical level on the scale where the noise is even. */
    double evenLevel() {
        return levelSigmas() * Math.sqrt(typical);
    }

    /** A point that was cut to zero agrees with any mean under the cut. */
    private boolean isSilent(int point, double mean) {
        return blank[point] && (cut == 0 || mean < cut);
    }

    private double seen(Curve values, int k) {
        return blank[values.from() + k] ? cut : values.values()[k];
    }

    @Override
    public double cost(Curve values, Curve means) {
        double sum = 0;
        for (int k = 0, point = means.from(); point < means.to(); k++, point++) {
            double mean = means.values()[k];
            if (law != Law.ADDITIVE && !(mean > 0)) {
                return Double.POSITIVE_INFINITY;
            }
            sum += isSilent(point, mean) ? 0 : deviance(seen(values, k), mean) / dispersions[point];
        }
        return sum / sharing;
    }

    private double deviance(double value, double mean) {
        return switch (law) {
            case ADDITIVE -> (value - mean) * (value - mean) / 2;
            case COUNTING -> mean - value + (value > 0 ? value * Math.log(value / mean) : 0);
            case MULTIPLICATIVE -> value / mean - 1 - Math.log(value / mean);
        };
    }

    @Override
    public Curve weights(Curve means) {
        double[] weights = new double[means.values().length];
        for (int k = 0, point = means.from(); k < weights.length; k++, point++) {
            double mean = means.values()[k];
            weights[k] = isSilent(point, mean) ? 0 : 1 / Math.sqrt(sharing * variance(point, mean));
        }
        return new Curve(means.from(), weights);
    }

    @Override
    public Curve residuals(Curve values, Curve means, Curve weights) {
        double[] residuals = new double[means.values().length];
        for (int k = 0; k < residuals.length; k++) {
            residuals[k] = (seen(values, k) - means.values()[k]) * weights.values()[k];
        }
        return new Curve(means.from(), residuals);
    }

    @Override
    public Curve levels(Curve floor) {
        double[] levels = new double[floor.values().length];
        double sigmas = levelSigmas();
        for (int k = 0; k < levels.length; k++) {
            levels[k] = sigmas * Math.sqrt(variance(floor.from() + k, floor.values()[k]));
        }
        return new Curve(floor.from(), levels);
    }

    @Override
    public Curve moved(Curve floor, double[] shifts) {
        double[] moved = new double[shifts.length];
        double sigmas = levelSigmas();
        for (int k = 0; k < moved.length; k++) {
            double shift = shifts[k] * sigmas * Math.sqrt(dispersions[floor.from() + k]);
            double even = law.even(floor.values()[k]) + shift;
            moved[k] = law == Law.COUNTING && even < 0 ? 0 : law.fromEven(even);
        }
        return new Curve(floor.from(), moved);
    }

    @Override
    public double[] ratios(Curve values, Curve means) {
        double[] ratios = new double[means.values().length];
        double perSigma = 1 / levelSigmas();
        for (int k = 0, point = means.from(); k < ratios.length; k++, point++) {
            double mean = means.values()[k];
            double sigmas = isSilent(point, mean) ? 0 : sigmas(point, seen(values, k), mean);
            ratios[k] = Math.max(1e-3, 1 + sigmas * perSigma);
        }
        return ratios;
    }

    /** Counts far over their mean go by their root, or the noise on a peak would pass for valleys. */
    private double sigmas(int point, double value, double mean) {
        if (law != Law.COUNTING) {
            return (value - mean) / Math.sqrt(variance(point, mean));
        }
        double count = dispersions[point];
        double sigma = Math.sqrt(count * (mean + LEAST_COUNTS * count));
        double near = Math.min(value, mean + 3 * sigma);
        return (near - mean) / sigma + (law.even(value) - law.even(near)) / Math.sqrt(count);
    }

    @Override
    public double shape(int bins) {
        return levelSigmas() * levelSigmas() * Math.max(1, bins / sharing);
    }
}
