package ionlines.fit;

import java.util.List;

/**
 * A line with edges, as the acceptance or a scraper leaves it: (1 - u²)ᵃ·(1 + lean·u) for |u| < 1, blurred by a Gaussian.
 * An exponent of 0 makes a flat top or a wedge, and 1 a parabola. The width is about the standard deviation.
 */
enum Dome implements LineShape {
    SHAPE;

    /** The nodes lie at u = tanh t, for evenly spaced t, and so crowd towards the edges. */
    private static final double STEP = 0.22;

    private static final int NODES = 29;
    private static final double[] PLACES = new double[NODES];
    private static final double[] LOGS = new double[NODES];

    static {
        for (int j = 0; j < NODES; j++) {
            PLACES[j] = Math.tanh(STEP * (j - (NODES - 1) / 2.0));
            LOGS[j] = Math.log(1 - PLACES[j] * PLACES[j]);
        }
    }

    @Override
    public double penaltyNats() {
        return 5;
    }

    @Override
    public Mixture profile(double sigma, double[] extras) {
        double exponent = extras[0];
        double blur = extras[1];
        double half = sigma * Math.sqrt((1 - blur) * (2 * exponent + 3));
        double[] weights = new double[NODES];
        double[] means = new double[NODES];
        double[] variances = new double[NODES];
        for (int j = 0; j < NODES; j++) {
            weights[j] = Math.exp((exponent + 1) * LOGS[j]) * (1 + extras[2] * PLACES[j]);
            means[j] = half * PLACES[j];
            variances[j] = blur * sigma * sigma + Mixture.nodeVariance(half * STEP * (1 - PLACES[j] * PLACES[j]));
        }
        return Mixture.of(weights, means, variances);
    }

    @Override
    public List<Parameter> extras(double[] values, int spanBins) {
        return List.of(
                Parameter.between("exponent", values[0], 0, 6).withPrior(1, 1.5),
                Parameter.between("share of the variance in the blur", values[1], 0, 0.8)
                        .withPrior(0, 0.2),
                Parameter.between("lean", values[2], -1, 1).withPrior(0, 0.25));
    }

    @Override
    public List<Term> guesses(Outline outline) {
        return outline.kurtosis() < 0
                ? List.of(Term.of(this, outline.power(), outline.centroid(), 1.1 * outline.sigma(), 1, 0.04, 0))
                : List.of();
    }

    @Override
    public boolean isSymmetric() {
        return false;
    }
}
