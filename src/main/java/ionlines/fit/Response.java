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
        double[] bell = new double[Math.max(0, to - from)];
        double value = Math.sqrt(inverse / (2 * Math.PI)) * Math.exp(-first * first * inverse / 2);
        double growth = Math.exp(-(first + 0.5) * inverse);
        double slowing = Math.exp(-inverse);
        for (int k = 0; k < bell.length; k++, value *= growth, growth *= slowing) {
            bell[k] = value;
        }
        for (int p = 0; p < curves.length; p++) {
            double[] row = mixture.rows()[p];
            double constant = row[3 * gaussian] - row[3 * gaussian + 2] * inverse / 2;
            double linear = row[3 * gaussian + 1] * inverse;
            double square = row[3 * gaussian + 2] * inverse * inverse / 2;
            double[] values = curves[p].values();
            double x = first;
            for (int k = 0, at = from - curves[p].from(); k < bell.length; k++, x++) {
                values[at + k] += bell[k] * (constant + x * (linear + x * square));
            }
        }
    }
}
