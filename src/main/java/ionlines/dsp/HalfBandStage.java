package ionlines.dsp;

import ionlines.kernels.Kernels;
import ionlines.kernels.Outlet;

/** Decimates by two with a half-band filter, whose every other tap is zero. */
final class HalfBandStage implements DecimatorStage {
    private final Kernels kernels;
    private final float[] taps;
    private final float[] even;
    private final float[] odd;
    private final Outlet scratch;
    private final Outlet inlet = new Outlet();
    private int evenCount;
    private int oddCount;

    /** Takes all 4K - 1 taps of the filter, and a row that other stages may use between calls. */
    HalfBandStage(Kernels kernels, float[] filter, Outlet scratch) {
        this.scratch = scratch;
        this.kernels = kernels;
        taps = new float[(filter.length + 1) / 4];
        for (int k = 0; k < taps.length; k++) {
            taps[k] = filter[2 * k];
        }
        even = new float[Mixer.RUN / 2 + filter.length + Kernels.SLACK];
        odd = new float[even.length];
    }

    @Override
    public Outlet inlet() {
        return oddCount < evenCount
                ? inlet.dealt(odd, oddCount, even, evenCount)
                : inlet.dealt(even, evenCount, odd, oddCount);
    }

    @Override
    public int process(int count, Outlet out) {
        int held = evenCount + oddCount + count;
        oddCount = held / 2;
        evenCount = held - oddCount;
        int outputs = Math.max(0, evenCount - (2 * taps.length - 1));
        kernels.halfBand(even, odd, taps, outputs, scratch, out);
        evenCount -= outputs;
        oddCount -= outputs;
        System.arraycopy(even, outputs, even, 0, evenCount);
        System.arraycopy(odd, outputs, odd, 0, oddCount);
        return outputs;
    }

    @Override
    public void reset() {
        evenCount = 0;
        oddCount = 0;
    }
}
