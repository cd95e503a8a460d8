package ionlines.fit;

import java.util.List;

/**
 * A Gaussian, convolved with an exponential on one side. The width is the standard deviation of the whole, and the
 * exponential's length is a signed share of that.
 */
enum Skewed implements LineShape {
    SHAPE;

    private static final double MOST = 0.998;

    @Override
    public double penaltyNats() {
        return 3.5;
    }

    @Override
    public Mixture profile(double sigma, double[] extras) {
        double length = extras[0] * sigma;
        return Tail.profile(-length, Math.sqrt(sigma * sigma - length * length), 1, length, 1);
    }

    @Override
    public List<Parameter> extras(double[] values, int spanBins) {
        return List.of(Parameter.between("skew", values[0], -MOST, MOST));
    }

    @Override
    public List<Term> guesses(Outline outline) {
        double share = Math.copySign(Math.min(0.9, Math.cbrt(Math.abs(outline.skew()) / 2)), outline.skew());
        return Math.abs(outline.skew()) > Outline.SLIGHT
                ? List.of(Term.of(this, outline.power(), outline.centroid(), outline.sigma(), share))
                : List.of();
    }

    @Override
    public boolean isSymmetric() {
        return false;
    }
}
