package ionlines.dsp;

/** A periodic taper for spectra. */
public final class Window {
    public static final Window RECTANGULAR = new Window(0, 1);
    public static final Window HANN = new Window(0, 0.5, 0.5);
    public static final Window HAMMING = new Window(0, 0.54, 0.46);
    public static final Window BLACKMAN = new Window(0, 0.42, 0.5, 0.08);
    public static final Window BLACKMAN_HARRIS = new Window(0, 0.35875, 0.48829, 0.14128, 0.01168);
    public static final Window NUTTALL = new Window(0, 0.355768, 0.487396, 0.144232, 0.012604);
    public static final Window FLAT_TOP = new Window(0, 0.21557895, 0.41663158, 0.277263158, 0.083578947, 0.006947368);

    static final double HANN_MEAN_SQUARE = 0.375;

    /** Beyond this, the Bessel function overflows. */
    private static final int MAX_BETA = 700;

    private final double beta;
    private final double[] cosineTerms;

    private Window(double beta, double... cosineTerms) {
        this.beta = beta;
        this.cosineTerms = cosineTerms;
    }

    /** Returns Kaiser's window; {@code beta} trades width for lower side lobes. */
    public static Window kaiser(double beta) {
        if (!(beta >= 0 && beta <= MAX_BETA)) {
            throw new IllegalArgumentException("beta " + beta + " is not within 0.." + MAX_BETA);
        }
        return new Window(beta);
    }

    /** Returns the taper for a segment of {@code length} samples. */
    public double[] samples(int length) {
        double[] taper = new double[length];
        for (int i = 0; i < length; i++) {
            double x = 2.0 * i / length - 1;
            if (cosineTerms.length == 0) {
                taper[i] = kaiserAt(x, beta);
            }
            for (int m = 0; m < cosineTerms.length; m++) {
                taper[i] += cosineTerms[m] * Math.cos(Math.PI * m * x);
            }
        }
        return taper;
    }

    /** Returns the weights of bins k, k ± 1, ... that apply the window after the transform; none for Kaiser's. */
    float[] binWeights() {
        float[] weights = new float[cosineTerms.length];
        for (int m = 0; m < weights.length; m++) {
            weights[m] = (float) (cosineTerms[m] * (m == 0 ? 1 : m % 2 == 0 ? 0.5 : -0.5));
        }
        return weights;
    }

    /** Kaiser's window at {@code x} within -1..1. */
    static double kaiserAt(double x, double beta) {
        return besselI0(beta * Math.sqrt(1 - x * x)) / besselI0(beta);
    }

    private static double besselI0(double x) {
        double sum = 1;
        double term = 1;
        for (int k = 1; term > 1e-17 * sum; k++) {
            term *= x * x / (4.0 * k * k);
            sum += term;
        }
        return sum;
    }
}
