package ionlines.fit;

/** How the values of a spectrum scatter around their means. The curves of one call cover the same bins. */
public interface NoiseLaw {
    /** Returns the negative log-likelihood in nats, up to a constant; infinity for means that cannot be. */
    double cost(Curve values, Curve means);

    /** Returns the root of what each bin tells about its mean, with allowance for noise that neighbours share. */
    Curve weights(Curve means);

    /** Returns the values less their means, times the weights. */
    default Curve residuals(Curve values, Curve means, Curve weights) {
        Curve residuals = values.copy();
        means.addTo(residuals, -1);
        return residuals.times(weights);
    }

    /**
     * Returns the unit in which the errors of a floor count, and beside which a line is strong or weak. For noise that
     * grows with its mean, that is the floor itself. The result is positive, and is not to be changed.
     */
    Curve levels(Curve floor);

    /** Returns a floor that is moved by so many of its {@link #levels}, to first order. */
    Curve moved(Curve floor, double[] shifts);

    /** Returns figures with a mean of one that scatter about as gamma variables do. Scans of runs work on these. */
    double[] ratios(Curve values, Curve means);

    /** Returns the shape of the gamma distribution of the mean of so many adjacent {@link #ratios}. */
    double shape(int bins);
}
