package ionlines.dsp;

import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import org.jtransforms.fft.DoubleFFT_1D;
import org.jtransforms.fft.FloatFFT_1D;
import org.visnow.jlargearrays.ConcurrencyUtils;

/** An unnormalised forward transform of interleaved complex doubles, in place, on the calling thread. */
public final class Fft {
    static {
        // JTransforms' pool would compete with the source thread and keep the JVM alive.
        ConcurrencyUtils.setNumberOfThreads(1);
    }

    /** A plan takes as long to make as a few transforms, and each shot needs the same ones again. */
    private static final Map<Integer, DoubleFFT_1D> PLANS = Collections.synchronizedMap(new HashMap<>());

    private static final int MAX_PLANS = 24;
    private static final int MAX_KEPT_LENGTH = 1 << 15;

    private final DoubleFFT_1D plan;

    public Fft(int length) {
        if (length < 1) {
            throw new IllegalArgumentException("length must be 1 or more, not " + length);
        }
        if (PLANS.size() > MAX_PLANS) {
            PLANS.clear();
        }
        plan = length > MAX_KEPT_LENGTH ? new DoubleFFT_1D(length) : PLANS.computeIfAbsent(length, DoubleFFT_1D::new);
    }

    static FloatFFT_1D floatPlan(int length) {
        return new FloatFFT_1D(length);
    }

    public void forward(double[] interleaved) {
        plan.complexForward(interleaved);
    }

    /**
     * Replaces real values by the lower half of their spectrum, as interleaved pairs. Bin zero is real, and its second
     * place holds a part of the highest bin.
     */
    public void forwardReal(double[] values) {
        plan.realForward(values);
    }

    /** Undoes {@link #forwardReal}, its scale included. */
    public void inverseReal(double[] packed) {
        plan.realInverse(packed, true);
    }
}
