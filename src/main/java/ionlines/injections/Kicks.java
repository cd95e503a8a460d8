package ionlines.injections;

import ionlines.kernels.KernelChoice;
import ionlines.linalg.Medians;
import ionlines.model.SampleBlock;
import ionlines.model.StreamInfo;
import java.util.function.LongConsumer;

/** Finds the first sample of each pulse that stands far out of a stream. Not thread-safe. */
final class Kicks {
    /** A pulse has this many times the median power. Noise reaches that less than once in 10²⁶ samples. */
    private static final double COMPLEX_RATIO = 100;

    private static final double REAL_RATIO = 256;

    /** A kicker rings, so a pulse is a new one only after so long a quiet. */
    private static final double QUIET_S = 0.02;

    /** The level is the median of so many blocks, each by the median of so many samples. */
    private static final int LEVEL_BLOCKS = 15;

    private static final int MEDIAN_SAMPLES = 63;

    private final double ratio;
    private final long quietSamples;
    private final double[] medians = new double[LEVEL_BLOCKS];
    private final double[] some = new double[MEDIAN_SAMPLES];
    private final float[] peakAndEnergy = new float[2];
    private long blocks;
    private long quietFrom = Long.MIN_VALUE;

    Kicks(StreamInfo stream) {
        ratio = stream.complex() ? COMPLEX_RATIO : REAL_RATIO;
        quietSamples = (long) Math.ceil(QUIET_S * stream.sampleRateHz());
    }

    void find(SampleBlock block, LongConsumer kicks) {
        double limit = ratio * level(block);
        KernelChoice.BEST.peakAndEnergy(block.re(), block.im(), 0, block.length(), peakAndEnergy, 0);
        for (int i = 0; limit > 0 && !(peakAndEnergy[0] <= limit) && i < block.length(); i++) {
            if (power(block, i) > limit) {
                if (block.firstIndex() + i >= quietFrom) {
                    kicks.accept(block.firstIndex() + i);
                }
                quietFrom = block.firstIndex() + i + quietSamples;
            }
        }
    }

    /** A sample that is no number counts as zero. */
    private static double power(SampleBlock block, int i) {
        double re = block.re()[i];
        double im = block.im()[i];
        return SampleBlock.isValid(block.re()[i]) && SampleBlock.isValid(block.im()[i]) ? re * re + im * im : 0;
    }

    private double level(SampleBlock block) {
        for (int i = 0; i < some.length; i++) {
            some[i] = power(block, (int) ((long) i * block.length() / some.length));
        }
        double own = Medians.ranked(some, some.length, some.length / 2);
        // Zeros that a recorder has filled in say nothing of the noise.
        if (own > 0) {
            medians[(int) (blocks++ % LEVEL_BLOCKS)] = own;
        }
        int count = (int) Math.min(blocks, LEVEL_BLOCKS);
        System.arraycopy(medians, 0, some, 0, count);
        return count == 0 ? 0 : Medians.ranked(some, count, count / 2);
    }
}
