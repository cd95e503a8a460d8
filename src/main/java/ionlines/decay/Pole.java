package ionlines.decay;

/**
 * A damped oscillation exp((2πi·bin - decay)·t), with t running from 0 to 1 over the record.
 *
 * @param bin the frequency, in cycles per record
 * @param decay in nepers per record
 */
public record Pole(double bin, double decay) {
    double halfWidthBins() {
        return decay / (2 * Math.PI);
    }

    /**
     * Writes what a unit amplitude adds to the DFT bins from {@code firstBin} on, and the derivative of that by the
     * exponent 2πi·bin - decay, both as interleaved pairs.
     */
    void pattern(int firstBin, int length, double[] value, double[] slope) {
        double radius = Math.exp(-decay);
        double turns = bin - Math.rint(bin);
        double endRe = radius * Math.cos(2 * Math.PI * turns);
        double endIm = radius * Math.sin(2 * Math.PI * turns);
        double topRe = expm1Real(-decay, Math.sin(Math.PI * turns));
        double shrink = Math.expm1(-decay / length);
        double sinHalf = Math.sin(Math.PI * (bin - firstBin) / length);
        double cosHalf = Math.cos(Math.PI * (bin - firstBin) / length);
        double stepSin = Math.sin(Math.PI / length);
        double stepCos = Math.cos(Math.PI / length);
        for (int k = 0; k < value.length; k += 2) {
            // The geometric sum (exp(x) - 1) / (length·(exp(x / length) - 1)), with x the exponent seen from this bin.
            double bottomRe = length * (shrink - 2 * (1 + shrink) * sinHalf * sinHalf);
            double bottomIm = length * 2 * (1 + shrink) * sinHalf * cosHalf;
            double norm = bottomRe * bottomRe + bottomIm * bottomIm;
            if (norm < 1e-10) {
                value[k] = 1 + bottomRe / 2;
                value[k + 1] = bottomIm / 2;
                slope[k] = 0.5;
                slope[k + 1] = 0;
            } else {
                double inverseRe = bottomRe / norm;
                double inverseIm = -bottomIm / norm;
                value[k] = topRe * inverseRe - endIm * inverseIm;
                value[k + 1] = topRe * inverseIm + endIm * inverseRe;
                double restRe = endRe - value[k] - topRe / length;
                double restIm = endIm - value[k + 1] - endIm / length;
                slope[k] = restRe * inverseRe - restIm * inverseIm;
                slope[k + 1] = restRe * inverseIm + restIm * inverseRe;
            }
            double nextSin = sinHalf * stepCos - cosHalf * stepSin;
            cosHalf = cosHalf * stepCos + sinHalf * stepSin;
            sinHalf = nextSin;
        }
    }

    /** The real part of exp(x + iy) - 1, from sin(y/2), without cancellation. */
    private static double expm1Real(double x, double sinHalf) {
        return Math.expm1(x) - 2 * Math.exp(x) * sinHalf * sinHalf;
    }
}
