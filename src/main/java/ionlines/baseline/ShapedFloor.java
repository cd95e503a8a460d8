package ionlines.baseline;

import ionlines.dsp.BinNoise;
import ionlines.linalg.Medians;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.hipparchus.distribution.continuous.GammaDistribution;

/**
 * A floor of given shape. Only its height is fitted, which removes the biases of the logarithm and of the method. What
 * the shape misses, stretch by stretch, counts as its error.
 */
public final class ShapedFloor implements Floor {
    /** As many as humps of the default least width fit into the span. */
    private static final int STRETCHES = 20;

    private final double[] power;
    private final double[] shape;
    private final BinNoise noise;
    private double[] level;
    private final double[] variances = new double[STRETCHES];

    /** {@code shape} is positive, and in any unit. */
    public ShapedFloor(double[] power, BinNoise noise, double[] shape) {
        this.power = power;
        this.noise = noise;
        this.shape = shape;
        double[] ratios = IntStream.range(0, power.length)
                .mapToDouble(k -> power[k] / shape[k])
                .toArray();
        double median = new GammaDistribution(noise.shape(1), 1 / noise.shape(1)).inverseCumulativeProbability(0.5);
        level = scaled(Medians.of(ratios, 0, ratios.length) / median);
    }

    /** Takes the shape from a baseline of the logarithm. */
    public static ShapedFloor by(Baseline baseline, double[] power, BinNoise noise) {
        double[] log = baseline.of(
                Arrays.stream(power).map(Math::log).toArray(), (int) Math.ceil(Cells.SHAPE / noise.shapePerBin()));
        return new ShapedFloor(power, noise, Arrays.stream(log).map(Math::exp).toArray());
    }

    private double[] scaled(double factor) {
        return Arrays.stream(shape).map(value -> value * factor).toArray();
    }

    @Override
    public void refit(boolean[] masked) {
        double[] sums = new double[STRETCHES];
        int[] counts = new int[STRETCHES];
        for (int k = 0; k < power.length; k++) {
            int stretch = stretchOf(k);
            sums[stretch] += masked[k] ? 0 : power[k] / shape[k];
            counts[stretch] += masked[k] ? 0 : 1;
        }
        int free = Arrays.stream(counts).sum();
        if (free > 0) {
            double mean = Arrays.stream(sums).sum() / free;
            level = scaled(mean);
            double[] misfits = new double[STRETCHES];
            Arrays.setAll(
                    misfits,
                    i -> counts[i] == 0
                            ? 0
                            : Math.pow(Math.log(sums[i] / counts[i] / mean), 2) - 1 / noise.shape(counts[i]));
            double[] nearby = LowerEnvelope.extremes(misfits, 1, 1);
            Arrays.setAll(variances, i -> 1 / noise.shape(free) + Math.max(0, nearby[i]));
        }
    }

    @Override
    public double[] level() {
        return level;
    }

    @Override
    public double relativeVariance(int bin) {
        return variances[stretchOf(bin)];
    }

    private int stretchOf(int bin) {
        return (int) ((long) bin * STRETCHES / power.length);
    }

    @Override
    public double[][] errorCurves(int firstBin, int count) {
        return new double[][] {Smoother.filled(count, Math.sqrt(relativeVariance(firstBin + count / 2)))};
    }
}
