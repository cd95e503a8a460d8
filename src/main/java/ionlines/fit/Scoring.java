package ionlines.fit;

import ionlines.fit.Fit.Status;
import ionlines.fit.Objective.Point;
import ionlines.fit.Objective.Slope;
import ionlines.linalg.Cholesky;
import ionlines.linalg.Matrices;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Maximum likelihood by Fisher scoring with Levenberg-Marquardt damping and bounds. Library optimisers take sums of
 * squares only, and the bins of a spectrum are gamma or Wishart distributed.
 *
 * @param toleranceNats a fit has converged when a step gains less
 * @param goal a fit gives up once a few more steps like the last would not bring the cost down to this
 */
public record Scoring(double toleranceNats, int maxSteps, double goal) {
    /** Leaves each parameter within 0.03 of its own error. */
    public static final Scoring EXACT = new Scoring(5e-4, 60);

    private static final double ROUGH_NATS = 0.1;
    private static final int PATIENCE_STEPS = 6;

    public Scoring(double toleranceNats, int maxSteps) {
        this(toleranceNats, maxSteps, Double.POSITIVE_INFINITY);
    }

    public Scoring towards(double cost) {
        return new Scoring(toleranceNats, maxSteps, cost);
    }

    public <P extends Point> Fit<P> minimise(Objective<P> objective, List<Parameter> parameters) {
        double[] start = new double[parameters.size()];
        for (int i = 0; i < start.length; i++) {
            start[i] = parameters.get(i).start();
        }
        return minimise(objective, Fit.at(objective, parameters, start));
    }

    /** Goes on from an earlier fit. */
    public <P extends Point> Fit<P> minimise(Objective<P> objective, Fit<P> start) {
        Fit<P> fit = start;
        if (!Double.isFinite(fit.cost())) {
            return fit.with(Status.STALLED);
        }
        // Where a rough answer will do, a step that has to be taken back costs more than a short one.
        double damping = toleranceNats > ROUGH_NATS ? 1e-2 : 1e-4;
        for (int steps = 0; steps < maxSteps; steps++) {
            Slope slope = fit.slope();
            double gain = 0;
            while (gain == 0) {
                double[] step = step(fit, slope, damping);
                double promise = step == null ? Double.NaN : -Matrices.dot(step, slope.gradient()) / 2;
                if (promise < toleranceNats) {
                    return converged(fit);
                }
                if (steps == 0 && damping < 0.1 && fit.cost() - 2 * PATIENCE_STEPS * promise > goal) {
                    return fit.with(Status.OUT_OF_STEPS);
                }
                if (damping > 1e8) {
                    return fit.with(Status.STALLED);
                }
                Fit<P> trial = fit;
                if (step != null) {
                    Matrices.addScaled(step, 1, fit.values());
                    trial = Fit.at(objective, fit.parameters(), step);
                }
                if (trial.cost() < fit.cost()) {
                    gain = fit.cost() - trial.cost();
                    fit = trial;
                    damping = Math.max(damping / 8, 1e-9);
                } else {
                    damping = Math.max(damping * 8, 1e-3);
                }
            }
            if (gain < toleranceNats) {
                return converged(fit);
            }
            if (steps > 0 && fit.cost() - PATIENCE_STEPS * gain > goal) {
                break;
            }
        }
        return fit.with(Status.OUT_OF_STEPS);
    }

    private static <P extends Point> Fit<P> converged(Fit<P> fit) {
        for (int i = 0; i < fit.values().length; i++) {
            Parameter parameter = fit.parameters().get(i);
            if (fit.values()[i] <= parameter.lower() || fit.values()[i] >= parameter.upper()) {
                return fit.with(Status.AT_BOUND);
            }
        }
        return fit.with(Status.CONVERGED);
    }

    private static double @Nullable [] step(Fit<?> fit, Slope slope, double damping) {
        double[] at = fit.values();
        double[][] matrix = Matrices.copy(slope.information());
        double[] downhill = new double[at.length];
        for (int i = 0; i < at.length; i++) {
            downhill[i] = -slope.gradient()[i];
            matrix[i][i] *= 1 + damping;
            Parameter parameter = fit.parameters().get(i);
            boolean blocked = downhill[i] < 0 ? at[i] <= parameter.lower() : at[i] >= parameter.upper();
            if (blocked || !(matrix[i][i] > 1e-100)) {
                for (int j = 0; j < at.length; j++) {
                    matrix[i][j] = 0;
                    matrix[j][i] = 0;
                }
                matrix[i][i] = 1;
                downhill[i] = 0;
            }
        }
        Cholesky factor = Cholesky.of(matrix);
        return factor == null ? null : factor.solve(downhill);
    }
}
