package ionlines.dsp;

import ionlines.kernels.KernelChoice;
import ionlines.kernels.Kernels;
import ionlines.kernels.Outlet;
import ionlines.kernels.Phasors;
import java.util.Arrays;

/**
 * Sums the spectra of segments under Hann's window, on cells of half a bin. The cells between the bins come from a
 * second transform of the segment, shifted by half a bin. Noise has the same power as in a {@link Periodogram}.
 */
public final class HalfBinPower {
    private final Kernels kernels = KernelChoice.BEST;
    private final int length;
    private final SegmentTransform transform;
    private final float[] weights = Window.HANN.binWeights();
    private final Phasors halfBin;
    private final float[][] shifted;
    private final Outlet shiftedRe;
    private final Outlet shiftedIm;
    private final float[][] bins;
    /** Of the bins, and of the cells between them. */
    private final float[][] sums;

    public HalfBinPower(int length) {
        this.length = length;
        transform = SegmentTransform.of(kernels, length);
        halfBin = new Phasors(length + Kernels.SLACK);
        for (int n = 0; n < length; n++) {
            halfBin.cos[n] = (float) Math.cos(Math.PI * n / length);
            halfBin.sin[n] = (float) -Math.sin(Math.PI * n / length);
        }
        for (int m = 0; m < weights.length; m++) {
            weights[m] /= (float) (Math.sqrt(Window.HANN_MEAN_SQUARE) * length);
        }
        shifted = new float[2][length + Kernels.SLACK];
        shiftedRe = new Outlet().inRow(shifted[0], 0);
        shiftedIm = new Outlet().inRow(shifted[1], 0);
        bins = new float[2][length + 2];
        sums = new float[2][length];
    }

    /** Takes a segment in planes that have the kernels' slack. */
    public void add(float[] re, float[] im) {
        add(re, im, sums[0]);
        kernels.mix(re, im, 0, length, halfBin, shiftedRe, shiftedIm);
        add(shifted[0], shifted[1], sums[1]);
    }

    private void add(float[] re, float[] im, float[] sum) {
        transform.forward(re, im, 0, bins[0], bins[1], 1);
        for (float[] plane : bins) {
            plane[0] = plane[length];
            plane[length + 1] = plane[1];
        }
        kernels.addPower(bins[0], bins[1], 1, length, weights, sum);
    }

    /** Adds the sums to cells that begin at a bin, counted from zero frequency, and starts afresh. */
    public void moveTo(float[] cells, int firstBin) {
        int bin = Math.floorMod(firstBin, length);
        for (int cell = 0; cell + 1 < cells.length; cell += 2) {
            cells[cell] += sums[0][bin];
            cells[cell + 1] += sums[1][bin];
            bin = bin + 1 == length ? 0 : bin + 1;
        }
        Arrays.fill(sums[0], 0);
        Arrays.fill(sums[1], 0);
    }
}
