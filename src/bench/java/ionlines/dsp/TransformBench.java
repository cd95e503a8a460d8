package ionlines.dsp;

import ionlines.kernels.KernelChoice;
import ionlines.kernels.WarmUp;
import java.util.Arrays;

/** Prints the best nanoseconds per sample of a segment's transform. */
public final class TransformBench {
    private static final long TRIAL_NS = 3_000_000_000L;

    private TransformBench() {}

    public static void main(String[] args) {
        WarmUp.run();
        int length = Integer.parseInt(args[0]);
        int batch = Math.max(1, (1 << 16) / length);
        SegmentTransform transform = SegmentTransform.of(KernelChoice.BEST, length);
        float[][] planes = new float[4][length];
        Arrays.fill(planes[0], 1);
        double bestNs = Double.POSITIVE_INFINITY;
        for (long endNs = System.nanoTime() + TRIAL_NS; System.nanoTime() < endNs; ) {
            long startNs = System.nanoTime();
            for (int i = 0; i < batch; i++) {
                transform.forward(planes[0], planes[1], 0, planes[2], planes[3], 0);
            }
            bestNs = Math.min(bestNs, (double) (System.nanoTime() - startNs) / batch / length);
        }
        System.out.println(bestNs);
    }
}
