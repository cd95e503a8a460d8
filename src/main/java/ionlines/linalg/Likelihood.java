package ionlines.linalg;

/** A negative log-likelihood over a box of parameters, for {@link Scoring}. */
public interface Likelihood {
    /** The gradient of the cost, and its expected Hessian: the Fisher information. */
    record Slope(double[] gradient, double[][] information) {}

    /** Returns the cost in nats, or infinity where the model is not defined. */
    double cost(double[] parameters);

    /** Is asked only where the cost is finite. */
    Slope slope(double[] parameters);

    double lowerBound(int parameter);

    double upperBound(int parameter);
}
