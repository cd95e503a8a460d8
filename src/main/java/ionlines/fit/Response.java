package ionlines.fit;

import ionlines.retrieval.BinRange;

/** How the spectrum of a line becomes the values of bins: through a window, or as it is. */
public interface Response {
    /** Returns the variance, in bins², that this adds to a line. It is above zero. */
    double variance();

    /** Returns each row of a mixture, over those of the bins to which it adds more than {@code least}. */
    Curve[] curves(Mixture mixture, BinRange bins, double least);

    /** Adds the rows of one Gaussian of a mixture, with the given variance, to those of the bins that are in reach. */
    static void addGaussian(Mixture mixture, int gaussian, double variance, double reachBins, Curve[] curves) {
        double mean = mixture.means()[gaussian];
        int from = (int) Math.max(curves[0].from(), Math.ceil(mean - reachBins));
        int to = (int) Math.min(curves[0].to(), Math.floor(mean + reachBins) + 1);
        double inverse = 1 / variance;
        double first = from - mean;
        double value = Math.sqrt(inverse / (2 * Math.PI)) * Math.exp(-first * first * inverse / 2);
        double growth = Math.exp(-(first + 0.5) * inverse);
        double slowing = Math.exp(-inverse);
        // Two rows share a pass, for the bell's own recurrence sets the pace.
        for (int p = 0; p < curves.length; p += 2) {
            int q = Math.min(p + 1, curves.length - 1);
            double[] one = polynomial(mixture.rows()[p], gaussian, inverse, 1);
            double[] other = polynomial(mixture.rows()[q], gaussian, inverse, q - p);
            double[] a = curves[p].values();
            double[] b = curves[q].values();
            double x = first;
            double bell = value;
            double factor = growth;
            for (int k = from - curves[p].from(), end = to - curves[p].from(); k < end; k++, x++) {
                a[k] += bell * (one[0] + x * (one[1] + x * one[2]));
                b[k] += bell * (other[0] + x * (other[1] + x * other[2]));
                bell *= factor;
                factor *= slowing;
            }
        }
    }

    /** Returns what a row multiplies a Gaussian by, as the factors of the powers of the distance from its mean. */
    private static double[] polynomial(double[] row, int gaussian, double inverse, double scale) {
        double byVariance = scale * row[3 * gaussian + 2] * inverse / 2;
        return new double[] {
            scale * row[3 * gaussian] - byVariance, scale * row[3 * gaussian + 1] * inverse, byVariance * inverse
        };
    }
}
