package ionlines.peaks;

import ionlines.linalg.Likelihood;
import ionlines.linalg.Matrices;

/** A stretch of spectrum as a constant and Gaussians. The parameters are the constant, then height, centre and σ of each. */
record Gaussians(double[] values, Scatter scatter) implements Likelihood {
    /** So narrow that a spike of one point leaves nothing in its neighbours. */
    private static final double MIN_SIGMA_POINTS = 0.15;

    static double at(double[] parameters, double x) {
        double sum = parameters[0];
        for (int p = 1; p < parameters.length; p += 3) {
            double u = (x - parameters[p + 1]) / parameters[p + 2];
            sum += parameters[p] * Math.exp(-u * u / 2);
        }
        return sum;
    }

    /** Returns the derivatives at x by height, centre and σ of the Gaussian whose height is parameter {@code p}. */
    static double[] slopes(double[] parameters, int p, double x) {
        double u = (x - parameters[p + 1]) / parameters[p + 2];
        double shape = Math.exp(-u * u / 2);
        double byCentre = shape * parameters[p] * u / parameters[p + 2];
        return new double[] {shape, byCentre, byCentre * u};
    }

    @Override
    public double cost(double[] parameters) {
        double cost = 0;
        for (int i = 0; i < values.length; i++) {
            cost += scatter.nats(values[i], at(parameters, i));
        }
        return cost;
    }

    @Override
    public Slope slope(double[] parameters) {
        double[][] rows = new double[parameters.length][values.length];
        double[] residual = new double[values.length];
        for (int i = 0; i < values.length; i++) {
            double mean = at(parameters, i);
            double weight = Math.sqrt(scatter.information(mean));
            residual[i] = weight * (mean - values[i]);
            rows[0][i] = weight;
            for (int p = 1; p < parameters.length; p += 3) {
                double[] slopes = slopes(parameters, p, i);
                for (int k = 0; k < 3; k++) {
                    rows[p + k][i] = weight * slopes[k];
                }
            }
        }
        double[][] information = new double[rows.length][];
        for (int p = 0; p < rows.length; p++) {
            information[p] = Matrices.apply(rows, rows[p]);
            // The bounds are knowledge too, and keep a parameter that the data miss from being infinitely unsure.
            information[p][p] += Math.pow(upperBound(p) - lowerBound(p), -2);
        }
        return new Slope(Matrices.apply(rows, residual), information);
    }

    @Override
    public double lowerBound(int parameter) {
        return parameter == 0 ? Double.NEGATIVE_INFINITY : parameter % 3 == 0 ? MIN_SIGMA_POINTS : 0;
    }

    @Override
    public double upperBound(int parameter) {
        if (parameter == 0 || parameter % 3 == 1) {
            return Double.POSITIVE_INFINITY;
        }
        return parameter % 3 == 2 ? values.length - 1 : Math.max(1, values.length / 4.0);
    }
}
