package ionlines.retrieval;

import ionlines.linalg.Matrices;

/**
 * The covariance that tones half-way between bins give to a band. Such a tone adds ±1 / (N sin a) to a bin at the angle
 * a from it. Since 1 / (sin a sin b) = (cot a - cot b) / sin(b - a), two sums for each bin give the whole matrix.
 */
final class Leaks {
    private final BinRange band;
    private final double radPerBin;
    /** Of each bin's angle from the first. */
    private final double[] tangents;
    /** Over the tones, of the power times the cotangent, and of the power over the squared sine. */
    private final double[] cotangentSums;

    private final double[] squareSums;

    Leaks(BinRange band, int length) {
        this.band = band;
        radPerBin = Math.PI / length;
        tangents = new double[band.count()];
        for (int k = 0; k < tangents.length; k++) {
            tangents[k] = Math.tan(k * radPerBin);
        }
        cotangentSums = new double[tangents.length];
        squareSums = new double[tangents.length];
    }

    void add(double position, double power) {
        if (power > 0) {
            double tangent = Math.tan((position - band.from()) * radPerBin);
            for (int k = 0; k < tangents.length; k++) {
                double cotangent = (1 + tangent * tangents[k]) / (tangent - tangents[k]);
                cotangentSums[k] += power * cotangent;
                squareSums[k] += power * (1 + cotangent * cotangent);
            }
        }
    }

    double[][] covariance() {
        double scale = Math.pow(radPerBin / Math.PI, 2);
        double[][] covariance = Matrices.zeros(tangents.length, tangents.length);
        for (int k = 0; k < tangents.length; k++) {
            covariance[k][k] = scale * squareSums[k];
        }
        for (int apart = 1; apart < tangents.length; apart++) {
            double factor = (apart % 2 == 0 ? scale : -scale) / Math.sin(apart * radPerBin);
            for (int k = apart; k < tangents.length; k++) {
                covariance[k][k - apart] = factor * (cotangentSums[k] - cotangentSums[k - apart]);
                covariance[k - apart][k] = covariance[k][k - apart];
            }
        }
        return covariance;
    }
}
