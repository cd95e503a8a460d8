package ionlines.denoise;

import ionlines.dsp.Fft;
import java.util.Arrays;

/** Circular convolutions of one length, with kernels that are real and even. */
final class Circular {
    private final int length;
    private final Fft fft;

    Circular(int length) {
        this.length = length;
        fft = new Fft(length);
    }

    /** Pads with zeros. */
    private double[] transform(double[] values) {
        double[] pairs = new double[2 * length];
        for (int i = 0; i < values.length; i++) {
            pairs[2 * i] = values[i];
        }
        fft.forward(pairs);
        return pairs;
    }

    /** Returns |FFT|². */
    double[] power(double[] values) {
        double[] pairs = transform(values);
        double[] power = new double[length];
        Arrays.setAll(power, k -> pairs[2 * k] * pairs[2 * k] + pairs[2 * k + 1] * pairs[2 * k + 1]);
        return power;
    }

    /** Returns the first lags of the autocorrelation that has this power spectrum. */
    double[] lags(double[] power, int count) {
        double[] pairs = transform(power);
        double[] lags = new double[count];
        Arrays.setAll(lags, i -> pairs[2 * i] / length);
        return lags;
    }

    /** Returns the frequency response of the even kernel that has these lags from zero on. */
    double[] response(double[] lags) {
        double[] kernel = new double[length];
        kernel[0] = lags[0];
        for (int i = 1; i < lags.length; i++) {
            kernel[i] += lags[i];
            kernel[length - i] += lags[i];
        }
        double[] pairs = transform(kernel);
        Arrays.setAll(kernel, k -> pairs[2 * k]);
        return kernel;
    }

    double[] filter(double[] values, double[] response) {
        double[] packed = Arrays.copyOf(values, length);
        fft.forwardReal(packed);
        for (int i = 0; i < length; i++) {
            packed[i] *= response[i == 1 ? length / 2 : i / 2];
        }
        fft.inverseReal(packed);
        return Arrays.copyOf(packed, values.length);
    }
}
