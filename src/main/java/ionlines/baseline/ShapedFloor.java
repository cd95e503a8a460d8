package ionlines.baseline;

import ionlines.dsp.BinNoise;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.GammaDistribution;

/** A floor of given shape. Only its height is fitted, which removes the biases of the logarithm and of the method. */
public final class ShapedFloor implements Floor {
    private final double[] power;
    private final double[] shape;
    private final BinNoise noise;
    private double[] level;
    private double variance;

    /** {@code shape} is positive, and in any unit. */
    public ShapedFloor(double[] power, BinNoise noise, double[] shape) {
        this.power = power;
        this.noise = noise;
        this.shape = shape;
        double[] ratios = IntStream.range(0, power.length)
                .mapToDouble(k -> power[k] / shape[k])
                .toArray();
        double median =
                new GammaDistribution(null, noise.shape(1), 1 / noise.shape(1)).inverseCumulativeProbability(0.5);
        level = scaled(Medians.of(ratios, 0, ratios.length) / median);
    }

    /** Takes the shape from a baseline of the logarithm. */
    public static ShapedFloor by(Baseline baseline, double[] power, BinNoise noise) {
        double[] log = baseline.of(Arrays.stream(power).map(Math::log).toArray(), (int)
                Math.ceil(NoiseFloor.CELL_SHAPE / noise.shapePerBin()));
        return new ShapedFloor(power, noise, Arrays.stream(log).map(Math::exp).toArray());
    }

    private double[] scaled(double factor) {
        return Arrays.stream(shape).map(value -> value * factor).toArray();
    }

    @Override
    public void refit(boolean[] masked) {
        double[] free = IntStream.range(0, power.length)
                .filter(k -> !masked[k])
                .mapToDouble(k -> power[k] / shape[k])
                .toArray();
        if (free.length > 0) {
            level = scaled(Arrays.stream(free).average().orElseThrow());
            variance = 1 / noise.shape(free.length);
        }
    }

    @Override
    public double[] level() {
        return level;
    }

    @Override
    public double relativeVariance(int bin) {
        return variance;
    }

    @Override
    public double[][] errorCurves(int firstBin, int count) {
        double[] curve = new double[count];
        Arrays.fill(curve, Math.sqrt(variance));
        return new double[][] {curve};
    }
}
