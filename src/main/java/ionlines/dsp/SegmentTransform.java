package ionlines.dsp;

import ionlines.kernels.Kernels;
import java.util.function.Consumer;

/** An unnormalised forward transform of planar floats. Not thread-safe. */
interface SegmentTransform {
    /** Writes the bins, zero frequency first, from {@code to} on. The output is not the input. */
    void forward(float[] re, float[] im, int from, float[] outRe, float[] outIm, int to);

    static SegmentTransform of(Kernels kernels, int length) {
        if (Stockham.takes(length)) {
            return new Stockham(kernels, length);
        }
        Consumer<float[]> plan = Fft.floatPlan(length)::complexForward;
        float[] pairs = new float[2 * length];
        return (re, im, from, outRe, outIm, to) -> {
            for (int i = 0; i < length; i++) {
                pairs[2 * i] = re[from + i];
                pairs[2 * i + 1] = im[from + i];
            }
            plan.accept(pairs);
            for (int i = 0; i < length; i++) {
                outRe[to + i] = pairs[2 * i];
                outIm[to + i] = pairs[2 * i + 1];
            }
        };
    }
}
