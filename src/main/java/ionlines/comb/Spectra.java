package ionlines.comb;

import ionlines.dsp.Fft;
import ionlines.linalg.Matrices;
import java.util.Arrays;
import org.hipparchus.complex.Complex;

/**
 * The transforms of the pickups' signals as they came, at any frequency. A value is the mean of the signal times
 * exp(-2πift), with t counted from the middle of the window. Frequencies are in cycles per sample; a bin is one cycle
 * over the window.
 */
final class Spectra {
    /** With the transform's padding, a sinc of this reach under a Gaussian interpolates to 1e-5. */
    private static final int REACH = 12;

    private static final double GAUSSIAN_VARIANCE = REACH / (0.6 * Math.PI);
    /** What the interpolation gets wrong must not pass for a signal where there is no noise. */
    private static final double LEAST_NOISE_SHARE = 1e-11;

    private final double[][] transforms;
    private final NoiseCells[] noise;
    private final int size;
    private final int window;
    private final int middle;
    private final int taperStep;
    private final double taperPedestal;
    private final double taperPower;
    private double leastNoise = Double.MIN_NORMAL;

    Spectra(double[][] signals, Comb comb) {
        int length = signals[0].length;
        int first = comb.firstSample(length);
        size = HarmonicSum.transformLength(length, comb);
        window = length - first;
        middle = (first + length) / 2;
        taperStep = (int) Math.round((double) size / window);
        double angle = Math.PI * taperStep * window / size;
        taperPedestal = -Math.cos(angle);
        taperPower =
                taperPedestal * (taperPedestal + 2 * Math.sin(angle) / angle) + 0.5 + Math.sin(2 * angle) / (4 * angle);
        transforms = new double[signals.length][size];
        noise = new NoiseCells[signals.length];
        Fft fft = new Fft(size);
        for (int c = 0; c < signals.length; c++) {
            double mean = Matrices.sum(signals[c], first, length) / window;
            double[] transform = transforms[c];
            for (int n = first; n < length; n++) {
                transform[(n - middle) & (size - 1)] = (signals[c][n] - mean) / window;
            }
            leastNoise = Math.max(leastNoise, LEAST_NOISE_SHARE * window * Matrices.dot(transform, transform));
            fft.forwardReal(transform);
            int pickup = c;
            noise[c] = new NoiseCells(size / 2, point -> taperedPower(pickup, point));
        }
    }

    int pickups() {
        return transforms.length;
    }

    /** Returns the width of a bin. */
    double bin() {
        return 1.0 / window;
    }

    /** Returns the sample from which time is counted. */
    int middle() {
        return middle;
    }

    /** Returns the points of the transform per unit of frequency. */
    int size() {
        return size;
    }

    /** Returns how many harmonics of a frequency lie clear of the Nyquist frequency, up to a limit. */
    static int harmonics(double frequency, int limit) {
        return (int) Math.min(limit, 0.48 / frequency);
    }

    /** Returns the mean square that noise gives a value. */
    double noise(int pickup, double frequency) {
        return noiseAt(pickup, (int) (frequency * size));
    }

    private double noiseAt(int pickup, int point) {
        return Math.max(leastNoise, noise[pickup].at(point));
    }

    /** A taper much like Hann's, which is three points of the transform. It leaves the power of noise as it is. */
    private double taperedPower(int pickup, int point) {
        if (point <= taperStep || point + taperStep >= size / 2) {
            return 0;
        }
        double[] x = transforms[pickup];
        int at = 2 * point;
        int step = 2 * taperStep;
        double re = taperPedestal * x[at] + (x[at - step] + x[at + step]) / 2;
        double im = taperPedestal * x[at + 1] + (x[at + 1 - step] + x[at + 1 + step]) / 2;

        return (re * re + im * im) / taperPower;
    }

    /** Returns the tapered power over its noise, at each point of a pickup's transform. */
    float[] ratios(int pickup) {
        float[] ratios = new float[size / 2];
        double perNoise = 0;
        for (int point = 0; point < ratios.length; point++) {
            perNoise = point % 16 == 0 ? 1 / noiseAt(pickup, point) : perNoise;
            ratios[point] = (float) (taperedPower(pickup, point) * perNoise);
        }
        return ratios;
    }

    /** Returns each pickup's value. */
    Complex[] at(double frequency) {
        double position = frequency * size;
        double[] re = new double[pickups()];
        double[] im = new double[pickups()];
        int nearest = (int) Math.round(position);
        double sine = Math.sin(Math.PI * (position - nearest)) / Math.PI;
        for (int point = Math.max(1, nearest - REACH); point <= Math.min(size / 2 - 1, nearest + REACH); point++) {
            double distance = position - point;
            double weight = distance == 0
                    ? 1
                    : ((point - nearest) % 2 == 0 ? sine : -sine)
                            / distance
                            * Math.exp(-distance * distance / (2 * GAUSSIAN_VARIANCE));
            for (int c = 0; c < re.length; c++) {
                re[c] += weight * transforms[c][2 * point];
                im[c] += weight * transforms[c][2 * point + 1];
            }
        }
        Complex[] values = new Complex[re.length];
        Arrays.setAll(values, c -> new Complex(re[c], im[c]));
        return values;
    }

    /** Returns what Hann's window adds to each value. For a lone tone that is nothing; else it undoes leakage. */
    Complex[] hannCorrection(double frequency) {
        Complex[] below = at(frequency - bin());
        Complex[] above = at(frequency + bin());
        Arrays.setAll(below, c -> below[c].add(above[c]).divide(2));
        return below;
    }

    static double square(Complex value) {
        return value.getReal() * value.getReal() + value.getImaginary() * value.getImaginary();
    }

    /** Returns exp(2πi · turns). */
    static Complex turned(double turns) {
        return new Complex(Math.cos(2 * Math.PI * turns), Math.sin(2 * Math.PI * turns));
    }
}
