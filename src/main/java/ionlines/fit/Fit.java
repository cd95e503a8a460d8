package ionlines.fit;

import ionlines.fit.Objective.Slope;
import ionlines.linalg.Cholesky;
import ionlines.linalg.Matrices;
import java.util.List;

/**
 * The best place that a fit has found, and why it stopped there.
 *
 * @param cost in nats, with that of the priors
 */
public record Fit<P extends Objective.Point>(
        List<Parameter> parameters, double[] values, P point, double cost, Status status) {
    /** Why a fit stopped. */
    public enum Status {
        CONVERGED,
        /** Converged, with a parameter on one of its bounds. */
        AT_BOUND,
        /** Still improving when the steps ran out, or the goal went out of reach. */
        OUT_OF_STEPS,
        /** No step lowered the cost, though the slope promised that one would. */
        STALLED
    }

    /** Returns the model at the given values, as far as the bounds allow, before any step. */
    static <P extends Objective.Point> Fit<P> at(Objective<P> objective, List<Parameter> parameters, double[] wanted) {
        double[] values = new double[wanted.length];
        double priors = 0;
        for (int i = 0; i < values.length; i++) {
            values[i] = parameters.get(i).bounded(wanted[i]);
            priors += parameters.get(i).priorNats(values[i]);
        }
        P point = objective.at(values);
        return new Fit<>(parameters, values, point, point.cost() + priors, Status.OUT_OF_STEPS);
    }

    public boolean converged() {
        return status == Status.CONVERGED || status == Status.AT_BOUND;
    }

    Fit<P> with(Status other) {
        return new Fit<>(parameters, values, point, cost, other);
    }

    /** Returns the slope with that of the priors. */
    Slope slope() {
        Slope own = point.slope();
        double[] gradient = own.gradient().clone();
        double[][] information = Matrices.copy(own.information());
        for (int i = 0; i < values.length; i++) {
            Parameter parameter = parameters.get(i);
            double weight = 1 / (parameter.priorSigma() * parameter.priorSigma());
            gradient[i] += weight * (values[i] - parameter.priorMean());
            information[i][i] += weight;
        }
        return new Slope(gradient, information);
    }

    /** The bounds are knowledge too, and limit the error of a parameter that the data leave free. */
    public double[][] information() {
        double[][] information = slope().information();
        for (int i = 0; i < values.length; i++) {
            double range = parameters.get(i).upper() - parameters.get(i).lower();
            information[i][i] += 1 / (range * range);
        }
        return information;
    }

    public double[][] covariance() {
        return Cholesky.ofSemidefinite(information()).inverse();
    }
}
