package ionlines.comb;

import ionlines.dsp.Fft;
import ionlines.linalg.Arguments;
import java.util.function.IntPredicate;

/**
 * The comb spectrum of one pickup from one oversampled transform: a comb is the sum of its harmonics, so a value takes
 * some tens of terms instead of one per tooth. Frequencies are in cycles per sample.
 */
public final class HarmonicSum {
    /** With time counted from the window's middle, this is enough for cubic interpolation to a percent. */
    private static final double OVERSAMPLING = 2.5;

    private final double[] spectrum;
    private final int size;
    private final int middle;
    private final double binWidth;
    private final double[] toothRe;
    private final double[] toothIm;
    private final NoiseCells noise;

    /**
     * Transforms a signal, less its mean {@code zero}.
     *
     * @param harmonics how many to sum; teeth are then no narrower than a period over that
     * @param fft of {@link #transformLength}
     */
    public HarmonicSum(double[] signal, double zero, Comb comb, int pickup, int harmonics, Fft fft) {
        if (harmonics < 2) {
            throw new IllegalArgumentException("harmonics must be 2 or more");
        }
        Arguments.requireFinite("signal", signal);
        int first = comb.firstSample(signal.length);
        size = transformLength(signal.length, comb);
        middle = (first + signal.length) / 2;
        binWidth = 1.0 / (signal.length - first);
        spectrum = new double[size];
        double weights = 0;
        for (int n = first; n < signal.length; n++) {
            spectrum[(n - middle) & (size - 1)] = comb.weight(n) * (signal[n] - zero);
            weights += comb.weight(n);
        }
        fft.forwardReal(spectrum);
        toothRe = new double[harmonics + 1];
        toothIm = new double[harmonics + 1];
        for (int h = 1; h <= harmonics; h++) {
            double x = Math.PI * h * comb.toothPeriods();
            double gain = (x == 0 ? 1 : Math.sin(x) / x) / weights;
            for (int tooth = 0; tooth < 2; tooth++) {
                toothRe[h] += gain * Math.cos(2 * Math.PI * h * comb.toothPhase(pickup, tooth));
                toothIm[h] += gain * Math.sin(2 * Math.PI * h * comb.toothPhase(pickup, tooth));
            }
        }
        noise = new NoiseCells(size / 2, this::power);
    }

    public static int transformLength(int samples, Comb comb) {
        return Integer.highestOneBit((int) (OVERSAMPLING * (samples - comb.firstSample(samples)))) * 2;
    }

    private double power(int bin) {
        return spectrum[2 * bin] * spectrum[2 * bin] + spectrum[2 * bin + 1] * spectrum[2 * bin + 1];
    }

    /** Returns the transform's power over its noise at the first two harmonics, as far as this pickup has them. */
    double lowHarmonicsRatio(double frequency) {
        double sum = 0;
        double weights = 0;
        for (int h = 1; h <= 2; h++) {
            double weight = toothRe[h] * toothRe[h] + toothIm[h] * toothIm[h];
            int bin = (int) Math.min(size / 2.0 - 1, h * frequency * size + 0.5);
            sum += weight * power(bin) / (noise.at(bin) + Double.MIN_NORMAL);
            weights += weight;
        }
        return sum / weights;
    }

    /** Takes cycles per sample. */
    public double at(double frequency) {
        return at(frequency, harmonic -> true);
    }

    /** Returns one cycle over the part of the record that is used. */
    double bin() {
        return binWidth;
    }

    /** Sums only some of the harmonics. */
    double at(double frequency, IntPredicate counted) {
        if (!(Math.abs(frequency) <= 1)) {
            throw new IllegalArgumentException("frequency must be at most 1 cycle per sample, not " + frequency);
        }
        double turns = frequency * middle % 1;
        double stepRe = Math.cos(2 * Math.PI * turns);
        double stepIm = -Math.sin(2 * Math.PI * turns);
        double shiftRe = 1;
        double shiftIm = 0;
        double sum = 0;
        for (int h = 1; h < toothRe.length; h++) {
            double position = h * frequency * size;
            int bin = (int) position;
            if (bin + 3 >= size / 2 || bin < 2) {
                break;
            }
            double t = position - bin;
            double before = -t * (t - 1) * (t - 2) / 6;
            double left = (t * t - 1) * (t - 2) / 2;
            double right = -t * (t + 1) * (t - 2) / 2;
            double after = t * (t * t - 1) / 6;
            int at = 2 * bin;
            double re = before * spectrum[at - 2]
                    + left * spectrum[at]
                    + right * spectrum[at + 2]
                    + after * spectrum[at + 4];
            double im = before * spectrum[at - 1]
                    + left * spectrum[at + 1]
                    + right * spectrum[at + 3]
                    + after * spectrum[at + 5];
            double nextRe = shiftRe * stepRe - shiftIm * stepIm;
            shiftIm = shiftRe * stepIm + shiftIm * stepRe;
            shiftRe = nextRe;
            if (counted.test(h)) {
                sum += (re * shiftRe - im * shiftIm) * toothRe[h] - (re * shiftIm + im * shiftRe) * toothIm[h];
            }
        }
        return sum;
    }
}
