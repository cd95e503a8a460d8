package ionlines.decay;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Records of known lines. */
final class Transients {
    /** Frequency in Hz, decay per second, amplitude, phase in degrees: Table 1 of Belkić 2000, by rising frequency. */
    static final double[][] TABLE_1 = {
        {15.45, 0.05, 0.2, 10}, {15.57, 0.04, 0.3, 10}, {15.585, 0.04, 0.4, 60},
        {15.64, 0.05, 0.3, 135}, {15.76, 0.04, 0.6, 45}, {15.87, 0.1, 0.15, 60}
    };

    static final int LENGTH = 32768;
    static final double RATE_HZ = 312.5;

    private Transients() {}

    /** Returns the real and the imaginary parts, with complex noise of standard deviation {@code sigma}. */
    static double[][] record(double[][] lines, int length, double rateHz, double sigma, long seed) {
        SplittableRandom random = new SplittableRandom(seed).split();
        double[][] record = new double[2][length];
        for (int n = 0; n < length; n++) {
            for (double[] line : lines) {
                double size = line[2] * Math.exp(-line[1] * n / rateHz);
                double rad = 2 * Math.PI * line[0] * n / rateHz + Math.toRadians(line[3]);
                record[0][n] += size * Math.cos(rad);
                record[1][n] += size * Math.sin(rad);
            }
            record[0][n] += sigma * Math.sqrt(0.5) * random.nextGaussian();
            record[1][n] += sigma * Math.sqrt(0.5) * random.nextGaussian();
        }
        return record;
    }

    /** Searches the whole span. */
    static List<DampedLine> lines(double[][] record, double falseAlarms, boolean refine) {
        return new TransientFinder(
                        List.of(new TransientFinder.Range(-0.5, 0.5)), falseAlarms, refine, IntStream::sequential)
                .find(record[0], record[1])
                .lines();
    }

    static double[] hertz(List<DampedLine> lines, int length, double rateHz) {
        return lines.stream().mapToDouble(line -> line.bin() * rateHz / length).toArray();
    }

    static double[] column(double[][] lines, int index) {
        return Arrays.stream(lines).mapToDouble(line -> line[index]).toArray();
    }
}
