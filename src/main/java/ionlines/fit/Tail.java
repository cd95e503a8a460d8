package ionlines.fit;

import java.util.List;

/**
 * A Gaussian core, of which a share is spread to one side by a gamma distribution. Cooling leaves an exponent of 1. An
 * isochronous line has all of its area there, with an exponent of 1/2.
 */
enum Tail implements LineShape {
    SHAPE;

    /** Nodes lie closer where the density bends more: geometrically at first, and then as squares. */
    private static final int NODES = 20;

    private static final double[] PLACES = new double[NODES];
    private static final double[] STEPS = new double[NODES];

    static {
        for (int j = 0; j < NODES; j++) {
            PLACES[j] = node(j);
            STEPS[j] = node(j + 0.5) - node(j - 0.5);
        }
    }

    private static double node(double index) {
        return 2.2 * Math.pow(Math.log1p(Math.exp(0.28 * (index - 9))), 2);
    }

    /** {@code length} is the gamma distribution's scale, with the sign of the tail's side. The core lies at {@code core}. */
    static Mixture profile(double core, double sigma, double share, double length, double exponent) {
        double[] weights = new double[NODES + 1];
        double[] means = new double[NODES + 1];
        double[] variances = new double[NODES + 1];
        // What lies before the first node is as good as core.
        double start = Math.pow(PLACES[0] - STEPS[0] / 2, exponent) / exponent;
        double sum = start;
        for (int j = 0; j < NODES; j++) {
            double weight = STEPS[j] * Math.exp(-PLACES[j]) * (exponent == 1 ? 1 : Math.pow(PLACES[j], exponent - 1));
            weights[j + 1] = share * weight;
            means[j + 1] = core + length * PLACES[j];
            variances[j + 1] = sigma * sigma + Mixture.nodeVariance(length * STEPS[j]);
            sum += weight;
        }
        weights[0] = Math.max(0, 1 - share) * sum + share * start;
        means[0] = core;
        variances[0] = sigma * sigma;
        return Mixture.of(weights, means, variances);
    }

    @Override
    public double penaltyNats() {
        return 7;
    }

    @Override
    public Mixture profile(double sigma, double[] extras) {
        return profile(0, sigma, extras[0], extras[1], extras[2]);
    }

    @Override
    public List<Parameter> extras(double[] values, int spanBins) {
        return List.of(
                Parameter.between("share in the tail", values[0], 1e-4, 1),
                Parameter.between("length of the tail", values[1], -spanBins / 2.0, spanBins / 2.0),
                Parameter.between("exponent", values[2], 0.4, 4).withPrior(1, 0.5));
    }

    @Override
    public List<Term> guesses(Outline outline) {
        double shift = outline.centroid() - outline.summit();
        double spread = Math.max(0, outline.sigma() * outline.sigma() - outline.coreSigma() * outline.coreSigma());
        // An exponential tail shifts the line by share · length, and adds share · (2 - share) · length² to its
        // variance.
        double share = Math.max(0.02, Math.min(0.95, 2 * shift * shift / (spread + shift * shift + 1e-12)));
        double length = Math.copySign(0.05 + Math.sqrt(spread / (share * (2 - share))), shift);
        return !outline.rough() && Math.abs(outline.skew()) > Outline.SLIGHT
                ? List.of(Term.of(this, outline.power(), outline.summit(), outline.coreSigma(), share, length, 1))
                : List.of();
    }

    @Override
    public boolean isSymmetric() {
        return false;
    }
}
