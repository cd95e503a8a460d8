package ionlines.dsp;

/** Decimates by two with a half-band filter, whose every other tap is zero. */
final class HalfBandStage implements DecimatorStage {
    private final Kernels kernels;
    private final float[] taps;
    private final float[] even;
    private final float[] odd;
    private int evenCount;
    private int oddCount;

    /** Takes all 4K - 1 taps of the filter. */
    HalfBandStage(Kernels kernels, float[] filter) {
        this.kernels = kernels;
        taps = new float[(filter.length + 1) / 4];
        for (int k = 0; k < taps.length; k++) {
            taps[k] = filter[2 * k];
        }
        even = new float[Mixer.RUN / 2 + filter.length + Kernels.SLACK];
        odd = new float[even.length];
    }

    @Override
    public int process(float[] values, int count) {
        int from = 0;
        if (count > 0 && oddCount < evenCount) {
            odd[oddCount++] = values[from++];
        }
        int pairs = (count - from) / 2;
        kernels.split(values, from, pairs, even, odd, evenCount);
        evenCount += pairs;
        oddCount += pairs;
        if (from + 2 * pairs < count) {
            even[evenCount++] = values[count - 1];
        }
        int outputs = Math.max(0, evenCount - (2 * taps.length - 1));
        kernels.halfBand(even, odd, taps, outputs, values);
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
