package ionlines.simulation;

import ionlines.dsp.Fft;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;

/**
 * Gaussian noise of any spectrum, at a cost that does not depend on how many lines that has. Blocks are drawn bin by bin
 * and overlap by half, under a window whose squares sum to one.
 */
final class ShapedNoise {
    /** What that window adds to the variance of a line, in bins². */
    static final double WINDOW_VARIANCE = 0.3084;

    private final int length;
    private final DoubleFunction<double[]> spectrum;
    private final SplittableRandom random;
    private final Fft fft;
    private final double[] window;
    private double[] rising;
    private double[] falling;
    private long blocks;
    private int at;

    /**
     * Takes an even block length.
     *
     * @param spectrum gives the power of each bin, with zero frequency at the middle one, for a time in samples
     */
    ShapedNoise(int length, DoubleFunction<double[]> spectrum, SplittableRandom random) {
        this.length = length;
        this.spectrum = spectrum;
        this.random = random;
        fft = new Fft(length);
        window = new double[length];
        for (int n = 0; n < length; n++) {
            window[n] = Math.sin(Math.PI / 2 * Math.pow(Math.sin(Math.PI * (n + 0.5) / length), 2));
        }
        falling = draw(new double[2 * length]);
        rising = draw(new double[2 * length]);
    }

    private double[] draw(double[] block) {
        double[] power = spectrum.apply((double) blocks++ * length / 2);
        for (int k = 0; k < length; k++) {
            // The forward transform mirrors the frequencies.
            int slot = 2 * Math.floorMod(length / 2 - k, length);
            double sigma = Math.sqrt(power[k] / 2);
            block[slot] = sigma == 0 ? 0 : sigma * random.nextGaussian();
            block[slot + 1] = sigma == 0 ? 0 : sigma * random.nextGaussian();
        }
        fft.forward(block);
        return block;
    }

    /** Adds the next samples. */
    void addTo(double[] re, double[] im) {
        int half = length / 2;
        for (int i = 0; i < re.length; i++, at++) {
            if (at == half) {
                double[] spent = falling;
                falling = rising;
                rising = draw(spent);
                at = 0;
            }
            re[i] += window[at] * rising[2 * at] + window[half + at] * falling[length + 2 * at];
            im[i] += window[at] * rising[2 * at + 1] + window[half + at] * falling[length + 2 * at + 1];
        }
    }
}
