package ionlines.linalg;

import org.jspecify.annotations.Nullable;

/**
 * Maximum likelihood by Fisher scoring with Levenberg-Marquardt damping and bounds. Library optimisers take sums of
 * squares only, and the bins of a spectrum are gamma or Wishart distributed.
 */
public final class Scoring {
    private static final int MAX_STEPS = 60;
    /** Leaves each parameter within 0.03 of its own error. */
    private static final double TOLERANCE_NATS = 5e-4;

    private static final double ROUGH_NATS = 0.1;
    private static final int PATIENCE_STEPS = 6;

    /** The best parameters found, and their cost. */
    public record Minimum(double[] parameters, double cost) {}

    private Scoring() {}

    public static Minimum minimise(Likelihood model, double[] start) {
        return minimise(model, start, TOLERANCE_NATS, MAX_STEPS);
    }

    /** Stops when a step gains less than {@code toleranceNats}. */
    public static Minimum minimise(Likelihood model, double[] start, double toleranceNats, int maxSteps) {
        return minimise(model, start, toleranceNats, maxSteps, Double.POSITIVE_INFINITY);
    }

    /** Also gives up once a few more steps like the last would not bring the cost down to {@code goal}. */
    public static Minimum minimise(Likelihood model, double[] start, double toleranceNats, int maxSteps, double goal) {
        double[] at = moved(model, start, new double[start.length]);
        double cost = model.cost(at);
        // Where a rough answer will do, a step that has to be taken back costs more than a short one.
        double damping = toleranceNats > ROUGH_NATS ? 1e-2 : 1e-4;
        for (int steps = 0; steps < maxSteps && Double.isFinite(cost) && at.length > 0; steps++) {
            Likelihood.Slope slope = model.slope(at);
            double gain = 0;
            while (gain == 0) {
                double[] step = step(model, at, slope, damping);
                if (damping > 1e8 || (step != null && -Matrices.dot(step, slope.gradient()) < 2 * toleranceNats)) {
                    return new Minimum(at, cost);
                }
                double[] trial = step == null ? at : moved(model, at, step);
                double trialCost = step == null ? cost : model.cost(trial);
                if (trialCost < cost) {
                    gain = cost - trialCost;
                    at = trial;
                    cost = trialCost;
                    damping = Math.max(damping / 8, 1e-9);
                } else {
                    damping = Math.max(damping * 8, 1e-3);
                }
            }
            if (gain < toleranceNats || (steps > 0 && cost - PATIENCE_STEPS * gain > goal)) {
                break;
            }
        }
        return new Minimum(at, cost);
    }

    private static double @Nullable [] step(Likelihood model, double[] at, Likelihood.Slope slope, double damping) {
        double[][] matrix = Matrices.copy(slope.information());
        double[] downhill = new double[at.length];
        for (int i = 0; i < at.length; i++) {
            downhill[i] = -slope.gradient()[i];
            matrix[i][i] *= 1 + damping;
            boolean blocked = downhill[i] < 0 ? at[i] <= model.lowerBound(i) : at[i] >= model.upperBound(i);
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

    /** Takes a step, as far as the bounds allow. */
    public static double[] moved(Likelihood model, double[] from, double[] step) {
        double[] to = new double[from.length];
        for (int i = 0; i < to.length; i++) {
            to[i] = Math.max(model.lowerBound(i), Math.min(model.upperBound(i), from[i] + step[i]));
        }
        return to;
    }
}
