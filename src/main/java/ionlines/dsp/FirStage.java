package ionlines.dsp;

import java.util.Arrays;

/** Decimates by any factor, working out only the outputs that are kept. */
final class FirStage implements DecimatorStage {
    private static final int PAD = 16;

    private final Kernels kernels;
    private final int factor;
    private final int length;
    private final float[] taps;
    private final float[] history;
    private int held;

    FirStage(Kernels kernels, float[] filter, int factor) {
        this.kernels = kernels;
        this.factor = factor;
        length = filter.length;
        taps = Arrays.copyOf(filter, (length + PAD - 1) / PAD * PAD);
        history = new float[taps.length + Mixer.RUN];
    }

    @Override
    public int process(float[] values, int count) {
        System.arraycopy(values, 0, history, held, count);
        held += count;
        int outputs = 0;
        int at = 0;
        for (; at + length <= held; at += factor) {
            values[outputs++] = kernels.dot(history, at, taps);
        }
        if (at > 0) {
            held -= at;
            System.arraycopy(history, at, history, 0, held);
        }
        return outputs;
    }

    @Override
    public void reset() {
        held = 0;
    }
}
