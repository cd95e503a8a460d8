package ionlines.fit;

import java.util.List;

/**
 * A Gaussian of variance (1 - η)·w², convolved with a Lorentzian of half width η·w. A Lorentzian is a Gaussian whose
 * standard deviation is its half width over the size of a normal deviate.
 */
public enum Voigt implements LineShape {
    SHAPE;

    /** In the logarithm of that deviate. The sum is then good to 1e-4 of its value, out to 1000 half widths. */
    private static final double STEP = 0.45;

    private static final int NODES = 25;
    private static final double LARGEST_DEVIATE = 4.2;
    private static final double[] WEIGHTS = new double[NODES];
    private static final double[] SQUARES = new double[NODES];

    static {
        for (int j = 0; j < NODES; j++) {
            double deviate = LARGEST_DEVIATE * Math.exp(-STEP * j);
            WEIGHTS[j] = deviate * Math.exp(-deviate * deviate / 2);
            SQUARES[j] = 1 / (deviate * deviate);
        }
    }

    @Override
    public double penaltyNats() {
        return 4.5;
    }

    @Override
    public Mixture profile(double width, double[] extras) {
        double share = extras[0];
        double[] variances = new double[NODES];
        for (int j = 0; j < NODES; j++) {
            variances[j] = width * width * (Math.max(0, 1 - share) + share * share * SQUARES[j]);
        }
        return Mixture.of(WEIGHTS, new double[NODES], variances);
    }

    @Override
    public List<Parameter> extras(double[] values, int spanBins) {
        return List.of(Parameter.between("Lorentzian share", values[0], 0.005, 1));
    }

    @Override
    public List<Term> guesses(Outline outline) {
        return outline.kurtosis() > 0
                ? List.of(Term.of(this, outline.power(), outline.summit(), outline.coreSigma(), 0.5))
                : List.of();
    }
}
