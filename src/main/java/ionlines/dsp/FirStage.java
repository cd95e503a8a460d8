package ionlines.dsp;

import ionlines.kernels.Kernels;
import ionlines.kernels.Outlet;
import java.util.Arrays;

/** Decimates by any factor, working out only the outputs that are kept. */
final class FirStage implements DecimatorStage {
    private static final int PAD = 16;

    private final Kernels kernels;
    private final int factor;
    private final int length;
    private final float[] taps;
    private final float[] history;
    private final float[] outputs = new float[Mixer.RUN / 2 + Kernels.SLACK];
    private final Outlet inlet = new Outlet();
    private int held;

    FirStage(Kernels kernels, float[] filter, int factor) {
        this.kernels = kernels;
        this.factor = factor;
        length = filter.length;
        taps = Arrays.copyOf(filter, (length + PAD - 1) / PAD * PAD);
        history = new float[taps.length + Mixer.RUN + Kernels.SLACK];
    }

    @Override
    public Outlet inlet() {
        return inlet.inRow(history, held);
    }

    @Override
    public int process(int count, Outlet out) {
        held += count;
        // The padding of the taps meets these, and what the kernels left there may be NaN.
        Arrays.fill(history, held, held + PAD, 0);
        int made = 0;
        int at = 0;
        for (; at + length <= held; at += factor) {
            outputs[made++] = kernels.dot(history, at, taps);
        }
        if (at > 0) {
            held -= at;
            System.arraycopy(history, at, history, 0, held);
        }
        kernels.copy(outputs, made, out);
        return made;
    }

    @Override
    public void reset() {
        held = 0;
    }
}
