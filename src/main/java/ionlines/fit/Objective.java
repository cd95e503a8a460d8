package ionlines.fit;

/** A negative log-likelihood, for {@link Scoring}. */
@FunctionalInterface
public interface Objective<P extends Objective.Point> {
    /** The gradient of the cost, and its expected Hessian: the Fisher information. */
    record Slope(double[] gradient, double[][] information) {}

    /** The model at one place. It keeps what its slope needs, so that no model needs a cache. */
    interface Point {
        /** Returns the cost in nats, or infinity where the model is not defined. */
        double cost();

        /** Is asked only where the cost is finite. The result is not changed by the caller. */
        Slope slope();
    }

    P at(double[] values);
}
