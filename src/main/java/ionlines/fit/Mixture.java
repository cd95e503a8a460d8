package ionlines.fit;

import java.util.Arrays;
import java.util.List;

/**
 * A sum of Gaussians. Every shape is one, so a window or a likelihood needs to know Gaussians alone. Places are in bins.
 *
 * @param rows changes of the sum, such as its derivatives. Each has three factors for each Gaussian of unit area: of
 *     itself, of its derivative by the mean, and of that by the variance. The first row is the sum itself
 */
public record Mixture(double[] means, double[] variances, double[][] rows) {
    /** Gaussians that lie a step apart add up to a smooth curve if they are this many steps wide. */
    private static final double WIDTH_STEPS = 0.6;

    /** Two Gaussians within this share of their width are one, to under a percent even five widths out. */
    private static final double ALIKE_SIGMAS = 0.2;

    /** Scales the weights to an area of one. */
    public static Mixture of(double[] weights, double[] means, double[] variances) {
        double sum = 0;
        for (double weight : weights) {
            sum += weight;
        }
        double[] row = new double[3 * weights.length];
        for (int j = 0; j < weights.length; j++) {
            row[3 * j] = weights[j] / sum;
        }
        return new Mixture(means, variances, new double[][] {row});
    }

    /** Returns the variance that the Gaussian at a node of a tabulated density needs, given the step between nodes. */
    static double nodeVariance(double step) {
        return WIDTH_STEPS * WIDTH_STEPS * step * step;
    }

    /** Returns the sum of the terms, without derivatives. */
    public static Mixture sum(List<Term> terms) {
        if (terms.size() == 1) {
            return terms.get(0).mixture();
        }
        int count = 0;
        for (Term term : terms) {
            count += term.mixture().count();
        }
        Mixture sum = new Mixture(new double[count], new double[count], new double[1][3 * count]);
        int at = 0;
        for (Term term : terms) {
            Mixture part = term.mixture();
            System.arraycopy(part.means, 0, sum.means, at, part.count());
            System.arraycopy(part.variances, 0, sum.variances, at, part.count());
            System.arraycopy(part.rows[0], 0, sum.rows[0], 3 * at, 3 * part.count());
            at += part.count();
        }
        return sum;
    }

    public int count() {
        return means.length;
    }

    public double power(int gaussian) {
        return rows[0][3 * gaussian];
    }

    /** Returns the area of a row. */
    public double area(int row) {
        double sum = 0;
        for (int j = 0; j < means.length; j++) {
            sum += rows[row][3 * j];
        }
        return sum;
    }

    /** Returns the first moment of a row about a place. */
    public double moment(int row, double origin) {
        double sum = 0;
        for (int j = 0; j < means.length; j++) {
            sum += rows[row][3 * j] * (means[j] - origin) + rows[row][3 * j + 1];
        }
        return sum;
    }

    public double centroid() {
        return means[0] + moment(0, means[0]) / area(0);
    }

    /** Returns the density at a place, when each Gaussian is blurred by a variance. */
    public double density(double place, double blur) {
        double sum = 0;
        for (int j = 0; j < means.length; j++) {
            double variance = variances[j] + blur;
            double exponent = (place - means[j]) * (place - means[j]) / (2 * variance);
            sum += exponent < 30 ? power(j) * Math.exp(-exponent) / Math.sqrt(variance) : 0;
        }
        return sum / Math.sqrt(2 * Math.PI);
    }

    /** Returns two rows: the sum, and the sum times the distance from a place. */
    public Mixture withLever(double origin) {
        double[] lever = new double[rows[0].length];
        for (int j = 0; j < means.length; j++) {
            lever[3 * j] = power(j) * (means[j] - origin);
            lever[3 * j + 1] = power(j) * variances[j];
        }
        return new Mixture(means, variances, new double[][] {rows[0], lever});
    }

    /** Returns nearly the same rows from fewer Gaussians: those that a blur leaves alike are expanded about one. */
    Mixture thinned(double blur) {
        Mixture thin = new Mixture(new double[count()], new double[count()], new double[rows.length][3 * count()]);
        int kept = 0;
        for (int first = 0, end; first < count(); first = end, kept++) {
            double reach = ALIKE_SIGMAS * ALIKE_SIGMAS * (variances[first] + blur);
            double power = 0;
            double mean = 0;
            double variance = 0;
            for (end = first; end < count(); end++) {
                double shift = means[end] - means[first];
                if (shift * shift + Math.abs(variances[end] - variances[first]) > reach) {
                    break;
                }
                double weight = power(end) + Double.MIN_NORMAL;
                power += weight;
                mean += weight * shift;
                variance += weight * (variances[end] + shift * shift);
            }
            end = Math.max(end, first + 1);
            thin.means[kept] = means[first] + mean / power;
            thin.variances[kept] = Math.max(0, variance / power - Math.pow(mean / power, 2));
            for (int j = first; j < end; j++) {
                double shift = means[j] - thin.means[kept];
                double more = variances[j] + shift * shift - thin.variances[kept];
                for (int p = 0; p < rows.length; p++) {
                    double[] row = rows[p];
                    thin.rows[p][3 * kept] += row[3 * j];
                    thin.rows[p][3 * kept + 1] += row[3 * j + 1] + shift * row[3 * j];
                    thin.rows[p][3 * kept + 2] += row[3 * j + 2] + 2 * shift * row[3 * j + 1] + more * row[3 * j];
                }
            }
        }
        return new Mixture(Arrays.copyOf(thin.means, kept), Arrays.copyOf(thin.variances, kept), thin.rows);
    }

    /** Returns the same shape with an area of one, moved by {@code -origin} and then magnified. */
    Mixture zoomed(double origin, double zoom) {
        double[] weights = new double[count()];
        double[] places = new double[count()];
        double[] spreads = new double[count()];
        for (int j = 0; j < weights.length; j++) {
            weights[j] = power(j);
            places[j] = (means[j] - origin) * zoom;
            spreads[j] = variances[j] * zoom * zoom;
        }
        return of(weights, places, spreads);
    }

    /**
     * Adds one Gaussian's part in the autocorrelation of each row, as real and imaginary parts in turn.
     *
     * @param rad 2π times the lag in segments
     * @param re with {@code im}, the autocorrelation of that Gaussian at unit area
     */
    public void addCorrelation(int gaussian, double rad, double re, double im, double[][] sums, int at) {
        for (int p = 0; p < sums.length; p++) {
            double[] row = rows[p];
            double real = row[3 * gaussian] - row[3 * gaussian + 2] * rad * rad / 2;
            double imaginary = row[3 * gaussian + 1] * rad;
            sums[p][at] += real * re - imaginary * im;
            sums[p][at + 1] += real * im + imaginary * re;
        }
    }
}
