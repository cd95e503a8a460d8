package ionlines.dsp;

import ionlines.kernels.KernelChoice;
import ionlines.kernels.Kernels;
import java.util.Arrays;

/**
 * Gives the spectrum of a stream at every multiple of a hop, under Hann's window and unscaled. The segments may overlap
 * or lie apart, and none spans a gap. Nothing is allocated after construction. Not thread-safe.
 */
public final class SlidingSpectra {
    /** Takes the spectra in their order. */
    public interface Taker {
        /** The power begins at zero frequency, and is valid during the call. {@code middle} is a sample's index. */
        void take(float[] power, long middle);
    }

    private final float[] weights = Window.HANN.binWeights();
    private final int length;
    private final long hop;
    private final Taker taker;
    private final SegmentTransform transform;
    private final float[][] samples;
    private final float[][] bins;
    private final float[] power;
    private long nextIndex = -1;
    private int filled;

    public SlidingSpectra(int length, long hop, Taker taker) {
        this.length = length;
        this.hop = hop;
        this.taker = taker;
        transform = SegmentTransform.of(KernelChoice.BEST, length);
        samples = new float[2][length + Kernels.SLACK];
        bins = new float[2][length + 2];
        power = new float[length];
    }

    public void add(float[] re, float[] im, int count, long firstIndex) {
        filled = firstIndex == nextIndex ? filled : 0;
        nextIndex = firstIndex + count;
        for (long at = 0; at < count; ) {
            at += filled == 0 ? Math.floorMod(-(firstIndex + at), hop) : 0;
            int run = (int) Math.min(count - at, length - filled);
            if (run > 0) {
                System.arraycopy(re, (int) at, samples[0], filled, run);
                System.arraycopy(im, (int) at, samples[1], filled, run);
                filled += run;
                at += run;
            }
            if (filled == length) {
                finishSegment(firstIndex + at - length / 2);
            }
        }
    }

    private void finishSegment(long middle) {
        transform.forward(samples[0], samples[1], 0, bins[0], bins[1], 1);
        filled = (int) Math.max(0, length - hop);
        for (int plane = 0; plane < 2; plane++) {
            bins[plane][0] = bins[plane][length];
            bins[plane][length + 1] = bins[plane][1];
            System.arraycopy(samples[plane], length - filled, samples[plane], 0, filled);
        }
        Arrays.fill(power, 0);
        KernelChoice.BEST.addPower(bins[0], bins[1], 1, length, weights, power);
        taker.take(power, middle);
    }
}
