package ionlines.fit;

import ionlines.retrieval.BinRange;

/**
 * The response of a spectrum whose window is not known: each bin holds the line's density at its place. A Gaussian that
 * is too narrow for the grid is scaled so that its bins still add up to its area.
 */
public enum PointResponse implements Response {
    INSTANCE;

    /** A Gaussian of this variance, in bins², leaves 1e-7 of its height to the next bin, and so is a spike. */
    private static final double LEAST_VARIANCE = 1.0 / 32;

    /** From a variance of one on, the bins add up to the area within 1e-8. Under it, this many on each side hold all. */
    private static final int NARROW_BINS = 7;

    @Override
    public double variance() {
        return LEAST_VARIANCE;
    }

    @Override
    public Curve[] curves(Mixture mixture, BinRange bins, double least) {
        double[] reaches = new double[mixture.count()];
        double low = bins.to();
        double high = bins.from();
        for (int j = 0; j < reaches.length; j++) {
            double variance = mixture.variances()[j];
            double height = mixture.power(j) / Math.sqrt(2 * Math.PI * (variance + LEAST_VARIANCE));
            reaches[j] = variance < 1 ? NARROW_BINS : Math.sqrt(2 * variance * Math.log1p(height / least));
            low = Math.min(low, mixture.means()[j] - reaches[j]);
            high = Math.max(high, mixture.means()[j] + reaches[j]);
        }
        int from = (int) Math.max(bins.from(), Math.ceil(low));
        int to = (int) Math.min(bins.to(), Math.floor(high) + 1);
        Curve[] curves = new Curve[mixture.rows().length];
        for (int p = 0; p < curves.length; p++) {
            curves[p] = new Curve(from, new double[Math.max(0, to - from)]);
        }
        for (int j = 0; j < reaches.length; j++) {
            if (mixture.variances()[j] < 1) {
                addNarrow(mixture, j, curves);
            } else {
                Response.addGaussian(mixture, j, mixture.variances()[j], reaches[j], curves);
            }
        }
        return curves;
    }

    private static void addNarrow(Mixture mixture, int gaussian, Curve[] curves) {
        // The least variance fades out, or it would blunt the top of every Lorentzian.
        double added = LEAST_VARIANCE * Math.exp(-mixture.variances()[gaussian] / (2 * LEAST_VARIANCE));
        double variance = mixture.variances()[gaussian] + added;
        double growth = 1 - added / (2 * LEAST_VARIANCE);
        double mean = mixture.means()[gaussian];
        int first = (int) Math.ceil(mean - NARROW_BINS);
        double[] bell = new double[2 * NARROW_BINS];
        double sum = 0;
        double moment = 0;
        double squares = 0;
        for (int k = 0; k < bell.length; k++) {
            double x = first + k - mean;
            bell[k] = Math.exp(-x * x / (2 * variance));
            sum += bell[k];
            moment += bell[k] * x;
            squares += bell[k] * x * x;
        }
        for (int p = 0; p < curves.length; p++) {
            double[] row = mixture.rows()[p];
            double linear = row[3 * gaussian + 1] / variance;
            double square = row[3 * gaussian + 2] * growth / (2 * variance * variance);
            double constant = row[3 * gaussian] - (linear * moment + square * squares) / sum;
            int end = Math.min(curves[p].to(), first + bell.length);
            for (int bin = Math.max(curves[p].from(), first); bin < end; bin++) {
                double x = bin - mean;
                curves[p].values()[bin - curves[p].from()] +=
                        bell[bin - first] / sum * (constant + x * (linear + x * square));
            }
        }
    }
}
